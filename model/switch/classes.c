#include "model/switch/classes.h"

#include <assert.h>

#include "model/engine/ports.h"

/* A backlogged class that is passed over can save up its share for this many rounds. */
enum { MOST_SAVED_ROUNDS = 64, TAG_SCALE = 1 << 24 };

sp_class_rules sp_class_rules_of(const sp_output_queue_config *config,
                                 const sp_traffic_profile *profile)
{
    sp_class_rules rules = {config->scheduling_policy, {0}, INT64_MAX, profile->largest_bytes};
    for (uint32_t p = 0; p < SP_PRIORITIES; p++) {
        rules.weight[p] = p < config->weights.count ? config->weights.items[p] : 1;
        if (profile->priorities >> p & 1 && rules.weight[p] < rules.lightest)
            rules.lightest = rules.weight[p];
    }
    return rules;
}

/* A deficit is in bytes times the lightest weight, so that the lightest class's quantum is one
 * packet of the largest size. */
static void begin_round(const sp_class_rules *rules, sp_class_state *state, uint32_t backlogged)
{
    for (uint32_t p = 0; p < SP_PRIORITIES; p++) {
        int64_t quantum = rules->weight[p] * rules->largest_bytes;
        int64_t most = backlogged >> p & 1 ? MOST_SAVED_ROUNDS * quantum : 0;
        int64_t deficit = state->balance[p] + quantum;
        state->balance[p] = deficit < most ? deficit : most;
    }
}

static uint32_t pick_dwrr(const sp_class_rules *rules, sp_class_state *state, uint32_t ready,
                          uint32_t backlogged)
{
    for (;;) {
        for (uint32_t step = 0; step < SP_PRIORITIES; step++) {
            uint32_t p = (state->turn + step) % SP_PRIORITIES;
            if (ready >> p & 1 && state->balance[p] > 0)
                return p;
        }
        begin_round(rules, state, backlogged);
    }
}

static uint32_t pick_wfq(const sp_class_rules *rules, sp_class_state *state, uint32_t ready,
                         uint32_t backlogged)
{
    uint32_t best = sp_lowest_bit(ready);
    for (uint32_t step = 0; step < SP_PRIORITIES; step++) {
        uint32_t p = (state->turn + SP_PRIORITIES - step) % SP_PRIORITIES;
        if (ready >> p & 1 && state->balance[p] <= state->balance[best])
            best = p;
    }
    /* Virtual time is the tag now served, and tags are kept relative to it. */
    int64_t now = state->balance[best];
    int64_t most_lag = rules->largest_bytes * TAG_SCALE / rules->lightest * MOST_SAVED_ROUNDS;
    for (uint32_t p = 0; p < SP_PRIORITIES; p++) {
        int64_t least = backlogged >> p & 1 ? -most_lag : 0;
        int64_t tag = state->balance[p] - now;
        state->balance[p] = tag > least ? tag : least;
    }
    return best;
}

uint32_t sp_class_pick(const sp_class_rules *rules, sp_class_state *state, uint32_t ready,
                       uint32_t backlogged)
{
    assert(ready && !(ready & ~backlogged));
    if (rules->policy == SP_DWRR)
        return pick_dwrr(rules, state, ready, backlogged);
    if (rules->policy == SP_WFQ)
        return pick_wfq(rules, state, ready, backlogged);
    return 31 - (uint32_t)__builtin_clz(ready);
}

void sp_class_charge(const sp_class_rules *rules, sp_class_state *state, uint32_t priority,
                     uint32_t bytes)
{
    state->turn = priority;
    if (rules->policy == SP_DWRR)
        state->balance[priority] -= bytes * rules->lightest;
    else if (rules->policy == SP_WFQ)
        state->balance[priority] += (int64_t)bytes * TAG_SCALE / rules->weight[priority];
}
