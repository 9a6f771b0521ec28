/* A thread waits in sp_sim_run, so this design's crashes and hangs are handled like those of any
 * other. */
#include "cosim/bridge/remote.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { CALLER, DESIGN, HEARTBEAT_US = 250000 };

struct sp_remote {
    sp_sim_plan plan;
    const void *context;
    sp_remote_answer *power_on, *answer;
    int ends[2];
    pthread_t keeper;
    bool is_kept, has_run;
    sp_sim_result result;
    sp_error error;
    size_t size;
    max_align_t message[];
};

/* The heartbeat keeps counting while no call comes. Otherwise the wait would look like a hang. */
static bool await(int end, void *message, size_t size, uint64_t *heartbeat)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = recv(end, (char *)message + done, size - done, 0);
        if (!got || (got < 0 && errno != EAGAIN && errno != EINTR))
            return false;
        done += got > 0 ? (size_t)got : 0;
        ++*heartbeat;
    }
    return true;
}

static bool hand_over(int end, const void *message, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t sent = send(end, (const char *)message + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += sent > 0 ? (size_t)sent : 0;
    }
    return true;
}

static void serve(sp_sim *sim, const void *context)
{
    sp_remote *self = (sp_remote *)context;
    int end = self->ends[DESIGN];
    sp_remote_answer *answer = self->power_on;
    while (await(end, self->message, self->size, &sim->result->cycle) &&
           answer(sim, self->context, self->message) && hand_over(end, self->message, self->size))
        answer = self->answer;
}

/* Other children may hold copies of either end, so each is shut down, not merely closed. */
static void *keep(void *context)
{
    sp_remote *self = context;
    self->has_run = sp_sim_run(&self->plan, &self->result, sizeof self->result, &self->error);
    shutdown(self->ends[DESIGN], SHUT_RDWR);
    return NULL;
}

static void stop(sp_remote *self)
{
    shutdown(self->ends[CALLER], SHUT_RDWR);
    if (self->is_kept)
        pthread_join(self->keeper, NULL);
    self->is_kept = false;
}

sp_remote *sp_remote_open(const sp_sim_plan *plan, sp_remote_answer *power_on,
                          sp_remote_answer *answer, size_t size, sp_error *error)
{
    sp_remote *self = calloc(1, sizeof *self + size);
    if (!self || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, self->ends) != 0) {
        sp_error_set(error, "cannot start the design: %s", strerror(errno));
        free(self);
        return NULL;
    }
    self->plan = *plan;
    self->plan.bench = serve;
    self->plan.context = self;
    self->context = plan->context;
    self->power_on = power_on;
    self->answer = answer;
    self->size = size;
    struct timeval beat = {0, HEARTBEAT_US};
    self->is_kept = !setsockopt(self->ends[DESIGN], SOL_SOCKET, SO_RCVTIMEO, &beat, sizeof beat) &&
                    !pthread_create(&self->keeper, NULL, keep, self);
    if (self->is_kept)
        return self;
    sp_remote_close(self);
    sp_error_set(error, "cannot start a thread for the design");
    return NULL;
}

bool sp_remote_call(sp_remote *remote, void *message, sp_error *error)
{
    int end = remote->ends[CALLER];
    if (hand_over(end, message, remote->size) && await(end, message, remote->size, &(uint64_t){0}))
        return true;
    stop(remote);
    return sp_fail(error, "%s",
                   !remote->has_run        ? remote->error.message
                   : remote->result.failed ? remote->result.finding.detail
                                           : "the design's process has ended");
}

void sp_remote_close(sp_remote *remote)
{
    if (!remote)
        return;
    stop(remote);
    close(remote->ends[CALLER]);
    close(remote->ends[DESIGN]);
    free(remote);
}
