#include "cosim/scoreboard/arbiter_properties.h"

#include "base/units.h"
#include "cosim/agents/arbiter_driver.h"
#include "formats/project/dut.h"
#include "model/engine/ports.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

bool sp_is_held_to_fairness(const sp_dut *dut)
{
    return dut->properties.fair_is_stated ? dut->properties.fair
                                          : dut->reference.algorithm == SP_NO_REFERENCE;
}

/* A single output serves N requesters within N turns. With weights, a request may just miss one
 * round and come last in the next. A design with gaps may move its pointer a cycle late, which
 * doubles the wait. For a matrix no tight bound is known: iSLIP can exceed N x M, and twice that
 * with two iterations. The default limit there only catches starvation. */
static uint64_t wait_limit(const sp_dut *dut, const uint32_t *weight)
{
    if (dut->properties.max_wait.known)
        return dut->properties.max_wait.value;
    if (!sp_is_held_to_fairness(dut))
        return 0;
    uint64_t turns = dut->outputs == 1 ? dut->inputs : UINT64_C(4) * dut->inputs * dut->outputs;
    for (uint32_t i = 0; sp_dut_has_weights(dut) && i < dut->inputs; i++)
        turns += UINT64_C(2) * (weight ? weight[i] : SP_HEAVIEST_DRAWN);
    return dut->protocol.gap ? 2 * turns : turns;
}

uint64_t sp_wait_limit(const sp_dut *dut)
{
    return wait_limit(dut, dut->weights.values.count ? dut->weights.values.items : NULL);
}

bool sp_has_wait_target(const sp_dut *dut)
{
    for (size_t i = 0; i < dut->expect.count; i++)
        if (strcmp(dut->expect.items[i].key, "longest_wait") == 0)
            return true;
    return false;
}

bool sp_check_legal(sp_sim *sim, uint32_t inputs, const sp_matrix *request, const sp_matrix *grant)
{
    uint64_t taken = 0;
    for (uint32_t i = 0; i < inputs; i++) {
        uint64_t row = grant->row[i];
        if (row & ~request->row[i])
            return sp_sim_fail(sim, SP_CHECK_REQUESTED,
                               "input %u is granted output %u, which it did not request", i,
                               sp_lowest_bit(row & ~request->row[i]));
        if (row & (row - 1))
            return sp_sim_fail(sim, SP_CHECK_LEGAL, "input %u is granted both output %u and %u", i,
                               sp_lowest_bit(row), sp_lowest_bit(row & (row - 1)));
        if (row & taken)
            return sp_sim_fail(sim, SP_CHECK_LEGAL, "output %u goes to input %u and to a lower one",
                               sp_lowest_bit(row), i);
        taken |= row;
    }
    return true;
}

bool sp_check_maximal(sp_sim *sim, uint32_t inputs, const sp_matrix *request,
                      const sp_matrix *grant)
{
    uint64_t taken = 0;
    for (uint32_t i = 0; i < inputs; i++)
        taken |= grant->row[i];
    for (uint32_t i = 0; i < inputs; i++) {
        if (!grant->row[i] && request->row[i] & ~taken)
            return sp_sim_fail(sim, SP_CHECK_MAXIMAL,
                               "input %u requests output %u, and both are left idle", i,
                               sp_lowest_bit(request->row[i] & ~taken));
    }
    return true;
}

void sp_waits_reset(sp_waits *waits, const sp_dut *dut, const uint32_t *weight)
{
    waits->steady = waits->unserved = (sp_matrix){0};
    waits->rivals = 0;
    waits->weight = weight;
    waits->limit = wait_limit(dut, weight);
}

static void begin_rivalry(sp_waits *waits, uint32_t inputs)
{
    uint64_t rows = sp_matrix_inputs(&waits->steady, inputs);
    uint64_t columns = 0;
    for (uint32_t i = 0; i < inputs; i++)
        columns |= waits->steady.row[i];
    waits->steady_since = waits->now;
    waits->share_an_input = columns & (columns - 1);
    waits->rivals = !waits->share_an_input ? rows : rows & (rows - 1) ? 0 : columns;
    waits->shared_port = rows ? sp_lowest_bit(waits->share_an_input ? rows : columns) : 0;
    SP_FOR_EACH_BIT (r, waits->rivals) {
        waits->served_at[r] = waits->now;
        waits->service[r] = 0;
    }
}

/* In a matrix, competing requests that are withdrawn can keep a request waiting for ever, under any
 * known algorithm. So a withdrawal restarts every wait, unless the arbiter has only one output.
 *
 * Rivals that come back together after an idle cycle are still steady, or else an arbiter that
 * forgets its pointer when idle could let one of them win every time. Only a design that parks or
 * hands out credits has a reason to start afresh. */
void sp_waits_note(sp_waits *waits, const sp_dut *dut, const sp_matrix *request, uint64_t released)
{
    uint64_t any = 0;
    uint64_t changed = 0;
    for (uint32_t i = 0; i < dut->inputs; i++) {
        any |= request->row[i];
        changed |= (request->row[i] | (released >> i & 1)) ^ waits->steady.row[i];
        if (waits->unserved.row[i] & ~request->row[i] && dut->outputs > 1)
            waits->no_withdrawal_since = waits->now;
        SP_FOR_EACH_BIT (j, request->row[i] & ~waits->unserved.row[i])
            waits->since[i][j] = waits->now;
        waits->unserved.row[i] = request->row[i];
    }
    if (!changed || !(any || dut->protocol.without_request || sp_dut_has_weights(dut)))
        return;
    for (uint32_t i = 0; i < dut->inputs; i++)
        waits->steady.row[i] = request->row[i] | (released >> i & 1);
    begin_rivalry(waits, dut->inputs);
}

bool sp_waits_turn(sp_waits *waits, sp_sim *sim, const sp_dut *dut, const sp_matrix *grant)
{
    uint64_t now = ++waits->now;
    bool worth_a_look = now - waits->no_withdrawal_since >=
                        sp_min(waits->longest, waits->limit ? waits->limit : UINT64_MAX);
    for (uint32_t i = 0; i < dut->inputs; i++) {
        SP_FOR_EACH_BIT (j, worth_a_look ? waits->unserved.row[i] : 0) {
            uint64_t waited = now - sp_max(waits->since[i][j], waits->no_withdrawal_since);
            waits->longest = sp_max(waits->longest, waited);
            if (!(grant->row[i] >> j & 1) && waits->limit && waited >= waits->limit)
                return sp_sim_fail(sim, SP_CHECK_WAIT,
                                   "input %u has held its request for output %u through %" PRIu64
                                   " turns without a grant",
                                   i, (uint32_t)j, waited);
        }
        waits->unserved.row[i] &= ~grant->row[i];
    }
    return true;
}

/* Service is counted in rounds, each worth a rival's weight. Shreedhar and Varghese bound the
 * difference between two rivals by three rounds, and the first round may be a part of one. */
static bool check_shares(const sp_waits *waits, sp_sim *sim)
{
    enum { MOST_ROUNDS_APART = 4 };
    double least = INFINITY;
    double most = 0;
    uint64_t behind = 0;
    uint64_t ahead = 0;
    SP_FOR_EACH_BIT (r, waits->rivals) {
        double rounds = (double)waits->service[r] / (waits->share_an_input ? 1 : waits->weight[r]);
        behind = rounds < least ? r : behind;
        ahead = rounds > most ? r : ahead;
        least = fmin(least, rounds);
        most = fmax(most, rounds);
    }
    return most - least <= MOST_ROUNDS_APART ||
           sp_sim_fail(
               sim, SP_CHECK_FAIR,
               "among steady rivals, %s %u has had its share %.1f times, and %u only %.1f times",
               waits->share_an_input ? "output" : "input", (uint32_t)ahead, most, (uint32_t)behind,
               least);
}

/* Fairness is judged from the second turn of steady requests on. Some correct arbiters point at the
 * next requester, and not past the last grant, so they need one turn to find it. */
bool sp_check_fair(sp_waits *waits, sp_sim *sim, const sp_dut *dut, const sp_matrix *grant,
                   uint32_t cost)
{
    if (!waits->rivals)
        return true;
    uint64_t count = (uint64_t)__builtin_popcountll(waits->rivals);
    uint64_t winners = waits->share_an_input ? grant->row[waits->shared_port]
                                             : sp_matrix_inputs(grant, dut->inputs);
    SP_FOR_EACH_BIT (r, winners) {
        waits->served_at[r] = waits->now + 1;
        waits->service[r] += cost;
    }
    if (waits->now + 1 - waits->steady_since <= count)
        return true;
    waits->windows += count > 1 || dut->inputs * dut->outputs == 1;
    if (dut->protocol.gap || sp_dut_has_weights(dut))
        return check_shares(waits, sim);
    SP_FOR_EACH_BIT (r, waits->rivals) {
        if (waits->now + 1 - waits->served_at[r] >= count)
            return sp_sim_fail(
                sim, SP_CHECK_FAIR,
                "input %u got no grant of output %u in %" PRIu64 " turns, although the "
                "same %" PRIu64 " rivals competed in each, and each was due one grant",
                waits->share_an_input ? waits->shared_port : (uint32_t)r,
                waits->share_an_input ? (uint32_t)r : waits->shared_port, count, count);
    }
    return true;
}
