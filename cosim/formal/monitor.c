/* Elaborates rtl/formal/arbiter_properties.sv for a DUT file, and connects it to the design. */
#include "base/units.h"
#include "cosim/formal/model.h"
#include "model/engine/ports.h"

#include <inttypes.h>
#include <stdlib.h>

static const char *const FILES[] = {"arbiter_timing.sv",      "arbiter_handshake.sv",
                                    "arbiter_environment.sv", "arbiter_fairness.sv",
                                    "arbiter_reference.sv",   "arbiter_equivalence.sv",
                                    "arbiter_properties.sv"};

/* The monitor's port for each role. It has one bit for each input where the role is a strobe. */
static const struct {
    const char *name;
    bool is_strobe, is_flag;
} PORTS[SP_ROLES] = {[SP_ROLE_REQUEST] = {"request_i"},
                     [SP_ROLE_UPDATE] = {"update_i", .is_flag = true},
                     [SP_ROLE_ENABLE] = {"enable_i", .is_flag = true},
                     [SP_ROLE_ACKNOWLEDGE] = {"acknowledge_i", .is_strobe = true},
                     [SP_ROLE_REQUEST_VALID] = {"request_valid_i", .is_flag = true},
                     [SP_ROLE_GRANT_READY] = {"grant_ready_i", .is_flag = true},
                     [SP_ROLE_TAKEN] = {"taken_i", .is_strobe = true},
                     [SP_ROLE_LAST] = {"last_i", .is_strobe = true},
                     [SP_ROLE_CLOCK_ENABLE] = {"clock_enable_i", .is_flag = true},
                     [SP_ROLE_DATA_IN] = {"data_in_i"},
                     [SP_ROLE_WEIGHTS] = {"weights_i"},
                     [SP_ROLE_COST] = {"cost_i"},
                     [SP_ROLE_GRANT] = {"grant_i"},
                     [SP_ROLE_INDEX] = {"index_i"},
                     [SP_ROLE_DATA_OUT] = {"data_out_i"},
                     [SP_ROLE_VALID] = {"valid_i"},
                     [SP_ROLE_REQUEST_READY] = {"request_ready_i", .is_flag = true},
                     [SP_ROLE_GRANT_VALID] = {"grant_valid_i", .is_flag = true},
                     [SP_ROLE_GRANT_POINTER] = {"grant_pointer_i"},
                     [SP_ROLE_ACCEPT_POINTER] = {"accept_pointer_i"}};

sp_literal sp_monitor_bit(sp_proof_model *model, const char *name, uint32_t bit)
{
    return sp_aig_get(&model->circuit.aig, "monitor.%s[%u]", name, bit);
}

uint32_t sp_hang_cycles(const sp_dut *dut)
{
    return 120 + 4 * dut->inputs * dut->outputs;
}

static uint32_t weight_of(const sp_dut *dut, uint32_t input)
{
    return input < dut->weights.values.count ? dut->weights.values.items[input] : 1;
}

/* The width of one field of the monitor's port. */
static uint32_t bits_of(const sp_binding *binding, sp_role role)
{
    uint64_t heaviest = 1;
    for (uint32_t i = 0; role == SP_ROLE_WEIGHTS && i < binding->dut->inputs; i++)
        heaviest = sp_max(heaviest, weight_of(binding->dut, i));
    return sp_bound(binding, role) ? binding->view[role].bits : sp_bits_for(heaviest + 1);
}

static uint32_t first_pointer(const sp_reference_config *reference, uint32_t count)
{
    if (!reference->first.known || reference->first.value >= count)
        return 0;
    return (uint32_t)(reference->descending ? count - 1 - reference->first.value
                                            : reference->first.value);
}

typedef struct {
    const char *name;
    uint64_t value;
} parameter;

enum { PARAMETERS_BYTES = 8192 };

static void append_parameters(char *text, const parameter *parameters, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sp_append(text, PARAMETERS_BYTES, "localparam %s = %" PRIu64 ";\n", parameters[i].name,
                  parameters[i].value);
}

static void append_reference(char *text, const sp_proof_model *model, uint32_t ports)
{
    const sp_dut *dut = model->binding.dut;
    sp_reference_algorithm algorithm = dut->reference.algorithm;
    bool is_wavefront =
        algorithm == SP_REFERENCE_WAVEFRONT || algorithm == SP_REFERENCE_ROTATING_WAVEFRONT;
    const parameter parameters[] = {
        {"HAS_REFERENCE", model->has_reference},
        {"IS_RRM", algorithm == SP_REFERENCE_RRM},
        {"IS_INPUT_FIRST", algorithm == SP_REFERENCE_INPUT_FIRST},
        {"IS_FIXED_PRIORITY", algorithm == SP_REFERENCE_FIXED_PRIORITY},
        {"IS_WAVEFRONT", is_wavefront},
        {"ROTATES", algorithm == SP_REFERENCE_ROTATING_WAVEFRONT},
        {"IS_LEAST_RECENTLY_SERVED", algorithm == SP_REFERENCE_LEAST_RECENTLY_SERVED},
        {"IS_WEIGHTED", algorithm == SP_REFERENCE_WEIGHTED_ROUND_ROBIN},
        {"IS_DEFICIT", algorithm == SP_REFERENCE_DEFICIT_ROUND_ROBIN},
        {"MOST_ROUNDS", SP_MOST_ROUNDS},
        {"ITERATIONS", sp_max(1, sp_min(dut->reference.iterations, ports))},
        {"UPDATE_EVERY_ITERATION", dut->reference.pointer_update == SP_EVERY_ITERATION},
        {"DESCENDING", dut->reference.descending},
        {"FIRST_INPUT", first_pointer(&dut->reference, is_wavefront ? ports : dut->inputs)},
        {"FIRST_OUTPUT", first_pointer(&dut->reference, dut->outputs)}};
    append_parameters(text, parameters, SP_LENGTH(parameters));
}

static bool write_parameters(const sp_proof_model *model, sp_error *error)
{
    const sp_binding *binding = &model->binding;
    const sp_dut *dut = binding->dut;
    uint32_t ports = dut->inputs > dut->outputs ? dut->inputs : dut->outputs;
    bool can_stall = (dut->enable || dut->update || dut->taken) && dut->outputs == 1;
    const parameter parameters[] = {
        {"INPUTS", dut->inputs},
        {"OUTPUTS", dut->outputs},
        {"PAIRS", (uint64_t)dut->inputs * dut->outputs},
        {"PORTS", ports},
        {"PORT_W", sp_max(1, sp_bits_for(ports))},
        {"GRANTS", binding->view[SP_ROLE_GRANT].rows},
        {"GRANT_W", bits_of(binding, SP_ROLE_GRANT)},
        {"INDEX_W", bits_of(binding, SP_ROLE_INDEX)},
        {"DATA_W", bits_of(binding, SP_ROLE_DATA_IN)},
        {"WEIGHT_W", bits_of(binding, SP_ROLE_WEIGHTS)},
        {"COST_W", bits_of(binding, SP_ROLE_COST)},
        {"GRANT_POINTER_W", bits_of(binding, SP_ROLE_GRANT_POINTER)},
        {"ACCEPT_POINTER_W", bits_of(binding, SP_ROLE_ACCEPT_POINTER)},
        {"IS_INDEX", dut->encoding == SP_INDEX},
        {"BY_OUTPUT", sp_indexes_inputs(dut)},
        {"HAS_RESET", sp_bound(binding, SP_ROLE_RESET)},
        {"HAS_VALID", sp_bound(binding, SP_ROLE_VALID)},
        {"HAS_INDEX", sp_bound(binding, SP_ROLE_INDEX)},
        {"HAS_DATA", sp_bound(binding, SP_ROLE_DATA_IN)},
        {"HAS_COST", sp_bound(binding, SP_ROLE_COST)},
        {"HAS_ENABLE", sp_bound(binding, SP_ROLE_ENABLE)},
        {"HAS_UPDATE", sp_bound(binding, SP_ROLE_UPDATE)},
        {"HAS_TAKEN", sp_bound(binding, SP_ROLE_TAKEN)},
        {"HAS_ACKNOWLEDGE", sp_bound(binding, SP_ROLE_ACKNOWLEDGE)},
        {"HAS_LAST", sp_bound(binding, SP_ROLE_LAST)},
        {"HAS_HANDSHAKE", sp_bound(binding, SP_ROLE_GRANT_VALID)},
        {"HAS_GRANT_POINTER", sp_bound(binding, SP_ROLE_GRANT_POINTER)},
        {"HAS_ACCEPT_POINTER", sp_bound(binding, SP_ROLE_ACCEPT_POINTER)},
        {"TAKEN_IS_VECTOR", binding->view[SP_ROLE_TAKEN].rows > 1},
        {"ACKNOWLEDGE_IS_VECTOR", binding->view[SP_ROLE_ACKNOWLEDGE].rows > 1},
        {"RESET_CYCLES", sp_max(1, dut->reset.cycles)},
        {"LATENCY", dut->latency},
        {"DATA_LATENCY", dut->data.latency},
        {"PERIOD", dut->period},
        {"START", dut->start},
        {"GAP", dut->protocol.gap},
        {"UNTIL_GRANTED", dut->protocol.until_granted},
        {"UNTIL_RELEASE", dut->protocol.until_release},
        {"LOCKED", sp_binding_is_locked(binding)},
        {"MAY_LOCK",
         sp_binding_is_locked(binding) || (can_stall && !dut->protocol.locked_is_stated)},
        {"PARKS", dut->protocol.without_request == SP_UNREQUESTED_PARKED},
        {"GRANT_IS_READY", dut->protocol.without_request == SP_UNREQUESTED_READY},
        {"QUIET_IN_RESET", dut->protocol.quiet_in_reset},
        {"OVERLAP", dut->protocol.overlap},
        {"QUEUE_DEPTH", model->queue_depth},
        {"HANG_CYCLES", sp_hang_cycles(dut)},
        {"WAIT_LIMIT", model->wait_limit},
        {"WAIT_TO_COVER", model->wait_to_cover}};
    char text[PARAMETERS_BYTES] = "";
    append_parameters(text, parameters, SP_LENGTH(parameters));
    append_reference(text, model, ports);
    return sp_file_write_in(model->formal.directory, "parameters.sv", text, error);
}

/* An absent flag is 1, an absent cost is 1, and absent weights are those of the DUT file. */
static sp_literal source_of(sp_proof_model *model, sp_role role, uint32_t row, uint32_t bit)
{
    const sp_view *view = &model->binding.view[role];
    char name[SP_NAME_BYTES];
    if (view->pin < 0 && role == SP_ROLE_WEIGHTS)
        return weight_of(model->binding.dut, row) >> bit & 1;
    if (view->pin < 0)
        return PORTS[role].is_flag || PORTS[role].is_strobe || role == SP_ROLE_COST;
    bool is_data = role == SP_ROLE_DATA_IN || role == SP_ROLE_DATA_OUT;
    sp_wrapped_bit(&model->binding, view->pin,
                   is_data ? sp_pin_position(&model->pins.pin[view->pin], row * view->bits + bit)
                           : view->position[row < view->rows ? row : 0][bit],
                   name);
    return sp_aig_get(&model->circuit.aig, "%s", name);
}

sp_formal_step sp_monitor_add(sp_proof_model *model, sp_error *error)
{
    const sp_binding *binding = &model->binding;
    char files[SP_PATH_BYTES] = "parameters.sv";
    bool ok = write_parameters(model, error);
    for (size_t f = 0; ok && f < SP_LENGTH(FILES); f++) {
        char path[SP_PATH_BYTES];
        SP_PRINT(path, "rtl/formal/%s", FILES[f]);
        SP_APPEND(files, " %s", FILES[f]);
        ok = sp_formal_copy(&model->formal, path, error);
    }
    for (sp_role role = 0; role < SP_ROLES; role++) {
        uint32_t rows = PORTS[role].is_strobe ? binding->dut->inputs : binding->view[role].rows;
        uint32_t bits = bits_of(binding, role);
        for (uint32_t n = 0; PORTS[role].name && n < rows * bits; n++)
            sp_aig_define(&model->circuit.aig, source_of(model, role, n / bits, n % bits),
                          "monitor.%s[%u]", PORTS[role].name, n);
    }

    sp_netlist netlist = {0};
    sp_formal_input input = {"arbiter_properties", files, .without_design = true};
    sp_formal_step step =
        ok ? sp_formal_netlist(&model->formal, &input, &netlist, error) : SP_STEP_ERROR;
    if (step == SP_STEP_DONE &&
        !sp_aig_add_netlist(&model->circuit.aig, &netlist, "monitor.", "monitor.", true, error))
        step = SP_STEP_ERROR;
    free(netlist.text);
    return step;
}
