#include "cosim/scoreboard/arbiter_reference.h"

#include "base/text.h"
#include "formats/project/dut.h"
#include "model/engine/ports.h"

#include <string.h>

enum { MOST_CANDIDATE_ITERATIONS = 8 };

void sp_reference_init(sp_reference *reference, const sp_reference_config *config, uint32_t inputs,
                       uint32_t outputs)
{
    static const sp_algorithm underneath[] = {
        [SP_REFERENCE_ISLIP] = SP_ISLIP,         [SP_REFERENCE_RRM] = SP_RRM,
        [SP_REFERENCE_ROUND_ROBIN] = SP_ISLIP,   [SP_REFERENCE_FIXED_PRIORITY] = SP_ISLIP,
        [SP_REFERENCE_WAVEFRONT] = SP_WAVEFRONT, [SP_REFERENCE_ROTATING_WAVEFRONT] = SP_WAVEFRONT,
        [SP_REFERENCE_INPUT_FIRST] = SP_ISLIP};
    sp_arbiter_config square = {.ports = inputs > outputs ? inputs : outputs,
                                .iterations = config->iterations ? config->iterations : 1,
                                .algorithm = underneath[config->algorithm],
                                .pointer_update = config->pointer_update};
    *reference = (sp_reference){.config = *config, .inputs = inputs, .outputs = outputs};
    sp_arbiter_init(&reference->arbiter, &square, NULL);
    sp_arbiter_use_plain_code(&reference->arbiter);
    sp_reference_reset(reference);
}

static uint32_t mirrored(const sp_reference *reference, uint64_t port, uint32_t count)
{
    return reference->config.descending ? count - 1 - (uint32_t)port : (uint32_t)port;
}

static uint8_t first_of(const sp_reference *reference, uint32_t count)
{
    sp_count first = reference->config.first;
    return (uint8_t)(first.known && first.value < count ? mirrored(reference, first.value, count)
                                                        : 0);
}

void sp_reference_reset(sp_reference *reference)
{
    sp_arbiter *arbiter = &reference->arbiter;
    uint8_t input = first_of(reference, reference->inputs);
    uint8_t output = first_of(reference, reference->outputs);
    bool transposed = reference->config.algorithm == SP_REFERENCE_INPUT_FIRST;
    sp_arbiter_reset(arbiter);
    memset(arbiter->grant_pointer, transposed ? output : input, arbiter->config.ports);
    memset(arbiter->accept_pointer, transposed ? input : output, arbiter->config.ports);
    arbiter->diagonal =
        arbiter->config.algorithm == SP_WAVEFRONT ? first_of(reference, arbiter->config.ports) : 0;
    reference->service = (sp_service_state){.pointer = input};
    for (uint32_t p = 0; p < reference->inputs; p++)
        reference->service.order[p] = (uint8_t)((input + p) % reference->inputs);
}

/* An input-first allocator is iSLIP with the roles of inputs and outputs exchanged. */
static void decide(const sp_reference *reference, sp_arbiter *arbiter, const sp_matrix *request,
                   sp_matrix *grant)
{
    uint32_t inputs = reference->inputs;
    uint32_t outputs = reference->outputs;
    uint32_t ports = arbiter->config.ports;
    bool transposed = reference->config.algorithm == SP_REFERENCE_INPUT_FIRST;
    sp_ports rows[SP_DUT_MOST_PORTS];
    int partner[SP_DUT_MOST_PORTS];

    memset(rows, 0, ports * sizeof *rows);
    for (uint32_t i = 0; i < inputs; i++) {
        uint32_t input = mirrored(reference, i, inputs);
        uint64_t row = reference->config.descending ? 0 : request->row[i];
        SP_FOR_EACH_BIT (j, request->row[i] & ~row)
            row |= sp_bit(outputs - 1 - j);
        SP_FOR_EACH_BIT (j, transposed ? row : 0)
            rows[j].word[0] |= sp_bit(input);
        if (!transposed)
            rows[input].word[0] = row;
    }
    sp_arbiter_match_rows(arbiter, rows, partner);
    sp_matrix_clear(grant, inputs);
    for (uint32_t p = 0; p < ports; p++) {
        if (partner[p] >= 0)
            grant->row[mirrored(reference, transposed ? (uint32_t)partner[p] : p, inputs)] =
                sp_bit(mirrored(reference, transposed ? p : (uint32_t)partner[p], outputs));
    }
}

static void serve(sp_reference *reference, const sp_matrix *request, bool update, sp_matrix *grant)
{
    uint32_t inputs = reference->inputs;
    sp_service_state state = reference->service;
    uint64_t requests = 0;
    for (uint32_t i = 0; i < inputs; i++)
        requests |= request->row[i] << mirrored(reference, i, inputs);
    sp_matrix_clear(grant, inputs);
    if (requests)
        grant->row[mirrored(reference, sp_reference_serve(reference, &state, requests), inputs)] =
            1;
    if (update)
        reference->service = state;
}

void sp_reference_match(sp_reference *reference, const sp_matrix *request, bool update,
                        sp_matrix *grant)
{
    sp_arbiter *arbiter = &reference->arbiter;
    if (reference->config.algorithm == SP_REFERENCE_LEAST_RECENTLY_SERVED ||
        sp_reference_is_weighted(reference->config.algorithm)) {
        serve(reference, request, update, grant);
        return;
    }
    if (!update || reference->config.algorithm == SP_REFERENCE_FIXED_PRIORITY) {
        sp_arbiter copy = *arbiter;
        decide(reference, &copy, request, grant);
        return;
    }
    uint32_t diagonal = arbiter->diagonal;
    decide(reference, arbiter, request, grant);
    if (reference->config.algorithm == SP_REFERENCE_ROTATING_WAVEFRONT)
        arbiter->diagonal = sp_port_after(diagonal, arbiter->config.ports);
}

/* Where the reference points at a port that the design lacks, the design's pointer has wrapped. */
static uint32_t as_seen(const sp_reference *reference, uint32_t pointer, uint32_t count)
{
    return mirrored(reference, pointer < count ? pointer : 0, count);
}

uint32_t sp_reference_grant_pointer(const sp_reference *reference, uint32_t output)
{
    uint32_t at = mirrored(reference, output, reference->outputs);
    return as_seen(reference, reference->arbiter.grant_pointer[at], reference->inputs);
}

uint32_t sp_reference_accept_pointer(const sp_reference *reference, uint32_t input)
{
    uint32_t at = mirrored(reference, input, reference->inputs);
    return as_seen(reference, reference->arbiter.accept_pointer[at], reference->outputs);
}

void sp_reference_describe(const sp_reference_config *config, char *text, size_t size)
{
    sp_append(text, size, "%s", sp_reference_names[config->algorithm]);
    if (sp_reference_iterates(config->algorithm))
        sp_append(text, size, ", %u iteration%s", config->iterations,
                  config->iterations == 1 ? "" : "s");
    if (config->algorithm == SP_REFERENCE_ISLIP && config->iterations > 1)
        sp_append(text, size, ", pointer_update %s",
                  sp_pointer_update_names[config->pointer_update]);
    if (config->descending)
        sp_append(text, size, ", descending");
    if (config->first.known)
        sp_append(text, size, ", first %u", (uint32_t)config->first.value);
}

static void candidate(sp_candidate_references *candidates, sp_reference_config config,
                      uint32_t inputs, uint32_t outputs)
{
    sp_reference_init(&candidates->candidate[candidates->count++], &config, inputs, outputs);
    config.descending = true;
    sp_reference_init(&candidates->candidate[candidates->count++], &config, inputs, outputs);
}

void sp_candidate_references_init(sp_candidate_references *candidates, uint32_t inputs,
                                  uint32_t outputs)
{
    uint32_t useful = inputs < outputs ? inputs : outputs; /* more iterations add nothing */
    candidates->count = 0;
    candidates->has_begun = false;
    static const sp_reference_algorithm algorithms[] = {SP_REFERENCE_ISLIP,
                                                        SP_REFERENCE_RRM,
                                                        SP_REFERENCE_ROUND_ROBIN,
                                                        SP_REFERENCE_FIXED_PRIORITY,
                                                        SP_REFERENCE_WAVEFRONT,
                                                        SP_REFERENCE_ROTATING_WAVEFRONT,
                                                        SP_REFERENCE_LEAST_RECENTLY_SERVED,
                                                        SP_REFERENCE_INPUT_FIRST};
    for (size_t i = 0; i < SP_LENGTH(algorithms); i++) {
        sp_reference_algorithm algorithm = algorithms[i];
        bool applies = algorithm == SP_REFERENCE_FIXED_PRIORITY ||
                       (algorithm == SP_REFERENCE_ROUND_ROBIN ||
                        algorithm == SP_REFERENCE_LEAST_RECENTLY_SERVED) == (outputs == 1);
        if (applies)
            candidate(candidates, (sp_reference_config){.algorithm = algorithm, .iterations = 1},
                      inputs, outputs);
    }
    for (uint32_t k = 2; k <= useful;
         k = k < MOST_CANDIDATE_ITERATIONS || k == useful ? k + 1 : useful) {
        sp_reference_config config = {.algorithm = SP_REFERENCE_ISLIP, .iterations = k};
        candidate(candidates, config, inputs, outputs);
        config.pointer_update = SP_EVERY_ITERATION;
        candidate(candidates, config, inputs, outputs);
        if (k == 2 || k == useful)
            candidate(candidates,
                      (sp_reference_config){.algorithm = SP_REFERENCE_INPUT_FIRST, .iterations = k},
                      inputs, outputs);
    }
}

void sp_candidate_references_add_weighted(sp_candidate_references *candidates, uint32_t inputs,
                                          const uint32_t *weight, const uint32_t *cost)
{
    sp_reference_config config = {.algorithm = cost ? SP_REFERENCE_DEFICIT_ROUND_ROBIN
                                                    : SP_REFERENCE_WEIGHTED_ROUND_ROBIN,
                                  .iterations = 1};
    uint32_t before = candidates->count;
    candidate(candidates, config, inputs, 1);
    for (uint32_t s = before; s < candidates->count; s++) {
        candidates->candidate[s].weight = weight;
        candidates->candidate[s].cost = cost;
    }
}

/* If all inputs ask for one output at first, the winner tells where the pointer starts. */
static void infer_first(sp_reference *candidate, const sp_matrix *request, const sp_matrix *grant)
{
    uint32_t inputs = candidate->inputs;
    uint64_t winner = sp_matrix_inputs(grant, inputs);
    if (candidate->outputs > 1 || !winner || winner == sp_bit(mirrored(candidate, 0, inputs)) ||
        sp_matrix_inputs(request, inputs) != sp_low_bits(inputs))
        return;
    candidate->config.first = sp_count_of(sp_lowest_bit(winner));
    sp_reference_reset(candidate);
}

void sp_candidate_references_reset(sp_candidate_references *candidates)
{
    for (uint32_t s = 0; s < candidates->count; s++)
        sp_reference_reset(&candidates->candidate[s]);
}

void sp_candidate_references_observe(sp_candidate_references *candidates, const sp_matrix *request,
                                     bool update, const sp_matrix *grant)
{
    uint32_t kept = 0;
    for (uint32_t s = 0; s < candidates->count; s++) {
        sp_reference *candidate = &candidates->candidate[s];
        sp_matrix expected;
        if (!candidates->has_begun)
            infer_first(candidate, request, grant);
        sp_reference_match(candidate, request, update, &expected);
        if (memcmp(expected.row, grant->row, candidate->inputs * sizeof *grant->row) != 0)
            continue;
        if (kept != s)
            candidates->candidate[kept] = *candidate;
        kept++;
    }
    candidates->count = kept;
    candidates->has_begun = true;
}

bool sp_candidate_references_has(const sp_candidate_references *candidates,
                                 sp_reference_algorithm algorithm)
{
    for (uint32_t s = 0; s < candidates->count; s++) {
        if (candidates->candidate[s].config.algorithm == algorithm)
            return true;
    }
    return false;
}
