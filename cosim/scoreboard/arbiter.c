#include "cosim/scoreboard/arbiter.h"

#include "model/engine/ports.h"

#include <string.h>

void sp_scoreboard_init(sp_scoreboard *board, const sp_binding *binding, sp_sim *sim, sp_bins *bins)
{
    const sp_dut *dut = binding->dut;
    *board = (sp_scoreboard){.binding = binding, .sim = sim, .bins = bins};
    sp_bins_init(bins, dut->inputs, dut->outputs);
    sp_reference_init(&board->reference, &dut->reference, dut->inputs, dut->outputs);
    if (dut->reference.algorithm == SP_NO_REFERENCE)
        sp_candidate_references_init(&board->candidates, dut->inputs, dut->outputs);
}

void sp_scoreboard_reset(sp_scoreboard *board)
{
    sp_arbiter_reset(&board->reference.arbiter);
    sp_candidate_references_reset(&board->candidates);
    sp_waits_reset(&board->waits);
    sp_bins_reset(board->bins);
    board->grant = (sp_matrix){0};
}

static void describe_row(uint64_t row, char text[SP_NAME_BYTES])
{
    sp_format(text, SP_NAME_BYTES, "%s", !row ? "none" : row & (row - 1) ? "outputs" : "output");
    SP_FOR_EACH_BIT (j, row)
        sp_append(text, SP_NAME_BYTES, " %u", (uint32_t)j);
}

static bool compare_grants(sp_scoreboard *board, const sp_matrix *expected, sp_rtl_check check,
                           const char *why)
{
    const sp_dut *dut = board->binding->dut;
    for (uint32_t i = 0; i < dut->inputs; i++) {
        if (board->grant.row[i] == expected->row[i])
            continue;
        char signal[2 * SP_NAME_BYTES];
        char wanted[SP_NAME_BYTES];
        char got[SP_NAME_BYTES];
        SP_PRINT(signal, "%s (the grant to input %u)", dut->grant.port, i);
        describe_row(expected->row[i], wanted);
        describe_row(board->grant.row[i], got);
        if (check == SP_CHECK_LOCKSTEP) {
            sp_sim_note_signal(board->sim, signal, wanted, got);
            return sp_sim_fail(board->sim, check,
                               "input %u: the RTL grants %s, but the model grants %s (signal %s)",
                               i, board->grant.row[i] ? got : "nothing",
                               expected->row[i] ? wanted : "nothing", dut->grant.port);
        }
        return sp_sim_fail(board->sim, check, "%s is %s; expected %s, as %s", signal, got, wanted,
                           why);
    }
    return true;
}

static bool check_properties(sp_scoreboard *board, const sp_matrix *request, bool is_turn)
{
    const sp_dut *dut = board->binding->dut;
    if (dut->reference.algorithm == SP_NO_REFERENCE) {
        if (!sp_check_legal(board->sim, dut->inputs, request, &board->grant))
            return false;
        sp_candidate_references_observe(&board->candidates, request, is_turn, &board->grant);
    }
    if (dut->properties.maximal &&
        !sp_check_maximal(board->sim, dut->inputs, request, &board->grant))
        return false;

    /* A wavefront whose diagonal rotates by one is correct, but does not promise equal shares. */
    bool fair = sp_is_held_to_fairness(dut) &&
                (dut->properties.fair_is_stated ||
                 !sp_candidate_references_has(&board->candidates, SP_REFERENCE_ROTATING_WAVEFRONT));
    return !is_turn || !(sp_wait_limit(dut) || dut->reference.algorithm == SP_NO_REFERENCE) ||
           sp_waits_turn(&board->waits, board->sim, dut, &board->grant, fair);
}

static bool has_any(const sp_matrix *matrix, uint32_t inputs)
{
    uint64_t any = 0;
    for (uint32_t i = 0; i < inputs; i++)
        any |= matrix->row[i];
    return any;
}

/* Judges a step in which the strobe forbids arbitration. Without an enable there must be no grant,
 * and without an acknowledge the grant must stay the same. */
static bool judge_stall(sp_scoreboard *board)
{
    const sp_dut *dut = board->binding->dut;
    board->expected = dut->enable ? (sp_matrix){0} : board->grant;
    return sp_binding_read_grant(board->binding, board->sim, &board->expected, &board->grant) &&
           compare_grants(board, &board->expected, SP_CHECK_LEGAL,
                          dut->enable ? "the enable is low" : "it was not acknowledged");
}

bool sp_scoreboard_result(sp_scoreboard *board, const sp_step *step)
{
    const sp_dut *dut = board->binding->dut;
    bool has_reference = dut->reference.algorithm != SP_NO_REFERENCE;
    board->sim->result->compared++;
    if (!has_reference || sp_wait_limit(dut))
        sp_waits_note(&board->waits, dut, &step->request);
    if (step->hold && (dut->enable || (dut->acknowledge && has_any(&board->grant, dut->inputs))))
        return judge_stall(board);

    bool is_turn = !(step->hold && dut->update);
    sp_matrix *expected = &board->expected;
    if (has_reference)
        sp_reference_match(&board->reference, &step->request, is_turn, expected);
    if (!sp_binding_read_grant(board->binding, board->sim, expected, &board->grant) ||
        (has_reference && !compare_grants(board, expected, SP_CHECK_LOCKSTEP, NULL)) ||
        !check_properties(board, &step->request, is_turn))
        return false;
    if (is_turn)
        sp_bins_observe(board->bins, &step->request, &board->grant);
    return true;
}

bool sp_scoreboard_overtaken(sp_scoreboard *board, const sp_step *step)
{
    const sp_matrix nothing = {0};
    sp_matrix grant;
    return sp_binding_read_grant(board->binding, board->sim, &nothing, &grant) &&
           sp_check_legal(board->sim, board->binding->dut->inputs, &step->request, &grant);
}

static bool compare_pointers(sp_scoreboard *board, sp_role role,
                             uint32_t (*pointer)(const sp_reference *, uint32_t))
{
    const sp_view *view = &board->binding->view[role];
    for (uint32_t port = 0; view->pin >= 0 && port < view->rows; port++) {
        uint32_t actual = (uint32_t)sp_binding_read(board->binding, board->sim, role, port);
        uint32_t expected = pointer(&board->reference, port);
        if (actual == expected)
            continue;
        char signal[2 * SP_NAME_BYTES];
        char wanted[SP_NAME_BYTES];
        char got[SP_NAME_BYTES];
        SP_PRINT(signal, "%s[%u]", board->binding->pins->pin[view->pin].name, port);
        SP_PRINT(wanted, "%u", expected);
        SP_PRINT(got, "%u", actual);
        return sp_sim_mismatch(board->sim, signal, wanted, got);
    }
    return true;
}

bool sp_scoreboard_pointers(sp_scoreboard *board)
{
    return compare_pointers(board, SP_ROLE_GRANT_POINTER, sp_reference_grant_pointer) &&
           compare_pointers(board, SP_ROLE_ACCEPT_POINTER, sp_reference_accept_pointer);
}
