/* The proofs of an arbiter, without a bound on time. None counts unless every input can be served,
 * and some grant can be contended. */
#include "cosim/formal/model.h"
#include "cosim/scoreboard/arbiter_properties.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    /* Our larger sizes are left to the lockstep: at 8 ports the proof does not end in minutes. */
    MOST_PORTS_FOR_OUR_POINTERS = 5,
    MOST_QUEUE_DEPTH = 64,
    SECONDS_FOR_A_DEFAULT_BOUND = 10,
};

static const char CHOICE_CHANGES[] = "the choice changes during a stall";

/* The outputs of arbiter_properties.sv that must never rise. */
static const struct {
    sp_rtl_check check;
    const char *output, *fault;
} RULES[] = {
    {SP_CHECK_PROOF_LEGAL, "clash_o", "an input or an output is granted twice at once"},
    {SP_CHECK_PROOF_LEGAL, "no_such_port_o", "the grant is the number of no port"},
    {SP_CHECK_PROOF_LEGAL, "unrequested_o", "there is a grant without a request"},
    {SP_CHECK_PROOF_LEGAL, "disabled_o", "there is a grant while the enable is low"},
    {SP_CHECK_PROOF_PROGRESS, "no_grant_o",
     "there is a request and no grant. If the design never grants, check the reset's polarity, the "
     "ties and the latency"},
    {SP_CHECK_PROOF_PROGRESS, "hangs_o", "a request waits, and the design gives no result"},
    {SP_CHECK_PROOF_PROTOCOL, "not_held_o", "the winner loses a grant that it must keep"},
    {SP_CHECK_PROOF_PROTOCOL, "not_locked_o", CHOICE_CHANGES},
    {SP_CHECK_PROOF_PROTOCOL, "stray_result_o", "a result comes that no request is owed"},
    {SP_CHECK_PROOF_PROTOCOL, "result_changed_o", "a result changes before it is taken"},
    {SP_CHECK_PROOF_PROTOCOL, "wrong_valid_o", "valid does not say whether there is a winner"},
    {SP_CHECK_PROOF_PROTOCOL, "wrong_index_o", "the index is not the winner's"},
    {SP_CHECK_PROOF_PROTOCOL, "wrong_data_o", "the data is not the winner's"},
    {SP_CHECK_PROOF_PROTOCOL, "loud_in_reset_o", "a grant or a valid is high in a reset"},
    {SP_CHECK_PROOF_MAXIMAL, "idle_pair_o", "a request has both its ports idle"},
    {SP_CHECK_PROOF_POINTERS, "other_grant_o", "the grant is not the reference's"},
    {SP_CHECK_PROOF_POINTERS, "other_pointer_o", "a pointer is not the reference's"},
    {SP_CHECK_PROOF_FAIR, "unfair_o", "one of k steady rivals gets no grant in k turns"},
    {SP_CHECK_PROOF_WAIT, "starved_o", "a request is passed over in every turn of its bound"}};

typedef struct {
    sp_rtl_check check;
    const char *claim;
    const char *cover;   /* an output that must be able to rise too, or NULL */
    const char *excuse;  /* an output without which a disproof does not count, or NULL */
    bool is_best_effort; /* no answer in a short time is no verdict against the design */
} proof;

typedef struct {
    sp_proof_model *model;
    sp_rtl_check check;
    const char *fault;
} diagnosis;

static void note_fault(void *context, uint32_t cycle, sp_values values)
{
    diagnosis *self = context;
    (void)cycle;
    for (size_t r = 0; !self->fault && r < SP_LENGTH(RULES); r++) {
        if (RULES[r].check == self->check &&
            sp_value(values, sp_monitor_bit(self->model, RULES[r].output, 0)))
            self->fault = RULES[r].fault;
    }
}

static bool ask(sp_proof_model *model, const char *output, uint32_t bit, sp_answer *answer,
                sp_error *error)
{
    sp_query query = {.target = sp_monitor_bit(model, output, bit)};
    bool ok = sp_proof_decide(model, &query, error);
    *answer = query.answer;
    sp_witness_free(&query.trace);
    return ok;
}

static void skip(sp_proof_model *model, sp_rtl_check check, const char *why, const char *detail)
{
    sp_job_verdict(model->formal.job, check, SP_NOT_RUN, (sp_real){0}, (sp_real){0}, "%s%s", why,
                   detail);
}

static bool prove(sp_proof_model *model, proof wanted, const char *vacuous, sp_error *error)
{
    sp_query query = {.seconds = wanted.is_best_effort ? SECONDS_FOR_A_DEFAULT_BOUND : 0,
                      .wants_shortest = true};
    for (size_t r = 0; r < SP_LENGTH(RULES); r++) {
        if (RULES[r].check == wanted.check)
            query.target = sp_aig_or(&model->circuit.aig, query.target,
                                     sp_monitor_bit(model, RULES[r].output, 0));
    }
    diagnosis found = {model, wanted.check, NULL};
    sp_answer other = SP_CAN_RISE;
    bool ok = sp_proof_decide(model, &query, error);
    bool disproved = query.answer == SP_CAN_RISE;
    const char *output = disproved ? wanted.excuse : query.answer ? wanted.cover : NULL;
    ok = ok && (!output || ask(model, output, 0, &other, error)) &&
         (!disproved || sp_witness_play(&model->circuit.aig, &query.trace, note_fault, &found) ||
          sp_fail(error, "out of memory"));
    char fault[SP_MESSAGE_SIZE / 4];
    SP_PRINT(fault, "%s", found.fault ? found.fault : wanted.claim);
    if (found.fault == CHOICE_CHANGES && !model->binding.dut->protocol.locked_is_stated &&
        sp_binding_is_locked(&model->binding))
        SP_APPEND(fault,
                  ". If the design is meant to choose anew, write `dut.grant.locked: false`");
    if (!*vacuous && other != SP_CAN_RISE)
        vacuous = "its cover was not reached";

    if (ok && disproved && other == SP_NEVER_RISES)
        skip(model, wanted.check, "shares are not equal, and the file does not claim it. ",
             "As in a rotating wavefront, every request is served within one turn for each port");
    else if (ok && query.answer == SP_UNDECIDED && wanted.is_best_effort)
        skip(model, wanted.check, query.reason,
             " for the default bound of a matrix; properties.max_wait asks for a full proof");
    else if (ok)
        sp_proof_report(model, wanted.check, &query, fault, vacuous);
    sp_witness_free(&query.trace);
    return ok;
}

/* Says why the proofs could be empty, or gives "". */
static bool find_vacuity(sp_proof_model *model, char *why, size_t size, sp_error *error)
{
    uint32_t inputs = model->binding.dut->inputs;
    sp_answer answer = SP_CAN_RISE;
    why[0] = '\0';
    for (uint32_t i = 0; i <= inputs && answer == SP_CAN_RISE; i++) {
        if (!ask(model, i < inputs ? "served_o" : "contended_o", i < inputs ? i : 0, &answer,
                 error))
            return false;
        if (answer == SP_CAN_RISE)
            continue;
        sp_append(why, size, "no run %s ", answer == SP_UNDECIDED ? "was found that" : "ever");
        if (i < inputs)
            sp_append(why, size, "serves input %u", i);
        else
            sp_append(why, size, "has a grant with a rival");
        sp_append(why, size, "; check the reset, the ties and the design's own assumptions");
    }
    return true;
}

/* The monitor must remember as many requests as the design can take before it answers one. */
static sp_formal_step size_queue(sp_proof_model *model, sp_error *error)
{
    for (;;) {
        sp_answer too_short = SP_UNDECIDED;
        if (!ask(model, "queue_too_short_o", 0, &too_short, error))
            return SP_STEP_ERROR;
        if (too_short == SP_NEVER_RISES)
            return SP_STEP_DONE;
        /* A design that loses results would fill any queue, and is disproved with this one. */
        sp_answer loses = SP_UNDECIDED;
        if (!ask(model, "result_changed_o", 0, &loses, error))
            return SP_STEP_ERROR;
        if (loses == SP_CAN_RISE)
            return SP_STEP_DONE;
        if (too_short == SP_UNDECIDED || model->queue_depth == MOST_QUEUE_DEPTH)
            break;
        model->queue_depth *= model->queue_depth < 16 ? 2 : 4;
        sp_formal_step step = sp_proof_build(model, error);
        if (step != SP_STEP_DONE)
            return step;
    }
    sp_job_verdict(model->formal.job, SP_CHECK_PROOF_PROTOCOL, SP_INCONCLUSIVE, (sp_real){0},
                   (sp_real){0},
                   "the design may take more than %u requests before it answers one, and the "
                   "proofs cover only so many",
                   model->queue_depth);
    return SP_STEP_DONE;
}

static bool has_protocol_rules(const sp_binding *binding)
{
    const sp_dut *dut = binding->dut;
    return dut->acknowledge || dut->last || dut->protocol.until_release ||
           sp_binding_is_locked(binding) || dut->handshake.grant_valid || dut->index ||
           dut->data.in || dut->protocol.quiet_in_reset ||
           (dut->valid && dut->encoding == SP_ONE_HOT);
}

static bool is_weighted(const sp_dut *dut)
{
    return dut->weights.values.count || dut->weights.port;
}

/* Weights add twice their sum to the default bound of one output, and a gap doubles it. 0 means
 * that no bound is known. */
static uint64_t wait_limit(const sp_dut *dut)
{
    uint64_t limit = dut->inputs;
    if (dut->properties.max_wait.known || dut->outputs > 1 || !sp_is_held_to_fairness(dut))
        return sp_wait_limit(dut);
    if (dut->weights.cost || (dut->weights.port && !dut->weights.values.count))
        return 0;
    for (size_t i = 0; i < dut->weights.values.count; i++)
        limit += 2 * (uint64_t)dut->weights.values.items[i];
    return dut->protocol.gap ? 2 * limit : limit;
}

static bool prove_fairness(sp_proof_model *model, const char *vacuous, sp_error *error)
{
    const sp_dut *dut = model->binding.dut;
    bool is_matrix = dut->outputs > 1;
    char claim[SP_NAME_BYTES];
    proof shares = {SP_CHECK_PROOF_FAIR, "",
                    .excuse = is_matrix && !dut->properties.fair_is_stated ? "beyond_a_rotation_o"
                                                                           : NULL};
    proof wait = {SP_CHECK_PROOF_WAIT, claim, "long_wait_o",
                  .is_best_effort = is_matrix && !dut->properties.max_wait.known};
    SP_PRINT(claim, "within %" PRIu64 " turn%s%s", model->wait_limit,
             model->wait_limit == 1 ? "" : "s",
             model->wait_to_cover == model->wait_limit ? ", which is tight" : "");
    /* With a gap alone, the proof of the wait still rules out starvation. */
    bool is_uncovered =
        !model->has_reference && (is_weighted(dut) || (dut->protocol.gap && wait.is_best_effort));
    if (sp_is_held_to_fairness(dut) && is_uncovered)
        sp_job_verdict(model->formal.job, SP_CHECK_PROOF_FAIR, SP_INCONCLUSIVE, (sp_real){0},
                       (sp_real){0},
                       "no proof covers fairness: with weights or a gap, shares are proved only "
                       "through a reference. Add a `reference`, such as {algorithm: %s}",
                       dut->weights.cost  ? "deficit_round_robin"
                       : is_weighted(dut) ? "weighted_round_robin"
                                          : "islip");
    else if (sp_is_held_to_fairness(dut) && (is_weighted(dut) || dut->protocol.gap))
        skip(model, SP_CHECK_PROOF_FAIR,
             "with weights or a gap, shares are proved only through a reference", "");
    else if (sp_is_held_to_fairness(dut) && !prove(model, shares, vacuous, error))
        return false;
    if (sp_is_held_to_fairness(dut) && !model->wait_limit)
        skip(model, SP_CHECK_PROOF_WAIT, "the bound depends on weights or costs that are inputs; ",
             "properties.max_wait gives one");
    return !model->wait_limit || prove(model, wait, vacuous, error);
}

static bool prove_all(sp_proof_model *model, sp_error *error)
{
    const sp_dut *dut = model->binding.dut;
    char vacuous[SP_MESSAGE_SIZE / 4];
    char reference[SP_NAME_BYTES] = "";
    if (model->has_reference)
        SP_PRINT(reference, "equal to %s", sp_reference_names[dut->reference.algorithm]);
    const struct {
        bool applies;
        proof proof;
    } proofs[] = {
        {true, {SP_CHECK_PROOF_LEGAL, .claim = ""}},
        {has_protocol_rules(&model->binding), {SP_CHECK_PROOF_PROTOCOL, .claim = ""}},
        {dut->properties.maximal, {SP_CHECK_PROOF_MAXIMAL, .claim = ""}},
        {dut->path != NULL, {SP_CHECK_PROOF_PROGRESS, .claim = ""}},
        {model->has_reference, {SP_CHECK_PROOF_POINTERS, reference, .cover = "pointer_moved_o"}}};
    bool ok = find_vacuity(model, vacuous, sizeof vacuous, error);
    for (size_t p = 0; ok && p < SP_LENGTH(proofs); p++)
        ok = !proofs[p].applies || prove(model, proofs[p].proof, vacuous, error);
    return ok && prove_fairness(model, vacuous, error) &&
           sp_own_checks_judge(model, vacuous, error);
}

bool sp_prove_arbiter(sp_job *job, sp_error *error)
{
    const sp_dut *dut = job->dut;
    sp_proof_model *model = calloc(1, sizeof *model);
    if (!model)
        return sp_fail(error, "out of memory");
    model->has_reference = dut->reference.algorithm != SP_NO_REFERENCE &&
                           (dut->path || dut->inputs <= MOST_PORTS_FOR_OUR_POINTERS);
    model->queue_depth = 1;
    model->wait_limit = wait_limit(dut);
    /* Our own bounds are tight, so their cover is a wait of the whole bound. */
    model->wait_to_cover = !dut->path || model->wait_limit < 2 ? model->wait_limit
                           : dut->inputs * dut->outputs > 1    ? 2
                                                               : 1;

    sp_formal_step step = sp_proof_open(model, job, error);
    if (step == SP_STEP_DONE)
        step = size_queue(model, error);
    bool ok = step == SP_STEP_DONE ? prove_all(model, error) : step != SP_STEP_ERROR;
    if (ok && step != SP_STEP_DONE)
        sp_job_verdict(job, SP_CHECK_PROOF_LEGAL, SP_INCONCLUSIVE, (sp_real){0}, (sp_real){0},
                       "no proof ran, because Yosys cannot make a model of the design: %s",
                       model->formal.reason);
    sp_proof_close(model);
    free(model);
    return ok;
}
