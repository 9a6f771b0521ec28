#include "tests/cosim/support.h"

#include "cosim/tools/toolchain.h"

#include <stdarg.h>
#include <stdlib.h>

enum { LONGEST_TEXT = 1 << 16 };

sp_verdicts verdicts;
sp_error error;
static sp_arena *texts;
static const char *folder;

void tidy_up(void)
{
    if (folder)
        sp_remove_tree(folder);
    sp_verdicts_free(&verdicts);
    sp_arena_free(&texts);
}

const char *text_of(const char *format, ...)
{
    char text[LONGEST_TEXT];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    cr_assert(length >= 0 && length < LONGEST_TEXT);
    return sp_arena_text(&texts, text);
}

const char *scratch(const char *name)
{
    if (!folder)
        folder = mkdtemp(sp_arena_text(&texts, "/tmp/switchproof-test-XXXXXX"));
    cr_assert(folder);
    return text_of("%s/%s", folder, name);
}

const char *project_file(const char *name)
{
    char path[SP_PATH_SIZE];
    cr_assert(sp_path_of_data(path, name, &error), "%s", error.message);
    return text_of("%s", path);
}

const char *read_text(const char *path)
{
    char *text = sp_file_read(path, NULL, &error);
    cr_assert(text, "%s", error.message);
    const char *kept = sp_arena_text(&texts, text);
    free(text);
    return kept;
}

const char *write_scratch(const char *name, const char *text)
{
    const char *path = scratch(name);
    cr_assert(sp_directory_make(text_of("%.*s", (int)(strrchr(path, '/') - path), path), &error));
    cr_assert(sp_file_write(path, text, strlen(text), &error), "%s", error.message);
    return path;
}

const char *replaced(const char *text, const char *good, const char *bad)
{
    const char *place = strstr(text, good);
    cr_assert(place && !strstr(place + 1, good), "expected exactly one \"%s\"", good);
    return text_of("%.*s%s%s", (int)(place - text), text, bad, place + strlen(good));
}

static void copy_files(const char *from, const char *ending)
{
    sp_texts sources;
    cr_assert(sp_directory_list(project_file(from), ending, &texts, &sources, &error));
    for (size_t i = 0; i < sources.count; i++)
        write_scratch(text_of("copy%s", strrchr(sources.items[i], '/')),
                      read_text(sources.items[i]));
}

static void edit_copy(const char *file, const char *good, const char *bad)
{
    const char *name = text_of("copy/%s", file);
    write_scratch(name, replaced(read_text(scratch(name)), good, bad));
}

const char *plant(const char *file, const char *good, const char *bad)
{
    copy_files("rtl", ".sv");
    edit_copy(file, good, bad);
    return scratch("copy");
}

const char *fixture(const char *name)
{
    return project_file(text_of("tests/cosim/fixtures/%s.yaml", name));
}

const char *edited_fixture(const char *name, const char *source, const char *good, const char *bad)
{
    copy_files("tests/cosim/fixtures", ".sv");
    copy_files("tests/cosim/fixtures", ".svh");
    copy_files("tests/cosim/fixtures", ".yaml");
    edit_copy(source, good, bad);
    return scratch(text_of("copy/%s.yaml", name));
}

bool try_dut(dut_call *call, const char *path, sp_texts settings)
{
    sp_dut dut;
    sp_verdicts_free(&verdicts);
    bool ok = sp_dut_load(&dut, path, settings, &error) &&
              call(&dut, &(sp_cosim_options){.settings = settings}, &verdicts, &error);
    sp_dut_free(&dut);
    return ok;
}

void run_dut(const char *path, sp_texts settings)
{
    cr_assert(try_dut(sp_cosim_dut, path, settings), "%s", error.message);
}

const sp_verdict *verdict(const char *id)
{
    for (size_t i = 0; i < verdicts.check_count; i++) {
        if (strcmp(verdicts.checks[i].id, id) == 0)
            return &verdicts.checks[i];
    }
    cr_assert_fail("no verdict %s; the first is: %s", id,
                   verdicts.check_count ? verdicts.checks[0].message : "none");
    abort();
}

void expect_no_loop(const char *how)
{
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_PASS);
    for (size_t i = 0; i < verdicts.check_count; i++) {
        if (strcmp(verdicts.checks[i].id, "cosim.no_loop") != 0)
            continue;
        cr_expect_eq(verdicts.checks[i].outcome, SP_PASS);
        expect_text(verdicts.checks[i].message, how);
    }
}

const sp_verdict *failure(void)
{
    for (size_t i = 0; i < verdicts.check_count; i++) {
        if (verdicts.checks[i].outcome == SP_FAIL)
            return &verdicts.checks[i];
    }
    cr_assert_fail("no check failed");
    abort();
}

const sp_fact *fact(const char *key)
{
    for (size_t i = 0; i < verdicts.fact_count; i++) {
        if (strcmp(verdicts.facts[i].key, key) == 0)
            return &verdicts.facts[i];
    }
    cr_assert_fail("no fact %s", key);
    abort();
}

void expect_all_passed(void)
{
    cr_expect(verdicts.check_count > 0);
    for (size_t i = 0; i < verdicts.check_count; i++) {
        const sp_verdict *check = &verdicts.checks[i];
        cr_expect(check->outcome == SP_PASS, "%s is %s for %s: %s", check->id,
                  sp_outcome_names[check->outcome], check->subject, check->message);
    }
}
