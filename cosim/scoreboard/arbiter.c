#include "cosim/scoreboard/arbiter.h"

#include "formats/project/dut.h"
#include "model/engine/ports.h"

void sp_scoreboard_init(sp_scoreboard *board, const sp_driver *driver, sp_bins *bins)
{
    const sp_dut *dut = driver->binding->dut;
    const uint32_t *cost = dut->weights.cost ? board->cost : NULL;
    bool has_reference = dut->reference.algorithm != SP_NO_REFERENCE;
    *board = (sp_scoreboard){
        .binding = driver->binding, .driver = driver, .sim = driver->sim, .bins = bins};
    sp_reference_init(&board->reference, &dut->reference, dut->inputs, dut->outputs);
    board->reference.weight = driver->weight;
    board->reference.cost = cost;
    if (!has_reference)
        sp_candidate_references_init(&board->candidates, dut->inputs, dut->outputs);
    if (!has_reference && sp_dut_has_weights(dut))
        sp_candidate_references_add_weighted(&board->candidates, dut->inputs, driver->weight, cost);
    sp_waits_reset(&board->waits, dut, driver->weight);
    board->trace.is_recording = !has_reference;
}

void sp_scoreboard_reset(sp_scoreboard *board)
{
    sp_reference_reset(&board->reference);
    sp_candidate_references_reset(&board->candidates);
    sp_waits_reset(&board->waits, board->binding->dut, board->driver->weight);
    board->grant = (sp_matrix){0};
    board->owners = board->may_keep = board->released = board->ungranted_run = 0;
    board->is_locked = board->trace.is_recording = board->trace.is_following = false;
    board->trace.position = 0;
}

/* Leaves out a grant that is parked on one input of an output that no one requests. */
static void remove_parked(const sp_dut *dut, const sp_matrix *request, sp_matrix *grant)
{
    uint64_t kept = 0;
    uint64_t seen = 0;
    for (uint32_t i = 0; i < dut->inputs; i++) {
        kept |= request->row[i] | (seen & grant->row[i]);
        seen |= grant->row[i];
    }
    for (uint32_t i = 0; i < dut->inputs; i++)
        grant->row[i] &= kept;
}

bool sp_scoreboard_read(const sp_scoreboard *board, const sp_matrix *request, sp_matrix *grant)
{
    const sp_dut *dut = board->binding->dut;
    if (!sp_binding_read_grant(board->binding, board->sim, &board->expected, grant))
        return false;
    if (dut->protocol.without_request == SP_UNREQUESTED_PARKED && !board->owners)
        remove_parked(dut, request, grant);
    for (uint32_t i = 0; dut->protocol.without_request == SP_UNREQUESTED_READY && i < dut->inputs;
         i++)
        grant->row[i] &= request->row[i] | (board->owners ? board->owned.row[i] : 0);
    return true;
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
    /* An owner that has lost its grant is named, rather than the input that got it. */
    uint32_t lost = 0;
    while (check != SP_CHECK_LOCKSTEP && lost < dut->inputs &&
           !(expected->row[lost] & ~board->grant.row[lost]))
        lost++;
    for (uint32_t i = lost < dut->inputs ? lost : 0; i < dut->inputs; i++) {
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

static int winner_of(const sp_matrix *grant, uint32_t inputs)
{
    uint64_t granted = sp_matrix_inputs(grant, inputs);
    return granted ? (int)sp_lowest_bit(granted) : -1;
}

/* A request that stands must see some grant before more than `gap` unstalled cycles have passed. */
static bool check_work(sp_scoreboard *board, const sp_offer *due, const sp_matrix *request)
{
    const sp_dut *dut = board->binding->dut;
    uint64_t stood = 0;
    for (uint32_t i = 0; i < dut->inputs; i++)
        stood |= board->ungranted.row[i] &= request->row[i];
    if (!stood || !board->ungranted_run || (dut->update && !due->moves)) {
        board->ungranted_run = 0;
        sp_matrix_copy(&board->ungranted, request, dut->inputs);
    }
    board->ungranted_total++;
    if (++board->ungranted_run <= dut->protocol.gap)
        return true;
    return sp_sim_fail(board->sim, SP_CHECK_GRANTS, "input %d requests, and no input is granted%s",
                       winner_of(&board->ungranted, dut->inputs),
                       dut->protocol.gap ? ", for longer than dut.grant.gap" : "");
}

static bool check_turn(sp_scoreboard *board, const sp_matrix *request)
{
    const sp_dut *dut = board->binding->dut;
    int winner = dut->weights.cost ? winner_of(&board->grant, dut->inputs) : -1;
    sp_bins_observe(board->bins, request, &board->grant);
    /* A wavefront whose diagonal rotates by one is correct, but does not promise equal shares. */
    bool fair = sp_is_held_to_fairness(dut) &&
                (dut->properties.fair_is_stated ||
                 !sp_candidate_references_has(&board->candidates, SP_REFERENCE_ROTATING_WAVEFRONT));
    bool is_judged = board->waits.limit || dut->reference.algorithm == SP_NO_REFERENCE;
    return !(is_judged || sp_has_wait_target(dut)) ||
           ((!is_judged || !fair ||
             sp_check_fair(&board->waits, board->sim, dut, &board->grant,
                           winner < 0 ? 1 : board->cost[winner])) &&
            sp_waits_turn(&board->waits, board->sim, dut, &board->grant));
}

static void take_ownership(sp_scoreboard *board)
{
    uint32_t inputs = board->binding->dut->inputs;
    board->owners = sp_matrix_inputs(&board->grant, inputs);
    sp_matrix_copy(&board->owned, &board->grant, inputs);
}

static bool judge_disabled(sp_scoreboard *board, const sp_matrix *request)
{
    sp_matrix_clear(&board->expected, board->binding->dut->inputs);
    board->ungranted_run = 0;
    return sp_scoreboard_read(board, request, &board->grant) &&
           compare_grants(board, &board->expected, SP_CHECK_LEGAL, "the enable is low");
}

static bool judge_owned(sp_scoreboard *board, const sp_offer *due, const sp_offer *now)
{
    const sp_dut *dut = board->binding->dut;
    const sp_matrix *request = &due->step.request;
    int owner = (int)sp_lowest_bit(board->owners);
    sp_matrix_copy(&board->expected, &board->owned, dut->inputs);
    if (due->enabled ? !sp_scoreboard_read(board, request, &board->grant)
                     : !judge_disabled(board, request))
        return false;
    bool is_silent = dut->last && !(request->row[owner] && now->step.request.row[owner]);
    if (!(is_silent && winner_of(&board->grant, dut->inputs) < 0) &&
        !compare_grants(board, &board->expected, dut->acknowledge ? SP_CHECK_LEGAL : SP_CHECK_HOLD,
                        dut->acknowledge ? "the standing grant was not acknowledged"
                        : dut->last      ? "the owner's last transfer is still to come"
                                         : "the owner still requests"))
        return false;
    if (!due->enabled && !dut->last) {
        board->may_keep = board->owners;
        board->owners = board->released = 0;
        owner = -1;
    }
    return (!due->enabled && owner < 0) ||
           sp_scoreboard_side_outputs(board, due, now, request, &owner);
}

/* Judges a cycle in which no one owns the grant. `choice` becomes the input that was chosen. */
static bool judge_arbitration(sp_scoreboard *board, const sp_offer *due, const sp_matrix *request,
                              bool moves, int *choice)
{
    const sp_dut *dut = board->binding->dut;
    bool has_reference = dut->reference.algorithm != SP_NO_REFERENCE;
    bool is_asked = sp_matrix_inputs(request, dut->inputs);
    bool may_skip = dut->protocol.gap && is_asked;
    if (has_reference)
        sp_reference_match(&board->reference, request, moves && !may_skip, &board->expected);
    if (!due->enabled) {
        *choice = has_reference && !dut->protocol.gap ? winner_of(&board->expected, dut->inputs)
                                                      : *choice;
        return judge_disabled(board, &due->step.request);
    }
    if (!sp_scoreboard_read(board, &due->step.request, &board->grant))
        return false;
    int winner = winner_of(&board->grant, dut->inputs);
    if (*choice >= 0 && winner != *choice)
        return sp_sim_fail(board->sim, SP_CHECK_HOLD,
                           "input %d was chosen as the stall began, and has lost the grant",
                           *choice);
    if (may_skip && winner < 0)
        return check_work(board, due, request);
    if (board->is_locked && winner >= 0 && !request->row[winner] && due->step.request.row[winner])
        return sp_sim_fail(board->sim, SP_CHECK_HOLD,
                           "input %d is granted, but it began to request during a stall, when the "
                           "choice is locked",
                           winner);
    if (has_reference && moves && may_skip)
        sp_reference_match(&board->reference, request, true, &board->expected);
    if (has_reference ? !compare_grants(board, &board->expected, SP_CHECK_LOCKSTEP, NULL)
                      : !sp_check_legal(board->sim, dut->inputs, request, &board->grant))
        return false;
    if (dut->properties.maximal &&
        !sp_check_maximal(board->sim, dut->inputs, request, &board->grant))
        return false;
    if (is_asked && winner < 0)
        return check_work(board, due, request);
    board->ungranted_run = 0;
    *choice = winner;
    sp_candidate_references_observe(&board->candidates, request, moves, &board->grant);
    return !moves || !is_asked || check_turn(board, request);
}

/* An input that is parked on, or whose grant was disabled, may go on as the owner. */
static bool resume_ownership(sp_scoreboard *board, const sp_offer *due)
{
    const sp_dut *dut = board->binding->dut;
    const sp_matrix *request = &due->step.request;
    uint64_t keeper = board->may_keep & sp_matrix_inputs(request, dut->inputs);
    board->may_keep = due->enabled ? 0 : keeper;
    if (!keeper || !due->enabled)
        return true;
    if (dut->reference.algorithm != SP_NO_REFERENCE)
        sp_reference_match(&board->reference, request, false, &board->expected);
    if (!sp_scoreboard_read(board, request, &board->grant))
        return false;
    /* If the reference would choose it anyway, the cycle is judged as an arbitration. */
    bool is_chosen = dut->reference.algorithm != SP_NO_REFERENCE &&
                     sp_matrix_inputs(&board->expected, dut->inputs) == keeper;
    if (sp_matrix_inputs(&board->grant, dut->inputs) == keeper && !is_chosen) {
        take_ownership(board);
        sp_matrix_clear(&board->waits.steady, dut->inputs);
    }
    return true;
}

static bool note_parking(sp_scoreboard *board)
{
    sp_matrix shown;
    if (!sp_binding_read_grant(board->binding, board->sim, &board->expected, &shown))
        return false;
    board->may_keep = sp_matrix_inputs(&shown, board->binding->dut->inputs);
    return true;
}

static bool judge_free(sp_scoreboard *board, const sp_offer *due, const sp_offer *now,
                       const sp_matrix *request)
{
    const sp_dut *dut = board->binding->dut;
    bool is_asked = sp_matrix_inputs(request, dut->inputs);
    /* A grant that waits for its acknowledge, or is registered and waits for its last transfer, is
     * decided when it first shows. */
    bool moves = due->enabled && (due->moves || dut->acknowledge || (dut->last && dut->latency));
    int choice = board->is_locked ? board->locked_choice : -1;
    for (uint32_t i = 0; dut->weights.cost && i < dut->inputs; i++)
        board->cost[i] = sp_driver_cost(board->driver, due, i);
    if (!judge_arbitration(board, due, request, moves, &choice))
        return false;
    if (!(board->may_keep && !due->enabled) &&
        !sp_scoreboard_side_outputs(board, due, now, request, &choice))
        return false;

    if (moves && (dut->acknowledge || dut->last || dut->protocol.until_release))
        take_ownership(board);
    board->is_locked =
        dut->protocol.locked && !moves && is_asked && (choice >= 0 || !dut->protocol.gap);
    board->locked_choice = choice;
    if (board->is_locked)
        sp_matrix_copy(&board->locked_request, request, dut->inputs);
    return is_asked || !dut->protocol.until_release ||
           dut->protocol.without_request != SP_UNREQUESTED_PARKED || note_parking(board);
}

bool sp_scoreboard_result(sp_scoreboard *board, const sp_offer *due, const sp_offer *now)
{
    const sp_dut *dut = board->binding->dut;
    const sp_matrix *request = board->is_locked ? &board->locked_request : &due->step.request;
    board->sim->result->compared++;
    if (dut->protocol.until_release) {
        uint64_t requesters = sp_matrix_inputs(request, dut->inputs);
        uint64_t released = board->owners & ~requesters;
        board->released = !requesters ? 0 : released ? released : board->released;
        board->owners &= requesters;
    }
    if (board->may_keep && !resume_ownership(board, due))
        return false;
    if (dut->reference.algorithm == SP_NO_REFERENCE || board->waits.limit ||
        sp_has_wait_target(dut))
        sp_waits_note(&board->waits, dut, request, board->released);
    return (board->owners ? judge_owned(board, due, now) : judge_free(board, due, now, request)) &&
           sp_scoreboard_follow_reset(board, due);
}

uint64_t sp_scoreboard_strobes(sp_scoreboard *board, const sp_offer *due, const sp_offer *now,
                               sp_matrix *served)
{
    const sp_dut *dut = board->binding->dut;
    bool ends_by_strobe = dut->acknowledge || dut->last;
    uint64_t transferred =
        (ends_by_strobe ? now : due)->moves ? sp_matrix_inputs(&board->grant, dut->inputs) : 0;
    if (dut->last)
        transferred &= sp_matrix_inputs(&now->step.request, dut->inputs);
    uint64_t finished = dut->last ? transferred & now->last : transferred;
    /* An input that released the grant is a steady rival only until the next owner's turn ends. */
    if (ends_by_strobe && finished)
        board->owners = board->released = 0;
    for (uint32_t i = 0; i < dut->inputs; i++)
        served->row[i] = finished >> i & 1 ? board->grant.row[i] : 0;
    return transferred;
}

bool sp_scoreboard_overtaken(sp_scoreboard *board, const sp_offer *due)
{
    uint32_t inputs = board->binding->dut->inputs;
    sp_matrix grant;
    sp_matrix_clear(&board->expected, inputs);
    return sp_scoreboard_read(board, &due->step.request, &grant) &&
           sp_check_legal(board->sim, inputs, &due->step.request, &grant);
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
