/* A file is written whole or not at all. */
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "tests/formats/loading.h"

static size_t count_files(const char *folder, const char *ending)
{
    sp_arena *arena = NULL;
    sp_texts found;
    cr_assert(sp_directory_list(scratch(folder), ending, &arena, &found, NULL));
    sp_arena_free(&arena);
    return found.count;
}

/* Runs the program where no file may grow past `most_bytes`, and returns what it complained of. */
static const char *complaint_of(rlim_t most_bytes, const char *out, const char *const *words)
{
    const char *err = scratch("stderr");
    pid_t child = fork();
    if (child == 0) {
        if (freopen(out, "w", stdout) && freopen(err, "w", stderr) &&
            setrlimit(RLIMIT_FSIZE, &(struct rlimit){most_bytes, most_bytes}) == 0)
            execv(BUILD_DIRECTORY "/switchproof", (char *const *)words);
        _exit(127);
    }
    int status = -1;
    cr_assert_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) && WEXITSTATUS(status) == 2 ? contents(err)
                                                         : text_of("status %d", status);
}

#define COMPLAINT(most_bytes, out, ...) \
    complaint_of(most_bytes, out, (const char *[]){"switchproof", __VA_ARGS__, NULL})
#define ONE_PACKET CELLS "traffic: {flows: [{from: 0, to: 1, bytes: 64}]}"

Test(output, a_full_disk_leaves_the_old_baseline_and_report_and_nothing_else)
{
    const char *scenario = scratch_file("s.yaml", ONE_PACKET);
    cr_assert(sp_directory_make(scratch("baselines"), NULL));
    const char *old = contents(SAMPLE("baseline.json"));
    scratch_file("baselines/s.json", old);
    expect_text(COMPLAINT(700, "/dev/null", "golden", "update", scenario, "--golden", scratch("")),
                "s.json: cannot write the file: File too large");
    cr_expect_str_eq(contents(scratch("baselines/s.json")), old);
    scratch_file("report.html", "old");
    expect_text(COMPLAINT(700, "/dev/null", "run", scenario, "--out", scratch("")),
                "cannot write the file");
    cr_expect_str_eq(contents(scratch("report.html")), "old");
    cr_expect_eq(count_files("", ".part") + count_files("baselines", ".part"), 0);
}

Test(output, a_failed_write_to_standard_output_or_a_device_is_an_error)
{
    const char *scenario = scratch_file("s.yaml", ONE_PACKET);
    const char *requests = scratch_file("requests", "1\n");
    expect_text(COMPLAINT(RLIM_INFINITY, "/dev/full", "run", scenario), "standard output");
    expect_text(COMPLAINT(RLIM_INFINITY, "/dev/full", "run", scenario, "--json", "-"),
                "standard output: No space left");
    expect_text(COMPLAINT(RLIM_INFINITY, "/dev/full", "match", "--ports", "1", requests),
                "standard output");
    expect_text(COMPLAINT(RLIM_INFINITY, "/dev/null", "run", scenario, "--json", "/dev/full"),
                "/dev/full: cannot write the file: No space left");
}

Test(output, a_kill_leaves_the_old_file)
{
    const char *path = scratch_file("report.json", "old");
    pid_t child = fork();
    if (child == 0) {
        sp_output output;
        if (sp_output_open(&output, path, NULL) && fputs("half", output.stream) >= 0 &&
            fflush(output.stream) == 0)
            (void)raise(SIGKILL);
        _exit(1);
    }
    int status = 0;
    cr_assert(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    cr_expect_str_eq(contents(path), "old");
    int unnamed = open(scratch(""), O_TMPFILE | O_WRONLY, 0600);
    cr_expect_eq(count_files("", ".part"), unnamed < 0); /* where a file must have a name */
    close(unnamed);
}

Test(output, files_that_belong_together_are_all_replaced_or_none)
{
    sp_error error;
    sp_output outputs[2];
    cr_assert(sp_output_open(&outputs[0], scratch_file("first", "old"), NULL) &&
              sp_output_open(&outputs[1], "/dev/full", NULL));
    cr_assert(fputs("new", outputs[0].stream) >= 0 && fputs("new", outputs[1].stream) >= 0);
    cr_expect_not(sp_outputs_commit(outputs, 2, &error));
    expect_text(error.message, "/dev/full");
    cr_expect_str_eq(contents(scratch("first")), "old");
    cr_expect_eq(count_files("", ".part"), 0);
}

Test(output, a_replaced_file_keeps_its_links_and_its_mode)
{
    struct stat status;
    cr_assert(chmod(scratch_file("real", "old"), 0600) == 0 &&
              symlink("real", scratch("link")) == 0);
    cr_assert(sp_file_write(scratch("link"), "new", 3, NULL));
    cr_expect_str_eq(contents(scratch("real")), "new");
    cr_assert_eq(stat(scratch("real"), &status), 0);
    cr_expect_eq(status.st_mode & 0777, 0600);
}
