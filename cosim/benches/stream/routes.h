/* Where a packet must leave, worked out from the DUT file alone: by a switch's table of routes, or
 * by a router's position and its order of dimensions. */
#ifndef SP_COSIM_BENCHES_STREAM_ROUTES_H
#define SP_COSIM_BENCHES_STREAM_ROUTES_H

#include "cosim/agents/stream_pins.h"

typedef struct {
    uint32_t x, y;
} sp_position;

typedef struct {
    const sp_dut *dut;
    uint64_t last_destination; /* the highest that a switch's pins can carry */
    uint32_t columns, rows;    /* of a router's mesh; 1 for a switch */
    /* The positions that this build can take. A coordinate that is a parameter has just one. */
    sp_position lowest, highest;
} sp_stream_routes;

/* Checks the routes against the widths. `built` is the position that the design was wrapped for. */
bool sp_routes_init(sp_stream_routes *routes, const sp_stream_pins *pins, sp_position built,
                    sp_error *error);

/* The outputs that an input may send to, as a mask. A router gets only the packets that a neighbour
 * with the same routing would send it, and none from beyond the edge of the mesh. */
uint64_t sp_routes_outputs(const sp_stream_routes *routes, sp_position at, uint32_t input);

/* Fills in the plan's output and routes from its input and destination. Returns false if the bench
 * may not send such a packet. */
bool sp_routes_resolve(const sp_stream_routes *routes, sp_position at, sp_packet_plan *plan);

/* Draws a destination that leads to `output`, which must be among the input's, and resolves it. */
void sp_routes_draw(const sp_stream_routes *routes, sp_position at, uint32_t output,
                    uint64_t *random, sp_packet_plan *plan);

/* Draws a destination that the design must drop. Returns false if it found none. */
bool sp_routes_draw_unroutable(const sp_stream_routes *routes, uint64_t *random,
                               sp_packet_plan *plan);

/* The port by which a router at `at` sends a packet on. */
sp_router_port sp_router_direction(const sp_dut *dut, sp_position at, uint64_t destination);

/* The places in a mesh, 3 * row class + column class: each class is 0 at the low edge, 2 at the
 * high edge, and 1 between them. */
enum { SP_PLACES = 9, SP_INNER_PLACE = 4 };
uint32_t sp_routes_place(const sp_stream_routes *routes, sp_position at);

/* Draws a position of that place that the build can take, or else one as near to it as it can. */
sp_position sp_routes_position(const sp_stream_routes *routes, uint32_t place, uint64_t *random);

#endif
