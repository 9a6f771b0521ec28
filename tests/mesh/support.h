#ifndef SP_TESTS_MESH_SUPPORT_H
#define SP_TESTS_MESH_SUPPORT_H

#include "tests/cli/program.h"

/* The router that BookSim 2 models. */
#define MESH "mesh: {columns: 8, rows: 8, flit_bytes: 8, vcs: 4, buffer_flits: 8}\n"
#define LOADED                                                       \
    MESH "traffic: {pattern: uniform, load: 0.2, packet_flits: 4}\n" \
         "run: {warmup_cycles: 1000, measure_cycles: 4000}\n"
#define SMALL "mesh.columns=4;mesh.rows=4;"

#endif
