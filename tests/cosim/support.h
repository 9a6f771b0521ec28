/* What the co-simulation tests share. Each test is a process of its own, with one scratch folder
 * and one list of verdicts, which `tidy_up` removes. */
#ifndef SP_TESTS_COSIM_SUPPORT_H
#define SP_TESTS_COSIM_SUPPORT_H

#include "base/file.h"
#include "base/text.h"
#include "switchproof/cosim.h"

#include <criterion/criterion.h>
#include <string.h>

extern sp_verdicts verdicts;
extern sp_error error;

void tidy_up(void);

/* Paths and texts last until the end of the test. */
const char *text_of(const char *format, ...) SP_PRINTF(1);
const char *scratch(const char *name);
const char *project_file(const char *name);
const char *read_text(const char *path);
const char *write_scratch(const char *name, const char *text);

/* `text` with its one occurrence of `good` replaced. Fails the test unless there is exactly one. */
const char *replaced(const char *text, const char *good, const char *bad);

/* A copy of rtl/ with one such replacement in one file. */
const char *plant(const char *file, const char *good, const char *bad);

#define SETTINGS(...) \
    ((sp_texts){(const char *[]){__VA_ARGS__}, SP_LENGTH(((const char *[]){__VA_ARGS__}))})

/* A fixture's DUT file. In the edited one, a source has had one replacement. */
const char *fixture(const char *name);
const char *edited_fixture(const char *name, const char *source, const char *good, const char *bad);

/* Loads a DUT file and makes one of the library's calls on it, into `verdicts`. */
typedef bool dut_call(const sp_dut *, const sp_cosim_options *, sp_verdicts *, sp_error *);
bool try_dut(dut_call *call, const char *path, sp_texts settings);
void run_dut(const char *path, sp_texts settings);

#define NO_SETTINGS ((sp_texts){0})

/* The first verdict with this id, which must exist, and the first that failed. */
const sp_verdict *verdict(const char *id);
/* A false loop is cleared, unless Verilator is new enough not to suspect it at all. */
void expect_no_loop(const char *how);
const sp_verdict *failure(void);
const sp_fact *fact(const char *key);

void expect_all_passed(void);

#define expect_text(text, part) \
    cr_expect(strstr(text, part), "expected \"%s\" in:\n%s", (const char *)(part), text)

#endif
