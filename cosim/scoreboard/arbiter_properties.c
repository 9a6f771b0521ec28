#include "cosim/scoreboard/arbiter_properties.h"

#include "base/units.h"
#include "model/engine/ports.h"

#include <inttypes.h>
#include <string.h>

bool sp_is_held_to_fairness(const sp_dut *dut)
{
    return dut->properties.fair_is_stated ? dut->properties.fair
                                          : dut->reference.algorithm == SP_NO_REFERENCE;
}

/* A single output serves N requesters within N turns. For a matrix no tight bound is known: iSLIP
 * can exceed N x M, and twice that with two iterations. The default limit there only catches
 * starvation. */
uint64_t sp_wait_limit(const sp_dut *dut)
{
    if (dut->properties.max_wait.known)
        return dut->properties.max_wait.value;
    if (!sp_is_held_to_fairness(dut))
        return 0;
    return dut->outputs == 1 ? dut->inputs : UINT64_C(4) * dut->inputs * dut->outputs;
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

void sp_waits_reset(sp_waits *waits)
{
    waits->previous = waits->unserved = (sp_matrix){0};
}

/* In a matrix, competing requests that are withdrawn can keep a request waiting for ever, under any
 * known algorithm. So a withdrawal restarts every wait, unless the arbiter has only one output. */
void sp_waits_note(sp_waits *waits, const sp_dut *dut, const sp_matrix *request)
{
    for (uint32_t i = 0; i < dut->inputs; i++) {
        if (request->row[i] != waits->previous.row[i])
            waits->steady_since = waits->now;
        if (waits->unserved.row[i] & ~request->row[i] && dut->outputs > 1)
            waits->no_withdrawal_since = waits->now;
        SP_FOR_EACH_BIT (j, request->row[i] & ~waits->unserved.row[i])
            waits->since[i][j] = waits->now;
        waits->previous.row[i] = waits->unserved.row[i] = request->row[i];
    }
}

/* How many requests there are, if all share an input or all share an output; else 0. */
static uint64_t count_contenders(const sp_matrix *request, uint32_t inputs)
{
    uint64_t columns = 0;
    uint64_t rows = 0;
    for (uint32_t i = 0; i < inputs; i++) {
        columns |= request->row[i];
        rows += request->row[i] != 0;
    }
    return rows == 1 ? (uint64_t)__builtin_popcountll(columns) : columns & (columns - 1) ? 0 : rows;
}

/* Fairness is judged from the second turn of steady requests on. Some correct arbiters point at the
 * next requester, and not past the last grant, so they need one turn to find it. */
bool sp_waits_turn(sp_waits *waits, sp_sim *sim, const sp_dut *dut, const sp_matrix *grant,
                   bool judge_fairness)
{
    uint64_t limit = sp_wait_limit(dut);
    uint64_t contenders = judge_fairness ? count_contenders(&waits->previous, dut->inputs) : 0;
    uint64_t now = ++waits->now;
    bool whole_window = contenders && now - waits->steady_since > contenders;
    waits->windows += whole_window && (contenders > 1 || dut->inputs * dut->outputs == 1);
    bool worth_a_look = whole_window || now - waits->no_withdrawal_since >= waits->longest;

    for (uint32_t i = 0; i < dut->inputs; i++) {
        SP_FOR_EACH_BIT (j, worth_a_look ? waits->unserved.row[i] : 0) {
            bool passed_over = !(grant->row[i] >> j & 1);
            uint64_t waited = now - sp_max(waits->since[i][j], waits->no_withdrawal_since);
            waits->longest = sp_max(waits->longest, waited);
            if (passed_over && whole_window && waited >= contenders)
                return sp_sim_fail(sim, SP_CHECK_FAIR,
                                   "input %u got no grant of output %u in %" PRIu64 " turns, with "
                                   "just that many steady requests (a design that does not promise "
                                   "equal shares may set properties.fair to false)",
                                   i, (uint32_t)j, contenders);
            if (passed_over && limit && waited >= limit)
                return sp_sim_fail(sim, SP_CHECK_WAIT,
                                   "input %u has held its request for output %u through %" PRIu64
                                   " turns without a grant",
                                   i, (uint32_t)j, waited);
        }
        waits->unserved.row[i] &= ~grant->row[i];
    }
    return true;
}
