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

/* A group of its own is out of reach of Ctrl-C, so the child is told to die with us. */
static _Noreturn void become(const sp_process *process, const char *path, int output,
                             int diagnostics)
{
    rlim_t seconds = process->processor_seconds;
    if (process->is_stranger)
        setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    if (seconds)
        setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds + 1});
    if (dup2(output, STDOUT_FILENO) >= 0 && dup2(diagnostics, STDERR_FILENO) >= 0 &&
        dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0 &&
        (!process->directory || chdir(process->directory) == 0))
        execve(path, (char *const *)process->arguments,
               process->environment ? (char *const *)process->environment : environ);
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
static bool take_in(struct pollfd *pipe, size_t most_mb, sp_printed *printed)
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

static void forget_the_oldest(sp_printed *printed)
{
    if (printed->size >> 20 < SP_MOST_OUTPUT_MB)
        return;
    memmove(printed->text, printed->text + printed->size - CHUNK, CHUNK + 1);
    printed->size = CHUNK;
}

/* The child is not reaped here, so its group's number stays ours until we have killed it. */
static sp_process_fate watch(const sp_process *process, pid_t child, struct pollfd pipes[2],
                             double start, sp_process_end *end)
{
    size_t most_mb = process->is_stranger ? SP_MOST_OUTPUT_MB : SP_MOST_TOOL_OUTPUT_MB;
    for (;;) {
        siginfo_t info = {0};
        bool has_ended =
            waitid(P_PID, (id_t)child, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid;
        if (has_ended && process->is_stranger)
            kill(-child, SIGKILL);
        int ready = poll(pipes, 2, has_ended ? 0 : pipes[0].fd < 0 ? 1 : 20);
        forget_the_oldest(&end->diagnostics);
        if (ready > 0 && !(take_in(&pipes[0], most_mb, &end->output) &&
                           take_in(&pipes[1], most_mb, &end->diagnostics)))
            return SP_FLOODED;
        if (has_ended && ready == 0)
            return SP_EXITED;
        if (process->wall_seconds > 0 && now_seconds() > start + process->wall_seconds)
            return SP_TIMED_OUT;
    }
}

static void see_through(const sp_process *process, pid_t child, int output, int diagnostics,
                        sp_process_end *end)
{
    struct pollfd pipes[2] = {{output, POLLIN, 0}, {diagnostics, POLLIN, 0}};
    double start = now_seconds();
    if (process->is_stranger)
        setpgid(child, child);
    end->fate = watch(process, child, pipes, start, end);
    end->seconds = now_seconds() - start;
    if (process->is_stranger)
        kill(-child, SIGKILL);
    kill(child, SIGKILL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    end->code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
    if (end->fate != SP_EXITED || !WIFSIGNALED(status))
        return;
    bool is_limit = process->processor_seconds && (end->code == SIGXCPU || end->code == SIGKILL);
    end->fate = is_limit ? SP_TIMED_OUT : SP_CRASHED;
}

bool sp_process_run(const sp_process *process, sp_process_end *end, sp_error *error)
{
    char path[SP_PATH_SIZE];
    const char *name = process->arguments[0];
    *end = (sp_process_end){.output.text = calloc(1, 1), .diagnostics.text = calloc(1, 1)};
    if (!sp_process_find(name, process->directory, path))
        return sp_fail(error, "%s: no such program", name);
    int output[2] = {-1, -1};
    int diagnostics[2] = {-1, -1};
    bool is_ready = end->output.text && end->diagnostics.text && pipe2(output, O_CLOEXEC) == 0 &&
                    pipe2(diagnostics, O_CLOEXEC) == 0;
    pid_t child = is_ready ? fork() : -1;
    if (child == 0)
        become(process, path, output[1], diagnostics[1]);
    if (child < 0)
        sp_error_set(error, "cannot start %s: %s", name, strerror(errno));
    close(output[1]);
    close(diagnostics[1]);
    if (child > 0)
        see_through(process, child, output[0], diagnostics[0], end);
    close(output[0]);
    close(diagnostics[0]);
    return child > 0;
}

void sp_process_end_free(sp_process_end *end)
{
    free(end->output.text);
    free(end->diagnostics.text);
    end->output = end->diagnostics = (sp_printed){0};
}

void sp_process_complaint(const sp_process_end *end, char *line, size_t size)
{
    size_t length = end->diagnostics.size < size ? end->diagnostics.size : size - 1;
    for (size_t i = 0; i < length; i++) {
        char letter = end->diagnostics.text[end->diagnostics.size - length + i];
        line[i] = (char)(letter >= ' ' && letter <= '~' ? letter : ' ');
    }
    line[length] = '\0';
}
