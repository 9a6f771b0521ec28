/* Head-of-line blocking, from its Markov chain. A state says how many outputs have 1, 2, 3 ... head
 * packets waiting for them. In each slot every such output serves one, and each input so freed
 * shows a new head with a random output. */
#include <math.h>
#include <string.h>

#include "theory/queueing.h"

enum { MOST_EXACT = 16, MOST_STATES = 915, SLOTS = 400 }; /* 915 partitions of 0 to 16 */

typedef struct {
    uint8_t outputs[MOST_EXACT + 2]; /* by how many heads wait for them; [0] is the idle ones */
    uint32_t heads;
    uint16_t after_arrival[MOST_EXACT + 1], after_service;
} state;

typedef struct {
    state states[MOST_STATES]; /* in the order of `heads` */
    uint16_t count;
} chain;

static uint16_t index_of(chain *all, const state *wanted)
{
    uint16_t index = all->count;
    while (index--)
        if (memcmp(all->states[index].outputs, wanted->outputs, sizeof wanted->outputs) == 0)
            return index;
    all->states[all->count] = *wanted;
    return all->count++;
}

static void explore(chain *all, uint32_t ports)
{
    all->states[0] = (state){.outputs = {(uint8_t)ports}};
    all->count = 1;
    for (state *from = all->states; from < all->states + all->count; from++) {
        for (uint32_t length = 0; from->heads < ports && length < ports; length++) {
            if (!from->outputs[length])
                continue;
            state next = *from;
            next.outputs[length]--;
            next.outputs[length + 1]++;
            next.heads++;
            from->after_arrival[length] = index_of(all, &next);
        }
        state served = {.outputs = {(uint8_t)(from->outputs[0] + from->outputs[1])}};
        memcpy(&served.outputs[1], &from->outputs[2], MOST_EXACT);
        from->after_service = index_of(all, &served);
    }
}

static double solve(uint32_t ports)
{
    chain all;
    explore(&all, ports);
    double chance[MOST_STATES] = {1};
    double busy = 0;
    for (uint32_t slot = 0; slot < SLOTS; slot++) {
        busy = 0;
        for (uint16_t i = 0; i < all.count; i++) {
            const state *from = &all.states[i];
            double mass = chance[i];
            chance[i] = 0;
            if (from->heads == ports) {
                busy += mass * (ports - from->outputs[0]);
                chance[from->after_service] += mass;
                continue;
            }
            for (uint32_t length = 0; length < ports; length++)
                if (from->outputs[length])
                    chance[from->after_arrival[length]] += mass * from->outputs[length] / ports;
        }
    }
    return busy / ports;
}

double sp_fifo_saturation(uint32_t ports)
{
    if (ports <= MOST_EXACT)
        return solve(ports);
    double limit = 2 - M_SQRT2;
    return limit + (solve(MOST_EXACT) - limit) * MOST_EXACT / ports;
}
