/* Runs a fabric in which RTL makes the matchings of one switch, and compares it with a run of the
 * model alone. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cosim/agents/rtl_proxy.h"
#include "cosim/dut.h"
#include "cosim/job.h"
#include "cosim/regression/own.h"
#include "cosim/scoreboard/arbiter_reference.h"
#include "model/engine/ports.h"
#include "scenario/network/network.h"

typedef struct {
    sp_arbiter_config wanted; /* the arbiter that the switch is configured with */
    sp_dut own;
    sp_toolchain tools;
    sp_job job;
    sp_design design;
    sp_binding binding;
    sp_remote *remote;
    sp_arbiter model;
    uint64_t matchings;
    bool was_asked;
    char difference[1024]; /* describes the first difference */
} trial;

static bool find_switch(const sp_scenario *scenario, const char *name, sp_arbiter_config *wanted,
                        sp_error *error)
{
    if (scenario->system != SP_FABRIC)
        return sp_fail(error, "fabric: missing; RTL makes the matchings of a fabric's switch");
    sp_network network;
    bool ok = sp_network_build(&network, &scenario->fabric, error);
    uint32_t node = network.hosts;
    while (ok && node < network.nodes && strcmp(network.names[node], name) != 0)
        node++;
    ok = ok && (node < network.nodes ||
                sp_fail(error, "there is no switch '%s'; expected a name such as '%s'", name,
                        network.names[network.nodes - 1]));
    if (ok) {
        const sp_switch_config *design = network.designs[node - network.hosts];
        *wanted = (sp_arbiter_config){sp_port_count(&network, node), design->max_iterations,
                                      design->algorithm, .pointer_update = design->pointer_update};
    }
    sp_network_free(&network);
    return ok;
}

/* Spare ports never request, so they change no matching, except that they lengthen a wavefront's
 * rotation. */
static bool is_alike(const sp_dut *dut, const sp_arbiter_config *wanted)
{
    const sp_reference_config *own = &dut->reference;
    if (own->descending || own->first.value)
        return false;
    if (wanted->algorithm == SP_WAVEFRONT)
        return own->algorithm == SP_REFERENCE_WAVEFRONT && dut->inputs == wanted->ports &&
               dut->outputs == wanted->ports;
    if (own->iterations != wanted->iterations)
        return false;
    if (wanted->algorithm == SP_RRM)
        return own->algorithm == SP_REFERENCE_RRM;
    return wanted->algorithm == SP_ISLIP && own->algorithm == SP_REFERENCE_ISLIP &&
           (own->pointer_update == wanted->pointer_update || own->iterations == 1);
}

static bool check_fit(const sp_dut *dut, const sp_arbiter_config *wanted, const char *name,
                      sp_error *error)
{
    if (dut->kind != SP_DUT_ARBITER || dut->inputs < wanted->ports || dut->outputs < wanted->ports)
        return sp_dut_fail(dut, "dut.inputs", error,
                           "expected an arbiter of at least %u inputs and outputs, for '%s'",
                           wanted->ports, name);
    if (dut->reference.algorithm == SP_NO_REFERENCE || is_alike(dut, wanted))
        return true;
    char own[128] = "";
    sp_reference_describe(&dut->reference, own, sizeof own);
    return sp_dut_fail(dut, "reference", error,
                       "'%s' runs %s on %u ports, with %u iterations and pointer_update %s, and "
                       "the RTL is %s; expected the same, or a DUT file with no reference",
                       name, sp_algorithm_names[wanted->algorithm], wanted->ports,
                       wanted->iterations, sp_pointer_update_names[wanted->pointer_update], own);
}

static bool start(trial *self, const char *name, const sp_dut *dut, const sp_cosim_options *options,
                  sp_verdicts *verdicts, sp_error *error)
{
    const sp_arbiter_config *wanted = &self->wanted;
    if (wanted->ports > SP_DUT_MOST_PORTS)
        return sp_fail(error, "'%s' has %u ports in use; expected at most %d for RTL", name,
                       wanted->ports, SP_DUT_MOST_PORTS);
    sp_own_case ours = {SP_DUT_ARBITER, wanted->ports, wanted->iterations, wanted->pointer_update};
    if (!dut && !sp_own_dut(&ours, &self->own, error))
        return false;
    dut = dut ? dut : &self->own;
    if (!check_fit(dut, wanted, name, error) || !sp_arbiter_init(&self->model, wanted, error) ||
        !sp_toolchain_find(&self->tools, error) ||
        !sp_job_init(&self->job, dut, options, &self->tools, verdicts, error) ||
        !sp_job_build(&self->job, &self->design, error) ||
        !sp_bind(&self->binding, dut, &self->design.pins, error))
        return false;
    self->remote = sp_rtl_proxy_open(&self->binding, sp_job_plan(&self->job, &self->design), error);
    return self->remote;
}

/* The model's arbiter gets the same requests as the design, up to their first difference. */
static void compare(trial *self, const sp_requests *requests, const sp_matrix *asked,
                    const sp_matrix *granted)
{
    uint32_t ports = self->wanted.ports;
    sp_matching matching = {0};
    sp_matrix expected = {0};
    sp_arbiter_match(&self->model, requests, &matching);
    for (uint32_t k = 0; k < matching.size; k++)
        expected.row[matching.input[k]] = sp_bit(matching.output[k]);
    if (memcmp(&expected, granted, sizeof expected) == 0)
        return;
    SP_PRINT(self->difference, "; matching %" PRIu64 " is the first to differ: requests ",
             self->matchings);
    sp_matrix_print(asked, ports, self->difference, sizeof self->difference);
    SP_APPEND(self->difference, ", the RTL grants ");
    sp_matrix_print(granted, ports, self->difference, sizeof self->difference);
    SP_APPEND(self->difference, ", the model ");
    sp_matrix_print(&expected, ports, self->difference, sizeof self->difference);
}

/* The fabric itself checks that the pairs are a matching of the requests. */
static bool match(void *context, const sp_requests *requests, sp_matching *matching,
                  sp_error *error)
{
    trial *self = context;
    sp_matrix asked = {0};
    SP_FOR_EACH_BIT (output, requests->outputs.word[0])
        SP_FOR_EACH_BIT (input, requests->requesters[output].word[0] & requests->inputs.word[0])
            asked.row[input] |= sp_bit(output);
    sp_matrix granted = asked;
    self->was_asked = true;
    if (!sp_rtl_proxy_match(self->remote, &granted, error))
        return false;
    if (!self->difference[0])
        compare(self, requests, &asked, &granted);
    self->matchings++;
    for (uint32_t input = 0; input < self->job.dut->inputs; input++)
        SP_FOR_EACH_BIT (output, granted.row[input]) {
            if (matching->size == SP_MAX_PORTS)
                return true;
            matching->input[matching->size] = (uint8_t)input;
            matching->output[matching->size++] = (uint8_t)output;
        }
    return true;
}

static void judge(trial *self, const char *name, const sp_metrics *model, const sp_metrics *mixed)
{
    bool is_same = strcmp(model->digest, mixed->digest) == 0 && !self->difference[0];
    bool has_reference = self->job.dut->reference.algorithm != SP_NO_REFERENCE;
    sp_outcome outcome = !self->matchings ? SP_INCONCLUSIVE
                         : is_same        ? SP_PASS
                         : has_reference  ? SP_FAIL
                                          : SP_INCONCLUSIVE;
    sp_job_verdict(&self->job, SP_CHECK_FABRIC, outcome, (sp_real){0}, (sp_real){0},
                   "%sthe RTL made %" PRIu64 " matchings of '%s', and the digest is %s; with the "
                   "model's arbiter, %s%s",
                   !is_same && !has_reference ? "the DUT names no reference, so it may differ: "
                                              : "",
                   self->matchings, name, mixed->digest, model->digest, self->difference);
    sp_job_count(&self->job, "rtl_matchings", self->matchings);
    sp_job_text(&self->job, "model_digest", model->digest);
}

/* The model alone has already run this fabric, so any failure after the design's first call is the
 * design's. */
static bool run_both(trial *self, const sp_scenario *scenario, const char *name, uint32_t threads,
                     sp_metrics *metrics, sp_error *error)
{
    sp_metrics model;
    sp_run_options options = {.threads = threads};
    if (!sp_run_with(scenario, &options, &model, error))
        return false;
    options.arbiter = &(sp_outside_arbiter){name, match, self};
    bool has_ended = sp_run_with(scenario, &options, metrics, error);
    if (has_ended)
        judge(self, name, &model, metrics);
    if (has_ended || !self->was_asked) {
        sp_metrics_free(&model);
        return has_ended;
    }
    sp_job_verdict(&self->job, SP_CHECK_FABRIC, SP_FAIL, (sp_real){0}, (sp_real){0},
                   "%s%s; the figures are the all-model run's", error->message, self->difference);
    *metrics = model;
    return true;
}

bool sp_cosim_fabric(const sp_scenario *scenario, const char *switch_name, const sp_dut *dut,
                     const sp_cosim_options *options, sp_metrics *metrics, sp_verdicts *verdicts,
                     sp_error *error)
{
    *metrics = (sp_metrics){0};
    if (dut && dut->next_set)
        return sp_fail(
            error,
            "%s: a switch of a fabric has one size; expected parameter_set: NUMBER in the file",
            dut->path);
    sp_error reason = {"out of memory"};
    trial *self = calloc(1, sizeof *self);
    bool ok = self && sp_scenario_check_runnable(scenario, &reason) &&
              find_switch(scenario, switch_name, &self->wanted, &reason) &&
              start(self, switch_name, dut, options, verdicts, &reason) &&
              run_both(self, scenario, switch_name, options->threads, metrics, &reason);
    if (self) {
        sp_remote_close(self->remote);
        sp_dut_free(&self->own);
    }
    free(self);
    return ok || sp_fail(error, "%s", reason.message);
}
