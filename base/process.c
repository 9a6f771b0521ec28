#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"

enum { CHUNK = 65536, CANNOT_EXECUTE = 127 };

/* Only the directory is resolved: a program may tell by its own name what it is to do. */
static bool is_program(const char *directory, const char *name, char path[SP_PATH_SIZE])
{
    struct stat status;
    char absolute[PATH_MAX] = "";
    return (name[0] == '/' || realpath(directory, absolute)) &&
           sp_format(path, SP_PATH_SIZE, "%s%s%s", absolute, absolute[0] ? "/" : "", name) &&
           stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

bool sp_process_find(const char *name, const char *directory, char path[SP_PATH_SIZE])
{
    if (strchr(name, '/'))
        return is_program(directory ? directory : ".", name, path);
    for (const char *search = getenv("PATH"); search && *search;) {
        char folder[SP_PATH_SIZE];
        size_t length = strcspn(search, ":");
        if (sp_format(folder, sizeof folder, "%.*s", (int)length, search) &&
            is_program(folder, name, path))
            return true;
        search += length + (search[length] == ':');
    }
    return false;
}

static double now_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

pid_t sp_fork(void)
{
    pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    }
    return child;
}

bool sp_redirect_streams(int output, int diagnostics)
{
    return dup2(output, STDOUT_FILENO) >= 0 && dup2(diagnostics, STDERR_FILENO) >= 0 &&
           dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0;
}

bool sp_child_has_ended(pid_t child)
{
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)child, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid;
}

int sp_child_reap(pid_t child)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

enum { MOST_ADDED_VARIABLES = 8 };

/* Runs in the child, and replaces it with the program. */
static _Noreturn void execute(const sp_process *process, const char *path, int output,
                              int diagnostics)
{
    const char *words[SP_WORDS_MAX + 1] = {0};
    for (size_t i = 0; i < process->arguments.count; i++)
        words[i] = sp_word(&process->arguments, i);
    const char *only = process->only_variable;
    char *kept[MOST_ADDED_VARIABLES + 2] = {0};
    for (char **each = environ; only && !kept[0] && *each; each++)
        if (sp_starts_with(*each, only) && (*each)[strlen(only)] == '=')
            kept[0] = *each;
    char **next = kept[0] ? kept + 1 : kept;
    const char *const *added = process->added_variables;
    for (size_t i = 0; added && added[i] && i < MOST_ADDED_VARIABLES; i++)
        next[i] = (char *)added[i];

    rlim_t seconds = process->processor_seconds;
    if (process->is_untrusted)
        setpgid(0, 0);
    if (seconds)
        setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds + 1});
    if (sp_redirect_streams(output, diagnostics) &&
        (!process->directory || chdir(process->directory) == 0))
        execve(path, (char *const *)(process->argv ? process->argv : words), only ? kept : environ);
    _exit(CANNOT_EXECUTE);
}

/* A buffer grows by doubling, so its size follows from what it holds. */
static size_t room_for(size_t size)
{
    size_t room = 1;
    while (room <= size)
        room *= 2;
    return room;
}

/* Returns false once there is no room for more. */
static bool read_pipe(struct pollfd *pipe, size_t most_mb, sp_printed *printed)
{
    char chunk[CHUNK];
    ssize_t count = pipe->revents ? read(pipe->fd, chunk, sizeof chunk) : -1;
    if (count == 0)
        pipe->fd = -1;
    if (count <= 0)
        return true;
    size_t size = printed->size + (size_t)count;
    char *grown = printed->size >> 20 < most_mb ? printed->text : NULL;
    if (grown && room_for(size) > room_for(printed->size))
        grown = realloc(grown, room_for(size));
    if (!grown)
        return false;
    memcpy(grown + printed->size, chunk, (size_t)count);
    grown[size] = '\0';
    *printed = (sp_printed){grown, size};
    return true;
}

static void drop_oldest(sp_printed *printed)
{
    if (printed->size >> 20 < SP_MOST_OUTPUT_MB)
        return;
    memmove(printed->text, printed->text + printed->size - CHUNK, CHUNK + 1);
    printed->size = CHUNK;
}

/* Collects the child's output until it ends or passes a limit. The child is not reaped here, so no
 * other process can take its group's id before we have killed the group. */
static sp_process_end watch(sp_process *process, pid_t child, struct pollfd pipes[2], double start)
{
    size_t most_mb = process->is_untrusted ? SP_MOST_OUTPUT_MB : SP_MOST_TOOL_OUTPUT_MB;
    for (;;) {
        bool has_ended = sp_child_has_ended(child);
        if (has_ended && process->is_untrusted)
            kill(-child, SIGKILL);
        int ready = poll(pipes, 2, has_ended ? 0 : pipes[0].fd < 0 ? 1 : 20);
        drop_oldest(&process->diagnostics);
        if (ready > 0 && !(read_pipe(&pipes[0], most_mb, &process->output) &&
                           read_pipe(&pipes[1], most_mb, &process->diagnostics)))
            return SP_PRINTED_TOO_MUCH;
        if (has_ended && ready == 0)
            return SP_EXITED;
        if (process->wall_seconds > 0 && now_seconds() > start + process->wall_seconds)
            return SP_TIMED_OUT;
    }
}

static void wait_for_end(sp_process *process, pid_t child, int output, int diagnostics)
{
    struct pollfd pipes[2] = {{output, POLLIN, 0}, {diagnostics, POLLIN, 0}};
    double start = now_seconds();
    if (process->is_untrusted)
        setpgid(child, child);
    process->end = watch(process, child, pipes, start);
    process->seconds = now_seconds() - start;
    if (process->is_untrusted)
        kill(-child, SIGKILL);
    kill(child, SIGKILL);
    int status = sp_child_reap(child);
    int code = process->code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
    if (process->end == SP_EXITED && WIFSIGNALED(status)) {
        bool is_limit = process->processor_seconds && (code == SIGXCPU || code == SIGKILL);
        process->end = is_limit ? SP_TIMED_OUT : SP_CRASHED;
    }
    process->succeeded = process->end == SP_EXITED && code == 0;
}

static const char *name_of(const sp_process *process)
{
    return process->argv ? process->argv[0] : sp_word(&process->arguments, 0);
}

bool sp_process_run(sp_process *process, sp_error *error)
{
    char path[SP_PATH_SIZE];
    const char *name = name_of(process);
    sp_process_free(process);
    process->succeeded = false;
    if (process->arguments.overflowed)
        return sp_fail(error, "%s: too many or too long arguments", name);
    if (!sp_process_find(name, process->directory, path))
        return process->package
                   ? sp_fail(error, "missing tool: %s is not in PATH (Debian package %s)", name,
                             process->package)
                   : sp_fail(error, "%s: no such program", name);
    process->output.text = calloc(1, 1);
    process->diagnostics.text = calloc(1, 1);
    int output[2] = {-1, -1};
    int diagnostics[2] = {-1, -1};
    bool is_ready = process->output.text && process->diagnostics.text &&
                    pipe2(output, O_CLOEXEC) == 0 && pipe2(diagnostics, O_CLOEXEC) == 0;
    pid_t child = is_ready ? sp_fork() : -1;
    if (child == 0)
        execute(process, path, output[1], diagnostics[1]);
    if (child < 0) {
        sp_error_set(error, "cannot start %s: %s", name, strerror(errno));
        sp_process_free(process);
    }
    close(output[1]);
    close(diagnostics[1]);
    if (child > 0)
        wait_for_end(process, child, output[0], diagnostics[0]);
    close(output[0]);
    close(diagnostics[0]);
    return child > 0;
}

bool sp_process_require(sp_process *process, const char *doing, sp_error *error)
{
    static const char *const marks[] = {"%Error", "ERROR", "error", ""};
    if (!sp_process_run(process, error))
        return false;
    if (process->succeeded)
        return true;
    char line[400] = "";
    for (size_t i = 0; i < SP_LENGTH(marks) && !line[0]; i++)
        sp_line_with(process->diagnostics.text, marks[i], line, sizeof line);
    return sp_fail(error, "%s: %s", doing,
                   process->end == SP_TIMED_OUT ? "it ran out of time" : line);
}

bool sp_process_first_line(sp_process *process, char *line, size_t size, sp_error *error)
{
    bool ok = sp_process_require(process, name_of(process), error);
    if (ok)
        sp_line_with(process->output.text, "", line, size);
    sp_process_free(process);
    return ok;
}

void sp_process_free(sp_process *process)
{
    free(process->output.text);
    free(process->diagnostics.text);
    process->output = process->diagnostics = (sp_printed){0};
}

void sp_process_last_diagnostics(const sp_process *process, char *line, size_t size)
{
    sp_printed printed = process->diagnostics;
    size_t length = printed.size < size ? printed.size : size - 1;
    for (size_t i = 0; i < length; i++) {
        char c = printed.text[printed.size - length + i];
        line[i] = (char)(c >= ' ' && c <= '~' ? c : ' ');
    }
    line[length] = '\0';
}
