/* What the tests share. A helper that cannot do its job fails the test. What they return lasts
 * until the test ends. */
#ifndef SP_TESTS_SUPPORT_H
#define SP_TESTS_SUPPORT_H

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "switchproof/files.h"
#include "switchproof/run.h"
#include "switchproof/validate.h"

#define MICRO "switch.microarchitecture."
#define BUFFER MICRO "input_buffer."
#define PFC "switch.congestion_control.pfc."
#define ECN "switch.congestion_control.ecn."

#define TOR "switch: {preset_id: tor_400g_32port}\n"
#define CELLS "switch: {preset_id: ideal_cell}\n"

#define expect_near(measured, expected, allowance)                          \
    cr_expect(fabs((double)(measured) - (double)(expected)) <= (allowance), \
              "%s is %.12g, not %.12g", #measured, (double)(measured), (double)(expected))
#define expect_text(text, part) cr_expect(strstr(text, part) != NULL, "no '%s' in: %s", part, text)

void *keep(size_t size);
char *text_of(const char *format, ...) SP_PRINTF(1);

/* Settings are parted by semicolons. */
sp_texts settings_of(const char *settings);
sp_scenario *scenario_of(const char *text, const char *settings);
sp_metrics *run_of(const sp_scenario *scenario, const sp_observer *observer);

/* Loads, runs, and expects layers 1 and 2 to hold exactly. */
sp_metrics *simulate(const char *text, const char *settings);
void expect_lawful(const sp_metrics *metrics, const char *about);

const sp_verdict *verdict_named(const sp_verdicts *verdicts, const char *id);

/* A record with some settings over it, and what one check must make of it. */
typedef struct {
    const char *id;
    sp_outcome outcome;
    const char *settings;
    const char *says; /* may be NULL */
} judgement;
void expect_judgements(const char *record, const judgement *cases, size_t count);

/* A path in a folder of the test's own, and a file there. */
const char *scratch(const char *name);
const char *scratch_file(const char *name, const char *text);
const char *contents(const char *path);

#endif
