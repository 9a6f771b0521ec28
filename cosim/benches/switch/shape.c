#include "cosim/benches/switch/shape.h"

#include "base/text.h"
#include "base/units.h"
#include "cosim/dut.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    size_t offset;
    uint32_t usual, least, most;
} PARAMETERS[] = {
    {"PORTS", offsetof(sp_switch_shape, ports), 4, 1, SP_DUT_MOST_PORTS},
    {"ITERATIONS", offsetof(sp_switch_shape, iterations), 2, 1, SP_DUT_MOST_PORTS},
    {"UPDATE_EVERY_ITERATION", offsetof(sp_switch_shape, update_every_iteration), 0, 0, 1},
    {"POOL_CELLS", offsetof(sp_switch_shape, pool_cells), 32, 1, 4096},
    {"MAX_CELLS", offsetof(sp_switch_shape, max_cells), 4, 1, SP_MOST_PACKET_CELLS},
    {"TAG_W", offsetof(sp_switch_shape, tag_w), 16, 1, 32},
    {"FRACTION_W", offsetof(sp_switch_shape, fraction_w), 4, 1, 8},
    {"INGRESS_CYCLES", offsetof(sp_switch_shape, ingress_cycles), 7, 0, 64},
    {"EGRESS_CYCLES", offsetof(sp_switch_shape, egress_cycles), 7, 0, 256},
    {"OUTPUT_DEPTH", offsetof(sp_switch_shape, output_depth), 4, 1, 256},
    {"CREDIT_DELAY", offsetof(sp_switch_shape, credit_delay), 4, 0, 256},
};

static const char *given(const sp_dut *dut, const char *name)
{
    for (size_t i = 0; i < dut->parameters.count; i++) {
        if (strcmp(dut->parameters.items[i].name, name) == 0)
            return dut->parameters.items[i].value;
    }
    return NULL;
}

bool sp_switch_shape_of(const sp_dut *dut, sp_switch_shape *shape, sp_error *error)
{
    for (size_t p = 0; p < SP_LENGTH(PARAMETERS); p++) {
        const char *text = given(dut, PARAMETERS[p].name);
        char *end = NULL;
        unsigned long value = text ? strtoul(text, &end, 10) : PARAMETERS[p].usual;
        if ((text && (*end || end == text)) || value < PARAMETERS[p].least ||
            value > PARAMETERS[p].most) {
            char key[SP_NAME_BYTES];
            SP_PRINT(key, "dut.parameters.%s", PARAMETERS[p].name);
            return sp_dut_fail(dut, key, error, "expected %u to %u, got %s", PARAMETERS[p].least,
                               PARAMETERS[p].most, text ? text : "nothing");
        }
        uint32_t narrow = (uint32_t)value;
        memcpy((char *)shape + PARAMETERS[p].offset, &narrow, sizeof narrow);
    }
    if (shape->max_cells > shape->pool_cells)
        return sp_dut_fail(dut, "dut.parameters.MAX_CELLS", error,
                           "expected at most POOL_CELLS, which is %u", shape->pool_cells);
    return true;
}

void sp_switch_shape_complete(const sp_dut *dut, sp_words *parameters)
{
    for (size_t p = 0; p < SP_LENGTH(PARAMETERS); p++) {
        if (!given(dut, PARAMETERS[p].name))
            sp_words_add(parameters, "%s=%u", PARAMETERS[p].name, PARAMETERS[p].usual);
    }
}

/* Only sums of the stages' delays show on the pins, so any split will do. This follows the preset
 * where the sums allow it. */
static sp_stage_cycles split_stages(const sp_switch_shape *shape)
{
    uint32_t per_iteration = (uint32_t)sp_min(2, shape->egress_cycles / shape->iterations);
    return (sp_stage_cycles){.phy_rx = shape->ingress_cycles,
                             .arbiter_per_iteration = per_iteration,
                             .xbar_traverse =
                                 shape->egress_cycles - per_iteration * shape->iterations};
}

sp_switch_config sp_switch_config_of(const sp_switch_shape *shape,
                                     const sp_switch_settings *settings)
{
    double one = 1U << shape->fraction_w;
    double cell_kb = (double)SP_CELL_BYTES / SP_KB;
    return (sp_switch_config){
        .name = "switch_top",
        .num_ports = shape->ports,
        .port_bandwidth_gbps = 8e3 * SP_CELL_BYTES / SP_CYCLE_PS,
        .clock_frequency_mhz = 1e6 / SP_CYCLE_PS,
        .stage_cycles = split_stages(shape),
        .input_buffer = {.total_buffer_mb = sp_real_of(settings->pool_cells * cell_kb / SP_KB),
                         .reserved_per_voq_kb = settings->reserved_cells * cell_kb,
                         .alpha = settings->alpha / one},
        .internal_speedup = 1,
        .max_iterations = shape->iterations,
        .pointer_update = shape->update_every_iteration ? SP_EVERY_ITERATION : SP_FIRST_ITERATION,
        .output_queue = {.enabled = true, .depth_packets = sp_count_of(shape->output_depth)},
        .ecn = {true, settings->kmin_ratio / one, settings->kmax_ratio / one, 1, {0}, {0}},
        .pfc = {.enabled = settings->pfc_enable,
                .threshold_ratio = settings->pfc_ratio / one,
                .watchdog_ms = 1e6, /* it never fires, as the RTL has no watchdog */
                .headroom_kb = sp_real_of(settings->headroom_cells * cell_kb)},
        .credit_delay_cycles = shape->credit_delay};
}
