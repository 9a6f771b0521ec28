/* Long work that is interrupted: what it leaves behind, and what the next run makes of that. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "switchproof/cases.h"
#include "tests/cli/program.h"

static const char cells[] = EXAMPLE("cell_switch");

/* Starts the program in the test's folder, which is its TMPDIR too. With a `terminal`, that is its
 * standard output and error. */
static pid_t start(const char *terminal, const char *const *words)
{
    const char *folder = scratch("");
    const char *log = terminal ? terminal : scratch("log");
    pid_t child = fork();
    if (child == 0) {
        int out = open(log, O_WRONLY | O_CREAT | O_NOCTTY, 0600);
        if (chdir(folder) == 0 && setenv("TMPDIR", folder, true) == 0 &&
            signal(SIGINT, SIG_DFL) != SIG_ERR && dup2(out, STDOUT_FILENO) >= 0 &&
            dup2(out, STDERR_FILENO) >= 0)
            execv(BUILD_DIRECTORY "/switchproof", (char *const *)words);
        _exit(127);
    }
    return child;
}

#define START(terminal, ...) start(terminal, (const char *[]){"switchproof", __VA_ARGS__, NULL})

static sp_texts files_in(const char *folder, const char *ending)
{
    static sp_arena *arena;
    sp_texts paths = {0};
    return sp_directory_list(scratch(folder), ending, &arena, &paths, NULL) ? paths : (sp_texts){0};
}

static void await_files(const char *folder, const char *ending, size_t count)
{
    for (int tries = 0; tries < 6000 && files_in(folder, ending).count < count; tries++)
        usleep(10000);
    cr_expect_geq(files_in(folder, ending).count, count);
}

static void stop(pid_t child, int number)
{
    int status = 0;
    kill(child, number);
    cr_assert_eq(waitpid(child, &status, 0), child);
    cr_expect(WIFSIGNALED(status) && WTERMSIG(status) == number, "status %#x", status);
}

#define ENDLESS "--vary=run.measure_cycles=2000,3000,4000,1000000000000"
#define FINISHED "--vary=run.measure_cycles=2000,3000,4000,5000"

/* The fourth point would take days, so it is saved cases alone that are left. */
static void interrupt_sweep(int number)
{
    pid_t child = START(NULL, "sweep", cells, ENDLESS, "--threads=1", "--out=o");
    await_files("o/finished", ".case", 3);
    sp_texts saved = files_in("o/finished", ".case");
    for (size_t i = 0; i < saved.count; i++)
        for (struct stat status; stat(saved.items[i], &status) == 0 && !status.st_size;)
            usleep(1000);
    stop(child, number);
}

Test(resume, a_killed_sweep_resumes_to_the_same_results)
{
    interrupt_sweep(SIGKILL);
    outcome resumed = switchproof(0, "sweep", cells, FINISHED, "--out=o", "--json=-");
    expect_text(resumed.err, "reused 3 finished cases");
    cr_expect_eq(number_at(resumed.out, "reused_cases"), 3);
    cr_expect_neq(access(scratch("o/finished"), F_OK), 0);

    outcome whole = switchproof(0, "sweep", cells, FINISHED, "--out=p", "--json=-");
    cr_expect_null(strstr(whole.err, "reused"));
    cr_expect_str_eq(json_at(resumed.out, "points"), json_at(whole.out, "points"));
    cr_expect_str_eq(json_at(resumed.out, "checks"), json_at(whole.out, "checks"));
    cr_expect_str_eq(contents(scratch("o/sweep.csv")), contents(scratch("p/sweep.csv")));
}

Test(resume, a_case_that_is_stale_damaged_or_misplaced_is_run_again)
{
    interrupt_sweep(SIGINT);
    expect_text(contents(scratch("log")), "resumes from the cases in o/finished");
    const char *changes[] = {"--seed=2", "--set=load=0.3", "--set=tolerances.bandwidth=0.06"};
    for (size_t i = 0; i < SP_LENGTH(changes); i++)
        cr_expect_null(
            strstr(switchproof(0, "sweep", cells, FINISHED, "--out=o", changes[i]).err, "reused"));

    sp_texts saved = files_in("o/finished", ".case");
    cr_assert_eq(saved.count, 3);
    size_t size = 0;
    char *other = sp_file_read(saved.items[2], &size, NULL);
    cr_assert(other && sp_file_write(saved.items[0], other, size, NULL));
    free(other);
    cr_assert_eq(truncate(saved.items[1], 200), 0);
    expect_text(switchproof(0, "sweep", cells, FINISHED, "--out=o").err, "reused 1 finished case ");
}

Test(resume, fresh_reuses_nothing)
{
    interrupt_sweep(SIGTERM);
    cr_expect_null(
        strstr(switchproof(0, "sweep", cells, FINISHED, "--out=o", "--fresh").err, "reused"));
}

/* It stops for want of RTL, after the model's cases. */
static void break_off_signoff(void)
{
    switchproof(2, "signoff", "plan.yaml", "--rtl=nowhere");
    cr_expect_geq(files_in("signoff/finished", ".case").count, 2);
}

Test(resume, a_signoff_does_not_pass_on_a_baseline_or_trace_that_has_changed)
{
    scratch_file("flows.csv", "from,to,bytes\n1,0,1500\n");
    scratch_file("one.yaml", TOR "traffic: {trace: flows.csv}");
    scratch_file("plan.yaml", "{rtl: true, golden: g, scenarios: [{file: one.yaml, layers: [1]}]}");
    switchproof(0, "golden", "update", "one.yaml", "--golden=g");
    break_off_signoff();
    expect_text(switchproof(0, "signoff", "plan.yaml", "--no-rtl").err, "reused 2 finished");

    break_off_signoff();
    scratch_file("flows.csv", "from,to,bytes\n1,0,1501\n");
    outcome changed = switchproof(3, "signoff", "plan.yaml", "--no-rtl");
    expect_text(changed.out, "traffic.flows[0].bytes from 1500 to 1501");
    cr_expect_null(strstr(changed.err, "reused"));
    scratch_file("flows.csv", "from,to,bytes\n1,0,1500\n");

    break_off_signoff();
    char *baseline = text_of("%s", contents(scratch("g/baselines/one.json")));
    char *latency = strstr(baseline, "88.0");
    cr_assert_not_null(latency);
    *latency = '7';
    scratch_file("g/baselines/one.json", baseline);
    expect_text(switchproof(3, "signoff", "plan.yaml", "--no-rtl").err, "reused 1 finished");
}

Test(resume, a_killed_signoff_leaves_no_older_pass)
{
    scratch_file("one.yaml",
                 CELLS "traffic: {pattern: uniform, load: 0.1}\nrun: {measure_cycles: 5000}");
    scratch_file("plan.yaml", "scenarios: [{file: one.yaml, layers: [2]}]");
    switchproof(0, "signoff", "plan.yaml");
    pid_t child = START(NULL, "signoff", "plan.yaml", "--set=run.measure_cycles=1e12");
    const char *report = scratch("signoff/report.json");
    for (int tries = 0; tries < 3000 && !strstr(contents(report), "signoff.complete"); tries++)
        usleep(10000);
    stop(child, SIGKILL);
    cr_expect_str_eq(json_at(contents(report), "verdict"), "inconclusive");
}

Test(resume, every_changed_bit_of_a_packed_result_is_noticed)
{
    sp_case_result result = {
        .metrics = *simulate(TOR "traffic: {flows: [{from: 1, to: 0, bytes: 70}]}", "")};
    sp_verdicts_add(&result.verdicts,
                    &(sp_verdict){"a.b", 2, "law", "\xff", SP_FAIL, sp_real_of(0.1 + 0.2),
                                  sp_real_of(NAN), "no", sp_real_of(-1), .waiver = "why"});
    sp_verdicts_add_fact(&result.verdicts, (sp_fact){"big", .count = sp_count_of(UINT64_MAX)});
    sp_verdicts_add_not_checked(&result.verdicts, "Power.");
    size_t size = 0;
    size_t again_size = 0;
    char *bytes = sp_case_pack(&result, &size);
    sp_case_result back;
    cr_assert(sp_case_unpack(bytes, size, &back));
    cr_expect(back.verdicts.checks->measured.value == 0.1 + 0.2 &&
              isnan(back.verdicts.checks->expected.value));
    cr_expect_eq(back.verdicts.facts->count.value, UINT64_MAX);
    cr_expect_eq(back.metrics.total.occupancy.average_flits.value,
                 result.metrics.total.occupancy.average_flits.value);
    char *again = sp_case_pack(&back, &again_size);
    cr_expect(again_size == size && memcmp(again, bytes, size) == 0);
    sp_case_result_free(&back);
    for (size_t at = 0; at < size; at++) {
        again[at] ^= 1;
        cr_expect_not(sp_case_unpack(again, size, &back) || sp_case_unpack(bytes, at, &back));
        again[at] ^= 1;
    }
    free(bytes);
    free(again);
    sp_verdicts_free(&result.verdicts);
}

/* The temporary file has no name, where the file system allows that. */
static bool is_writing(pid_t child)
{
    for (int file = 3; file < 16; file++) {
        char target[SP_PATH_SIZE] = "";
        if (readlink(text_of("/proc/%d/fd/%d", child, file), target, sizeof target - 1) > 0 &&
            (strstr(target, "/#") || strstr(target, ".part")))
            return true;
    }
    return false;
}

Test(stop, ctrl_c_leaves_no_child_and_no_temporary_file)
{
    scratch_file("slow.sh", "trap '' TERM\nsleep 100 &\necho $! >p\nmv p sleeper.pid\nwait\n");
    scratch_file("subject.yaml", "subject: {command: [sh, slow.sh, '{scenario}']}\n"
                                 "scenario: " EXAMPLE("cell_switch"));
    pid_t child = START(NULL, "validate", "subject.yaml");
    await_files("", ".pid", 1);
    cr_expect_eq(files_in("", ".json").count, 1, "%s", contents(scratch("log")));
    stop(child, SIGINT);
    cr_expect_neq(kill((pid_t)strtol(contents(scratch("sleeper.pid")), NULL, 10), 0), 0);
    cr_expect_eq(files_in("", ".json").count, 0);
    cr_expect_null(strstr(contents(scratch("log")), "FAIL"));

    child = START(NULL, "run", cells, "--set=run.measure_cycles=1e12", "--trace=t.json",
                  "--trace-events=9");
    for (int tries = 0; tries < 6000 && !is_writing(child); tries++)
        usleep(10000);
    cr_expect(is_writing(child));
    stop(child, SIGTERM);
    cr_expect_eq(files_in("", ".part").count + files_in("", ".json").count, 0);
}

/* What the terminal shows, up to and with `last`. */
static const char *read_until(int terminal, const char *last)
{
    char text[16384] = "";
    size_t used = 0;
    for (ssize_t count = 1; count > 0 && !strstr(text, last); used += count > 0 ? (size_t)count : 0)
        count = read(terminal, text + used, sizeof text - used - 1);
    expect_text(text, last);
    return text_of("%s", text);
}

Test(stop, a_terminal_gets_progress_and_colour_and_a_pipe_neither, .timeout = 120)
{
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    cr_assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    int held = open(ptsname(terminal), O_RDWR | O_NOCTTY | O_CLOEXEC);
    cr_assert(held >= 0 && setenv("TERM", "xterm", true) == 0 && unsetenv("NO_COLOR") == 0);
    pid_t child = START(ptsname(terminal), "sweep", cells, ENDLESS, "--threads=1");
    read_until(terminal, "] 3/4 points");
    stop(child, SIGINT);
    read_until(terminal, "stopped");

    const char *one = EXAMPLE("tor_one_packet");
    child = START(ptsname(terminal), "run", one);
    expect_text(read_until(terminal, "inconclusive, "), "\033[32mPASS");
    waitpid(child, NULL, 0);
    cr_expect_null(strchr(switchproof(0, "run", one).out, '\033'));
    setenv("NO_COLOR", "1", true);
    child = START(ptsname(terminal), "run", one);
    expect_text(read_until(terminal, "inconclusive, "), "\nPASS: ");
    waitpid(child, NULL, 0);
}
