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

/* Its own group puts it out of reach of Ctrl-C, so it is told to die with us. */
static _Noreturn void become(const char *path, const char *const *arguments, const char *directory,
                             int output, int complaints)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    if (dup2(output, STDOUT_FILENO) >= 0 && dup2(complaints, STDERR_FILENO) >= 0 &&
        dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0 &&
        (!directory || chdir(directory) == 0))
        execv(path, (char *const *)arguments);
    _exit(CANNOT_EXECUTE);
}

static void keep_end(sp_process_end *end, const char *text, size_t size)
{
    size_t length = strlen(end->complaint);
    size_t room = sizeof end->complaint - 1;
    for (size_t i = size > room ? size - room : 0; i < size; i++) {
        if (length == room)
            memmove(end->complaint, end->complaint + 1, --length);
        end->complaint[length++] = (char)(text[i] >= ' ' && text[i] <= '~' ? text[i] : ' ');
    }
    end->complaint[length] = '\0';
}

/* The output's buffer grows by doubling, so its size follows from what it holds. */
static size_t room_for(size_t size)
{
    size_t room = 1;
    while (room <= size)
        room *= 2;
    return room;
}

/* Returns false once there is no room for more output. */
static bool take_in(struct pollfd *pipe, bool is_output, sp_process_end *end)
{
    char chunk[CHUNK];
    ssize_t count = pipe->revents ? read(pipe->fd, chunk, sizeof chunk) : -1;
    if (count == 0)
        pipe->fd = -1;
    if (count <= 0)
        return true;
    size_t size = (size_t)count;
    if (!is_output) {
        keep_end(end, chunk, size);
        return true;
    }
    char *grown = end->size >> 20 < SP_MOST_OUTPUT_MB ? end->output : NULL;
    if (grown && room_for(end->size + size) > room_for(end->size))
        grown = realloc(grown, room_for(end->size + size));
    if (!grown)
        return false;
    memcpy(grown + end->size, chunk, size);
    end->output = grown;
    end->size += size;
    end->output[end->size] = '\0';
    return true;
}

/* The child is not reaped here, so its group's number stays ours until we have killed it. */
static sp_process_fate watch(pid_t child, struct pollfd pipes[2], double deadline,
                             sp_process_end *end)
{
    for (;;) {
        siginfo_t info = {0};
        bool has_ended =
            waitid(P_PID, (id_t)child, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid;
        if (has_ended)
            kill(-child, SIGKILL);
        int ready = poll(pipes, 2, has_ended ? 0 : pipes[0].fd < 0 ? 1 : 20);
        if (ready > 0 && !(take_in(&pipes[0], true, end) && take_in(&pipes[1], false, end)))
            return SP_FLOODED;
        if (has_ended && ready == 0)
            return SP_EXITED;
        if (now_seconds() > deadline)
            return SP_TIMED_OUT;
    }
}

static void see_through(pid_t child, int output, int complaints, double limit_seconds,
                        sp_process_end *end)
{
    struct pollfd pipes[2] = {{output, POLLIN, 0}, {complaints, POLLIN, 0}};
    double start = now_seconds();
    setpgid(child, child);
    end->fate = watch(child, pipes, start + limit_seconds, end);
    end->seconds = now_seconds() - start;
    kill(-child, SIGKILL);
    kill(child, SIGKILL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (end->fate == SP_EXITED && WIFSIGNALED(status))
        end->fate = SP_CRASHED;
    end->code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
}

bool sp_process_run(const char *const *arguments, const char *directory, double limit_seconds,
                    sp_process_end *end, sp_error *error)
{
    char path[SP_PATH_SIZE];
    *end = (sp_process_end){0};
    if (!sp_process_find(arguments[0], directory, path))
        return sp_fail(error, "%s: no such program", arguments[0]);
    int output[2] = {-1, -1};
    int complaints[2] = {-1, -1};
    end->output = calloc(1, 1);
    pid_t child = end->output && pipe2(output, O_CLOEXEC) == 0 && pipe2(complaints, O_CLOEXEC) == 0
                      ? fork()
                      : -1;
    if (child == 0)
        become(path, arguments, directory, output[1], complaints[1]);
    if (child < 0)
        sp_error_set(error, "cannot start %s: %s", arguments[0], strerror(errno));
    close(output[1]);
    close(complaints[1]);
    if (child > 0)
        see_through(child, output[0], complaints[0], limit_seconds, end);
    close(output[0]);
    close(complaints[0]);
    return child > 0;
}
