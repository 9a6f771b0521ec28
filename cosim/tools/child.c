#include "cosim/tools/child.h"

#include "base/process.h"
#include "base/thread_pool.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdalign.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_WORKERS = 64, SECOND_MS = 1000 };

/* Present only in a build for gcov, whose counts _exit would otherwise lose. */
extern void __gcov_dump(void) __attribute__((weak)); // NOLINT: the name is gcov's

typedef struct {
    bool returned;
    bool succeeded;
    sp_error error;
    alignas(max_align_t) unsigned char result[];
} shared_result;

typedef struct {
    pid_t id;      /* 0 in the child itself */
    int exit_pipe; /* reaches end of file when the child is gone */
    shared_result *shared;
    size_t result_size;
    size_t index;
} child;

static bool start(child *self, const void *result, size_t result_size, sp_error *error)
{
    int ends[2];
    self->result_size = result_size;
    self->shared = mmap(NULL, sizeof(shared_result) + result_size, PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (self->shared != MAP_FAILED && pipe2(ends, O_CLOEXEC) == 0) {
        memcpy(self->shared->result, result, result_size);
        self->id = sp_fork();
        if (self->id == 0)
            return true;
        close(ends[1]);
        self->exit_pipe = ends[0];
        if (self->id > 0)
            return true;
        close(ends[0]);
    }
    sp_fail(error, "cannot start a process: %s", strerror(errno));
    if (self->shared != MAP_FAILED)
        munmap(self->shared, sizeof(shared_result) + result_size);
    return false;
}

/* This calls _exit, because the exit handlers and stream buffers that the child inherited are the
 * parent's. */
_Noreturn static void leave(child *self)
{
    self->shared->returned = true;
    if (__gcov_dump)
        __gcov_dump();
    _exit(0);
}

/* Waits for the child and takes its result. Returns the signal that killed it, or 0. */
static int collect(child *self, void *result, shared_result *header)
{
    int status = sp_child_reap(self->id);
    *header = *self->shared;
    memcpy(result, self->shared->result, self->result_size);
    munmap(self->shared, sizeof(shared_result) + self->result_size);
    close(self->exit_pipe);
    return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

static bool ends_before_stalling(const child *self, uint32_t timeout_seconds)
{
    const volatile uint64_t *progress = (const void *)self->shared->result;
    uint64_t seen = *progress;
    for (uint32_t still = 0; still < timeout_seconds;) {
        int ready = poll(&(struct pollfd){.fd = self->exit_pipe, .events = POLLIN}, 1, SECOND_MS);
        /* A child that another thread forked at the same moment may hold the pipe open. */
        if (ready > 0 || sp_child_has_ended(self->id))
            return true;
        still = *progress == seen ? still + (ready == 0) : 0;
        seen = *progress;
    }
    return false;
}

bool sp_child_run(void (*task)(const void *context, void *result), const void *context,
                  void *result, size_t result_size, uint32_t timeout_seconds, FILE *log,
                  sp_child_end *end, sp_error *error)
{
    child self;
    if (!start(&self, result, result_size, error))
        return false;
    if (self.id == 0) {
        __fpurge(stdout);
        (void)sp_redirect_streams(fileno(log), fileno(log));
        (void)setvbuf(stdout, NULL, _IOLBF, 0); /* so that a crash loses no line */
        task(context, self.shared->result);
        (void)fflush(stdout);
        leave(&self);
    }

    bool hung = !ends_before_stalling(&self, timeout_seconds);
    if (hung)
        kill(self.id, SIGKILL);
    shared_result header;
    *end = (sp_child_end){.signal = collect(&self, result, &header)};
    end->fate = hung ? SP_CHILD_HUNG : header.returned ? SP_CHILD_RETURNED : SP_CHILD_DIED;
    return true;
}

static void *result_of(const sp_fan_out *work, size_t index)
{
    return (unsigned char *)work->results + index * work->result_size;
}

static bool launch(const sp_fan_out *work, size_t index, child *self, sp_error *error)
{
    self->index = index;
    if (!start(self, result_of(work, index), work->result_size, error))
        return false;
    if (self->id == 0) {
        shared_result *shared = self->shared;
        shared->succeeded = work->task(work->context, index, shared->result, &shared->error);
        leave(self);
    }
    return true;
}

static size_t wait_for_one(const child *running, size_t count)
{
    struct pollfd pipes[MOST_WORKERS] = {0};
    for (size_t i = 0; i < count; i++)
        pipes[i] = (struct pollfd){.fd = running[i].exit_pipe, .events = POLLIN};
    while (poll(pipes, count, -1) < 0 && errno == EINTR)
        continue;
    size_t ended = 0;
    while (ended + 1 < count && !pipes[ended].revents)
        ended++;
    return ended;
}

bool sp_child_fan_out(const sp_fan_out *work, sp_error *error)
{
    child running[MOST_WORKERS];
    size_t workers = sp_thread_count(work->workers);
    size_t busy = 0;
    size_t next = 0;
    size_t end = work->count;
    bool ok = true;

    while (busy > 0 || (ok && next < end)) {
        if (ok && next < end && (!busy || (busy < workers && busy < MOST_WORKERS))) {
            ok = launch(work, next++, &running[busy], error);
            busy += ok;
            continue;
        }
        child *ended = &running[wait_for_one(running, busy)];
        shared_result header;
        int signal = collect(ended, result_of(work, ended->index), &header);
        if (ok && !header.returned) {
            ok = sp_fail(error, "a worker process died (signal %d)", signal);
        } else if (ok && !header.succeeded) {
            *error = header.error;
            ok = false;
        } else if (ok && work->finished && !work->finished(work->context, ended->index)) {
            end = next;
        }
        *ended = running[--busy];
    }
    return ok;
}
