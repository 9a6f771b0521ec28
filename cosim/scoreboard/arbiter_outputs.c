/* The outputs beside the grant, and the state that a reset leaves. */
#include "cosim/scoreboard/arbiter.h"

#include "base/hash.h"
#include "model/engine/ports.h"

static bool check_winner(sp_scoreboard *board, const sp_offer *due, const sp_offer *now,
                         uint32_t winner)
{
    const sp_dut *dut = board->binding->dut;
    uint32_t index = (uint32_t)sp_binding_read(board->binding, board->sim, SP_ROLE_INDEX, 0);
    if (dut->index && index != winner)
        return sp_sim_fail(board->sim, SP_CHECK_OUTPUTS, "%s is %u, but the winner is input %u",
                           dut->index, index, winner);
    const sp_offer *source = dut->data.latency || dut->period > 1 ? due : now;
    /* An owner whose request has fallen has no word to pass. */
    if (!dut->data.out || !source->step.request.row[winner])
        return true;
    int bit = sp_driver_compare_data(board->driver, source->word[winner]);
    return bit < 0 || sp_sim_fail(board->sim, SP_CHECK_OUTPUTS,
                                  "%s is not the word of the winner, input %u: bit %d differs",
                                  dut->data.out, winner, bit);
}

/* While the enable is low, a design either shows the choice that waits, or shows nothing. */
static bool check_stall(sp_scoreboard *board, const sp_offer *due, const sp_offer *now,
                        uint64_t requesters, bool valid, int *choice)
{
    const sp_dut *dut = board->binding->dut;
    if (dut->valid && !dut->protocol.gap) {
        board->stall_showed_valid |= valid;
        board->stall_hid_valid |= !valid;
        if (board->stall_hid_valid && (board->stall_showed_valid || dut->protocol.locked))
            return sp_sim_fail(board->sim, SP_CHECK_OUTPUTS,
                               "%s is %s while a request waits for %s%s", dut->valid,
                               valid ? "high" : "low", dut->enable,
                               dut->protocol.locked ? "" : ", and in another stall it was not");
    }
    if (dut->valid ? !valid : !dut->protocol.locked || dut->protocol.gap)
        return true;
    if (*choice < 0 && dut->index) {
        uint64_t index = sp_binding_read(board->binding, board->sim, SP_ROLE_INDEX, 0);
        if (index >= dut->inputs || !(requesters >> index & 1))
            return sp_sim_fail(board->sim, SP_CHECK_OUTPUTS, "%s is %u, which has no request",
                               dut->index, (uint32_t)index);
        *choice = (int)index;
    }
    return *choice < 0 || check_winner(board, due, now, (uint32_t)*choice);
}

bool sp_scoreboard_side_outputs(sp_scoreboard *board, const sp_offer *due, const sp_offer *now,
                                const sp_matrix *request, int *choice)
{
    const sp_dut *dut = board->binding->dut;
    bool has_valid = dut->valid && dut->encoding == SP_ONE_HOT;
    if (!has_valid && !dut->index && !dut->data.out)
        return true;
    bool valid = has_valid && sp_binding_read(board->binding, board->sim, SP_ROLE_VALID, 0);
    uint64_t granted = sp_matrix_inputs(&board->grant, dut->inputs);
    uint64_t requesters = sp_matrix_inputs(request, dut->inputs);
    bool owner_is_silent =
        board->owners & ~(requesters & sp_matrix_inputs(&now->step.request, dut->inputs));

    if (dut->last && owner_is_silent && (!granted || (has_valid && !valid)))
        return true;
    if (granted && has_valid && !valid)
        return sp_sim_fail(board->sim, SP_CHECK_OUTPUTS, "%s is low, but input %u has the grant",
                           dut->valid, sp_lowest_bit(granted));
    if (granted)
        return check_winner(board, due, now, sp_lowest_bit(granted));
    if (requesters && !due->enabled && dut->encoding == SP_ONE_HOT)
        return check_stall(board, due, now, requesters, valid, choice);
    bool may_be_valid =
        requesters ? dut->protocol.gap : dut->protocol.without_request == SP_UNREQUESTED_PARKED;
    return !valid || may_be_valid ||
           sp_sim_fail(board->sim, SP_CHECK_OUTPUTS, "%s is high, but there is no winner",
                       dut->valid);
}

static uint64_t hash_rows(uint64_t hash, const sp_matrix *matrix, uint32_t inputs)
{
    for (uint32_t i = 0; i < inputs; i++)
        hash = sp_scramble(hash + SP_GOLDEN_GAMMA) ^ matrix->row[i];
    return hash;
}

bool sp_scoreboard_follow_reset(sp_scoreboard *board, const sp_offer *due)
{
    sp_reset_trace *trace = &board->trace;
    const sp_dut *dut = board->binding->dut;
    uint32_t at = trace->position;
    if (at == SP_RESET_TRACE || !(trace->is_recording || trace->is_following))
        return true;
    if (trace->position++ == 0)
        trace->first_due = due->due;
    uint64_t strobes =
        (due->due - trace->first_due) << 2 | (uint64_t)due->enabled << 1 | due->moves;
    uint64_t inputs = hash_rows(sp_scramble(strobes) ^ due->last, &due->step.request, dut->inputs);
    inputs = sp_scramble(inputs) ^ (dut->weights.cost ? due->step.data : 0);
    uint64_t grants = hash_rows(0, &board->grant, dut->inputs);
    if (trace->is_recording) {
        trace->inputs[at] = inputs;
        trace->grants[at] = grants;
        trace->length = trace->position;
        return true;
    }
    trace->is_following = at < trace->length && trace->inputs[at] == inputs;
    return !trace->is_following || trace->grants[at] == grants ||
           sp_sim_fail(
               board->sim, SP_CHECK_RESET,
               "result %u after this reset differs from the one that the same inputs got after "
               "power-on, so some state survives a reset",
               at + 1);
}
