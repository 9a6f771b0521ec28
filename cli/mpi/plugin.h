/* What the program asks of MPI. It is a plugin, so that the program needs no MPI library to start.
 */
#ifndef SP_CLI_MPI_PLUGIN_H
#define SP_CLI_MPI_PLUGIN_H

#include "switchproof/cluster.h"

typedef struct mpi_world mpi_world;

typedef struct {
    /* Writes the MPI library's name and version. */
    void (*describe)(char *text, size_t size);
    /* NULL if memory runs out. The calls below must come from the same thread. */
    mpi_world *(*join)(uint32_t *rank, uint32_t *size);
    /* One round, like sp_cluster's `exchange`. Each message carries its sender's flag, and `flags`
     * gets those of the others. If a message has 2 GiB or more, it sends nothing and returns
     * false. */
    bool (*exchange)(mpi_world *world, bool flag, const sp_bytes *out, sp_bytes *in, bool *flags);
    void (*leave)(mpi_world *world);
} mpi_plugin;

/* The one symbol that it exports. */
extern const mpi_plugin switchproof_mpi_1;
#define MPI_PLUGIN_SYMBOL "switchproof_mpi_1"

#endif
