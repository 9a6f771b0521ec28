/* Stops cleanly on Ctrl-C. The signal handler executes the program again, in a mode that only
 * cleans up. This ends every thread at once, so none can mistake a killed child for a failed check,
 * or start another child. The children remain ours, and the clean-up is free of a signal handler's
 * restrictions. */
#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "base/temp_files.h"
#include "base/text.h"
#include "cli/cli.h"

#define SWEEPER "switchproof (stopping)"

/* SIGTERM comes before SIGKILL, so that a compiler can remove its own temporary files. */
enum { ROUND_US = 10000, SIGTERM_ROUNDS = 30, MOST_ROUNDS = 500 };

static const int signals[] = {SIGINT, SIGTERM, SIGHUP};

static struct {
    pid_t process;
    int list;
    char list_path[64];
    char advice[SP_PATH_SIZE + 128];
} watched;

static _Noreturn void die_of(int number)
{
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, number);
    (void)signal(number, SIG_DFL);
    (void)raise(number);
    sigprocmask(SIG_UNBLOCK, &one, NULL);
    _exit(128 + number);
}

/* The signals stay blocked during the clean-up, so a second Ctrl-C cannot cut it short. */
static void on_signal(int number)
{
    char digits[] = {(char)('0' + number / 10), (char)('0' + number % 10), '\0'};
    char *words[] = {SWEEPER, digits, watched.list_path, watched.advice, NULL};
    if (getpid() == watched.process) {
        prctl(PR_SET_CHILD_SUBREAPER, 1);
        fcntl(watched.list, F_SETFD, 0);
        execve("/proc/self/exe", words, environ);
    }
    die_of(number);
}

static bool is_our_child(const char *process)
{
    char text[512];
    sp_format(text, sizeof text, "/proc/%s/stat", process);
    FILE *stream = fopen(text, "re");
    if (!stream)
        return false;
    const char *name_end = fgets(text, sizeof text, stream) ? strrchr(text, ')') : NULL;
    (void)fclose(stream);
    return name_end && strtol(name_end + strlen(") S "), NULL, 10) == getpid();
}

static void signal_children(int number)
{
    DIR *processes = opendir("/proc");
    if (!processes)
        return;
    for (const struct dirent *entry; (entry = readdir(processes));) {
        pid_t process = (pid_t)strtol(entry->d_name, NULL, 10);
        if (process > 0 && is_our_child(entry->d_name))
            kill(process, number);
    }
    closedir(processes);
}

/* As each child dies, its own children become ours. */
static void end_descendants(void)
{
    for (int round = 0; round < MOST_ROUNDS; round++) {
        pid_t ended;
        while ((ended = waitpid(-1, NULL, WNOHANG)) > 0)
            continue;
        if (ended < 0)
            return;
        signal_children(round < SIGTERM_ROUNDS ? SIGTERM : SIGKILL);
        usleep(ROUND_US);
    }
}

static _Noreturn void clean_up(int number, const char *list, const char *advice)
{
    end_descendants();
    size_t size = 0;
    char *paths = sp_file_read(list, &size, NULL);
    for (size_t at = 0; at < size; at += strlen(paths + at) + 1)
        sp_remove_tree(paths + at);
    free(paths);
    (void)fprintf(stderr, "%sswitchproof: stopped%s%s\n", isatty(STDERR_FILENO) ? "\r\033[K" : "",
                  *advice ? "; " : "", advice);
    die_of(number);
}

void cli_stop_cleanly(int count, char **words)
{
    if (count == 4 && strcmp(words[0], SWEEPER) == 0)
        clean_up((int)strtol(words[1], NULL, 10), words[2], words[3]);
    watched.process = getpid();
    watched.list = memfd_create("temp_files", MFD_CLOEXEC);
    /* It must not take a standard stream's number. */
    if (watched.list >= 0 && watched.list <= STDERR_FILENO) {
        close(watched.list);
        watched.list = -1;
    }
    sp_format(watched.list_path, sizeof watched.list_path, "/proc/%d/fd/%d", (int)watched.process,
              watched.list);
    setenv(SP_TEMP_FILES_LIST, watched.list_path, true);

    struct sigaction action = {.sa_handler = on_signal};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < SP_LENGTH(signals); i++) {
        struct sigaction before; /* nohup and a shell's & have us ignore some */
        if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(signals[i], &action, NULL);
    }
}

void cli_stop_advice(const char *sentence)
{
    sp_format(watched.advice, sizeof watched.advice, "%s", sentence);
}
