/* In each round, a process sends one message to every other and receives one from each. The
 * receiver probes for the size, and the MPI tag carries the flag. An error in MPI ends all
 * processes, which is MPI's default. */
#include "cli/mpi/plugin.h"

#include <limits.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The wait in an engine window is short, so it polls. After this long, it leaves the core to
 * others. */
#define POLL_SECONDS 0.005
enum { NAP_US = 100, POLLS_BETWEEN_CLOCKS = 64 };

typedef struct {
    void *data;
    size_t capacity;
} inbox;

struct mpi_world {
    int rank, size;
    MPI_Request *sends;
    inbox inboxes[];
};

static void describe(char *text, size_t size)
{
    char version[MPI_MAX_LIBRARY_VERSION_STRING];
    int length;
    MPI_Get_library_version(version, &length);
    (void)snprintf(text, size, "%.*s", (int)strcspn(version, ",\n"), version);
}

static mpi_world *join(uint32_t *rank, uint32_t *size)
{
    int provided;
    int count;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    mpi_world *world = calloc(1, sizeof *world + (size_t)count * sizeof(inbox));
    if (!world || !(world->sends = calloc((size_t)count, sizeof(MPI_Request)))) {
        free(world);
        return NULL;
    }
    world->size = count;
    MPI_Comm_rank(MPI_COMM_WORLD, &world->rank);
    *rank = (uint32_t)world->rank;
    *size = (uint32_t)count;
    return world;
}

static MPI_Message await(int peer, MPI_Status *status)
{
    MPI_Message message;
    double began = 0;
    bool is_long = false;
    for (unsigned polls = 1;; polls++) {
        int found;
        MPI_Improbe(peer, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &message, status);
        if (found)
            return message;
        if (is_long)
            usleep(NAP_US);
        else if (polls == POLLS_BETWEEN_CLOCKS)
            began = MPI_Wtime();
        else if (polls % POLLS_BETWEEN_CLOCKS == 0)
            is_long = MPI_Wtime() - began > POLL_SECONDS;
    }
}

static sp_bytes receive(inbox *box, int peer, bool *flag)
{
    int size;
    MPI_Status status;
    MPI_Message message = await(peer, &status);
    MPI_Get_count(&status, MPI_BYTE, &size);
    if ((size_t)size >= box->capacity) {
        free(box->data);
        box->capacity = (size_t)size + (size_t)size / 2 + 64;
        box->data = malloc(box->capacity);
    }
    if (!box->data) { /* the sender is waiting, and cannot be told */
        (void)dprintf(STDERR_FILENO, "switchproof: out of memory\n");
        MPI_Abort(MPI_COMM_WORLD, 2);
    }
    MPI_Mrecv(box->data, size, MPI_BYTE, &message, MPI_STATUS_IGNORE);
    *flag = status.MPI_TAG;
    return (sp_bytes){box->data, (size_t)size};
}

static bool exchange(mpi_world *world, bool flag, const sp_bytes *out, sp_bytes *in, bool *flags)
{
    int size = world->size;
    for (int peer = 0; peer < size; peer++)
        if (peer != world->rank && out[peer].size > INT_MAX)
            return false;
    /* Each process starts with its neighbour, so that they do not all send to process 0 at once. */
    for (int step = 1; step < size; step++) {
        int peer = (world->rank + step) % size;
        MPI_Isend(out[peer].data, (int)out[peer].size, MPI_BYTE, peer, flag, MPI_COMM_WORLD,
                  &world->sends[step - 1]);
    }
    in[world->rank] = (sp_bytes){0};
    flags[world->rank] = false;
    for (int step = 1; step < size; step++) {
        int peer = (world->rank + size - step) % size;
        in[peer] = receive(&world->inboxes[peer], peer, &flags[peer]);
    }
    MPI_Waitall(size - 1, world->sends, MPI_STATUSES_IGNORE);
    return true;
}

static void leave(mpi_world *world)
{
    for (int peer = 0; peer < world->size; peer++)
        free(world->inboxes[peer].data);
    free(world->sends);
    free(world);
    MPI_Finalize();
}

const mpi_plugin switchproof_mpi_1 = {describe, join, exchange, leave};
