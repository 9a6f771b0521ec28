/* The references for one output that keep more than a pointer. */
#include "cosim/scoreboard/arbiter_reference.h"

#include "model/engine/ports.h"

#include <string.h>

static uint32_t least_recently_served(sp_service_state *state, uint32_t ports, uint64_t requests)
{
    uint32_t place = 0;
    while (!(requests >> state->order[place] & 1))
        place++;
    uint8_t winner = state->order[place];
    memmove(state->order + place, state->order + place + 1, ports - 1 - place);
    state->order[ports - 1] = winner;
    return winner;
}

/* Shreedhar and Varghese's deficit round robin. If every cost is 1, it is a weighted round robin
 * that serves each port in one burst. */
static uint32_t deficit_round_robin(sp_service_state *state, uint32_t ports, uint64_t requests,
                                    const uint32_t *weight, const uint32_t *cost)
{
    for (;;) {
        uint32_t port = state->pointer;
        bool asks = requests >> port & 1;
        state->deficit[port] =
            !asks ? 0 : state->deficit[port] + (state->has_quantum ? 0 : weight[port]);
        state->has_quantum = asks && state->deficit[port] >= cost[port];
        if (state->has_quantum) {
            state->deficit[port] -= cost[port];
            return port;
        }
        state->pointer = sp_port_after(port, ports);
    }
}

uint32_t sp_reference_serve(const sp_reference *reference, sp_service_state *state,
                            uint64_t requests)
{
    uint32_t ports = reference->inputs;
    uint32_t weight[SP_DUT_MOST_PORTS] = {0};
    uint32_t cost[SP_DUT_MOST_PORTS] = {0};
    if (reference->config.algorithm == SP_REFERENCE_LEAST_RECENTLY_SERVED)
        return least_recently_served(state, ports, requests);
    for (uint32_t p = 0; p < ports; p++) {
        uint32_t input = reference->config.descending ? ports - 1 - p : p;
        weight[p] = reference->weight ? reference->weight[input] : 1;
        cost[p] = reference->cost ? reference->cost[input] : 1;
    }
    return deficit_round_robin(state, ports, requests, weight, cost);
}
