/* Judges a random sample of mutants. A mutant changes a result if, for one of the scenarios in
 * scenarios/, `run` or `estimate` prints another figure. The name of the code path that ran, and a
 * run's verdicts and warnings, are no results of the simulation and are not compared. A mutant is
 * caught if `validate`, with no baseline, then fails on such a scenario; inconclusive is not
 * enough. One that crashes, hangs or refuses the scenario gives no verdict at all, and is counted
 * apart. */
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/parallel.h"
#include "base/process.h"
#include "base/text.h"
#include "tests/mutants/mutants.h"

#define SCRATCH BUILD_DIRECTORY "/mutants.d"

enum { MOST_SCENARIOS = 512, LEAST_CAUGHT_PERCENT = 95, FAILED = 1, REFUSED = 2 };

static const char *const not_results[] = {"code_path", "verdict", "checks", "not_checked",
                                          "warnings"};

typedef enum { NOT_BUILT, NO_CHANGE, NO_VERDICT, CAUGHT, MISSED, FATES } fate;

typedef struct {
    char path[SP_PATH_SIZE];
    json_t *record, *estimates; /* of the unchanged program */
} test_case;

typedef struct {
    source_files sources;
    mutant_list mutants;
    test_case cases[MOST_SCENARIOS];
    size_t case_count, first; /* `first` is the mutant of job 0 */
    _Atomic size_t fates[FATES], caught_at_once;
} campaign;

/* Returns the exit status, and REFUSED for a crash or a hang. `figures` may be NULL. */
static int call(const char *directory, const char *command, const test_case *scenario,
                json_t **figures)
{
    char program[SP_PATH_SIZE];
    sp_format(program, sizeof program, "%s/switchproof", directory);
    const char *arguments[] = {program, command, scenario->path, "--json", "-", NULL};
    if (!figures) {
        arguments[3] = "--layer";
        arguments[4] = "1,2,4,5";
    }
    sp_process process = {arguments, .wall_seconds = 300, .processor_seconds = figures ? 5 : 30};
    sp_error error;
    bool ended = sp_process_run(&process, &error) && process.end == SP_EXITED;
    if (figures) {
        *figures = ended ? json_loads(process.output.text, 0, NULL) : NULL;
        for (size_t i = 0; i < SP_LENGTH(not_results); i++)
            json_object_del(*figures, not_results[i]);
    }
    int status = ended ? process.code : REFUSED;
    sp_process_free(&process);
    return status;
}

/* The path of the first value that differs, appended to `key`. */
static void name_difference(json_t *before, json_t *after, char *key, size_t size)
{
    const char *name;
    size_t index;
    json_t *value;
    json_object_foreach (before, name, value) {
        if (!json_equal(value, json_object_get(after, name))) {
            sp_append(key, size, ".%s", name);
            name_difference(value, json_object_get(after, name), key, size);
            return;
        }
    }
    json_array_foreach (before, index, value) {
        if (!json_equal(value, json_array_get(after, index))) {
            sp_append(key, size, "[%zu]", index);
            name_difference(value, json_array_get(after, index), key, size);
            return;
        }
    }
}

/* Runs `run` or `estimate`, and says in `key` what differs from `before`. */
static fate compare(const char *directory, const char *command, const test_case *scenario,
                    json_t *before, char *key, size_t size)
{
    json_t *after;
    int status = call(directory, command, scenario, &after);
    bool is_same = before ? json_equal(before, after) : !after;
    if (!is_same && !*key) {
        sp_format(key, size, "%s %s: ", command, strrchr(scenario->path, '/') + 1);
        name_difference(before, after, key, size);
    }
    json_decref(after);
    return is_same ? NO_CHANGE : status == REFUSED ? NO_VERDICT : MISSED;
}

static fate judge(campaign *all, const char *directory, char *key, size_t size)
{
    fate worst = NO_CHANGE;
    for (const test_case *each = all->cases; each < all->cases + all->case_count; each++) {
        fate found = compare(directory, "run", each, each->record, key, size);
        if (found == NO_CHANGE)
            found = compare(directory, "estimate", each, each->estimates, key, size);
        if (found == NO_CHANGE)
            continue;
        int status = found == MISSED ? call(directory, "validate", each, NULL) : REFUSED;
        if (status == FAILED) {
            all->caught_at_once += worst == NO_CHANGE;
            return CAUGHT;
        }
        if (status == REFUSED && worst == NO_CHANGE)
            return NO_VERDICT;
        worst = MISSED;
    }
    return worst;
}

static void remove_tree(const char *directory)
{
    sp_error error;
    const char *arguments[] = {"/bin/rm", "-rf", directory, NULL};
    sp_process process = {.argv = arguments};
    (void)sp_process_run(&process, &error);
    sp_process_free(&process);
}

static bool try_mutant(void *context, size_t index, sp_error *error)
{
    campaign *all = context;
    const mutant *change = &all->mutants.items[all->first + index];
    char directory[SP_PATH_SIZE];
    char key[256] = "";
    sp_format(directory, sizeof directory, SCRATCH "/%zu", all->first + index);
    if (!sp_directory_make(directory, error))
        return false;
    fate found = mutant_build(&all->sources, change, directory)
                     ? judge(all, directory, key, sizeof key)
                     : NOT_BUILT;
    all->fates[found]++;
    if (found != MISSED) {
        remove_tree(directory);
        return true;
    }
    char text[512];
    mutant_describe(change, text, sizeof text);
    printf("missed: %s\n    it changes %s; the program is in %s\n", text, key, directory);
    return fflush(stdout) == 0 || sp_fail(error, "cannot write the results");
}

/* A file of scenarios has a line of three dashes between each two. */
static bool add_cases(campaign *all, const char *path, sp_error *error)
{
    char stem[SP_PATH_SIZE];
    sp_path_stem(stem, path);
    char *text = sp_file_read(path, NULL, error);
    bool ok = text;
    const char *start = text;
    for (int number = 1; ok && start; number++) {
        const char *end = strstr(start, "\n---\n");
        test_case *each = &all->cases[all->case_count++];
        sp_format(each->path, sizeof each->path, SCRATCH "/%s_%d.yaml", stem, number);
        ok = sp_file_write(each->path, start, end ? (size_t)(end - start) : strlen(start), error) &&
             (all->case_count < MOST_SCENARIOS || sp_fail(error, "too many scenarios"));
        start = end ? end + strlen("\n---\n") : NULL;
    }
    free(text);
    return ok;
}

static bool run_unchanged(void *context, size_t index, sp_error *error)
{
    test_case *each = &((campaign *)context)->cases[index];
    (void)call(SCRATCH, "estimate", each, &each->estimates);
    return (call(SCRATCH, "run", each, &each->record) == 0 &&
            call(SCRATCH, "validate", each, NULL) == 0) ||
           sp_fail(error, "%s does not pass on the unchanged program", each->path);
}

static bool prepare_cases(campaign *all, unsigned threads, sp_error *error)
{
    sp_arena *arena = NULL;
    sp_texts paths = {0};
    remove_tree(SCRATCH);
    bool ok = sp_directory_make(SCRATCH, error) &&
              (mutant_build(&all->sources, NULL, SCRATCH) ||
               sp_fail(error, "cannot link the unchanged program")) &&
              sp_directory_list("tests/mutants/scenarios", ".yaml", &arena, &paths, error);
    for (size_t i = 0; ok && i < paths.count; i++)
        ok = add_cases(all, paths.items[i], error);
    sp_arena_free(&arena);
    return ok &&
           sp_jobs_run(&(sp_jobs){all->case_count, run_unchanged, all, .threads = threads}, error);
}

static int by_order(const void *a, const void *b)
{
    uint64_t left = ((const mutant *)a)->order;
    uint64_t right = ((const mutant *)b)->order;
    return (left > right) - (left < right);
}

static bool draw_mutants(campaign *all, sp_texts paths, uint64_t seed, sp_error *error)
{
    for (size_t i = 0; i < all->sources.count; i++)
        for (size_t p = 0; p < paths.count; p++)
            if (sp_starts_with(all->sources.items[i].path, paths.items[p]) &&
                !mutants_generate(&all->sources.items[i], seed, &all->mutants))
                return sp_fail(error, "out of memory");
    if (!all->mutants.count)
        return sp_fail(error, "no source with a function is under those paths");
    qsort(all->mutants.items, all->mutants.count, sizeof(mutant), by_order);
    return true;
}

/* A mutant that does not compile is replaced by the next of the sample. */
static bool try_mutants(campaign *all, size_t wanted, unsigned threads, sp_error *error)
{
    for (;;) {
        size_t missing = wanted - (all->first - all->fates[NOT_BUILT]);
        size_t left = all->mutants.count - all->first;
        sp_jobs jobs = {missing < left ? missing : left, try_mutant, all, .threads = threads};
        if (!jobs.count)
            return true;
        if (!sp_jobs_run(&jobs, error))
            return false;
        all->first += jobs.count;
    }
}

static bool summarize(const campaign *all)
{
    size_t caught = all->fates[CAUGHT];
    size_t changed = caught + all->fates[MISSED];
    printf("%zu of %zu possible mutants were built, and run on %zu scenarios.\n"
           "%zu change no result, and %zu crash, hang or refuse a scenario.\n"
           "%zu change a result, and `validate` fails on %zu of them (%.1f%%; at least %d%% must):"
           " on %zu with the first scenario that changed.\n",
           all->first - all->fates[NOT_BUILT], all->mutants.count, all->case_count,
           (size_t)all->fates[NO_CHANGE], (size_t)all->fates[NO_VERDICT], changed, caught,
           changed ? 100.0 * (double)caught / (double)changed : 0, LEAST_CAUGHT_PERCENT,
           (size_t)all->caught_at_once);
    return changed && 100 * caught >= LEAST_CAUGHT_PERCENT * changed;
}

int main(int argc, const char **argv)
{
    static const char *usual_paths[] = {"scenario/", "theory/", "model/fast/"};
    static const char *const names[] = {"--count", "--seed", "--threads", NULL};
    static campaign all;
    uint64_t values[] = {300, 1, 0};
    int at = 1;
    for (; at < argc && argv[at][0] == '-'; at += 2) {
        int option = sp_name_index(names, argv[at]);
        if (option < 0 || at + 1 == argc || !sp_parse_count(argv[at + 1], &values[option])) {
            (void)fputs("usage: mutants [--count N] [--seed N] [--threads N] [PATH...]\n", stderr);
            return REFUSED;
        }
    }
    sp_texts paths = at < argc ? (sp_texts){argv + at, (size_t)(argc - at)}
                               : (sp_texts){usual_paths, SP_LENGTH(usual_paths)};
    unsigned threads = (unsigned)values[2];
    /* A mutant may ask for any amount of memory. */
    const struct rlimit memory = {UINT64_C(4) << 30, UINT64_C(4) << 30};
    sp_error error = {"cannot enter the checkout, or limit memory"};
    if (chdir(SOURCE_DIRECTORY) != 0 || setrlimit(RLIMIT_AS, &memory) != 0 ||
        !sources_read(&all.sources, &error) || !draw_mutants(&all, paths, values[1], &error) ||
        !prepare_cases(&all, threads, &error) || !try_mutants(&all, values[0], threads, &error)) {
        (void)fprintf(stderr, "mutants: %s\n", error.message);
        return REFUSED;
    }
    return summarize(&all) ? 0 : FAILED;
}
