#include "cosim/benches/load/system.h"

#include "cosim/dut.h"
#include "formats/project/dut.h"

#include <stdlib.h>

enum { MOST_BUILDS = 64 };

sp_position sp_load_system_position(const sp_load_system *system, uint32_t instance)
{
    uint32_t columns = system->dut.stream.mesh.columns;
    return system->is_mesh ? (sp_position){instance % columns, instance / columns}
                           : system->position;
}

const sp_design *sp_load_system_design(const sp_load_system *system, uint32_t instance)
{
    return &system->designs[instance % system->builds];
}

static bool resolve_in_mesh(const sp_load_system *system, sp_packet_plan *plan)
{
    sp_position to = sp_load_system_position(system, plan->output);
    sp_packet_plan hop = {.input = (uint16_t)system->dut.stream.ports[SP_PORT_LOCAL],
                          .destination = (uint64_t)to.y << 32 | to.x};
    bool ok =
        sp_routes_resolve(&system->routes, sp_load_system_position(system, plan->input), &hop);
    plan->destination = hop.destination;
    plan->route = hop.route;
    plan->next_route = SP_NO_OUTPUT;
    return ok;
}

bool sp_load_system_connects(const sp_load_system *system, uint32_t input, uint32_t output)
{
    if (!system->is_mesh)
        return sp_routes_outputs(&system->routes, system->position, input) >> output & 1;
    return resolve_in_mesh(system,
                           &(sp_packet_plan){.input = (uint16_t)input, .output = (uint16_t)output});
}

void sp_load_system_address(const sp_load_system *system, uint64_t *random, sp_packet_plan *plan)
{
    if (system->is_mesh)
        (void)resolve_in_mesh(system, plan);
    else
        sp_routes_draw(&system->routes, system->position, plan->output, random, plan);
}

/* One router's outputs must be able to drive every input signal of its neighbour. */
static bool check_sides_fit(const sp_load_system *system, sp_error *error)
{
    const sp_dut *dut = &system->dut;
    const sp_stream_pins *pins = &system->pins;
    const uint32_t *in = pins->format.in;
    const uint32_t *out = pins->format.out;
    for (sp_stream_signal s = 0; s < SP_STREAM_SIGNALS; s++) {
        uint32_t takes = in[s] * pins->ingress.fields[s];
        uint32_t gives = out[s] * pins->egress.fields[s];
        if (s == SP_SIGNAL_READY) {
            takes += in[SP_SIGNAL_YUMI] * pins->ingress.fields[SP_SIGNAL_YUMI];
            gives += out[SP_SIGNAL_YUMI] * pins->egress.fields[SP_SIGNAL_YUMI];
        }
        if (s != SP_SIGNAL_YUMI && takes != gives && (takes || s < SP_SIGNAL_HEAD))
            return sp_dut_fail(dut, "mesh", error,
                               "routers cannot be wired together: `%s` has %u bits at the ingress "
                               "and %u at the egress; expected the same on both sides",
                               sp_stream_signal_names[s], takes, gives);
    }
    return dut->stream.egress.credits <= dut->stream.ingress.credits ||
           sp_dut_fail(dut, "dut.egress.credits", error,
                       "a neighbour has room for %u flits; expected no more credits in a mesh",
                       dut->stream.ingress.credits);
}

/* A `source` that a router makes itself names its own input, which says nothing end to end. */
static void set_format(sp_load_system *system)
{
    sp_stream_format *format = &system->format;
    *format = system->pins.format;
    if (!system->is_mesh || format->in[SP_SIGNAL_SOURCE])
        return;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < format->compared_count; i++) {
        if (format->compared[i] != SP_SIGNAL_SOURCE)
            format->compared[kept++] = format->compared[i];
    }
    format->compared_count = kept;
}

static bool wrap(sp_load_system *system, const sp_toolchain *tools, sp_position at,
                 sp_design_spec *spec, sp_error *error)
{
    sp_dut_spec(&system->dut, spec);
    return sp_stream_wrap(&system->pins, &system->dut, tools, at.x, at.y, spec, error) &&
           sp_routes_init(&system->routes, &system->pins, at, error);
}

static bool build_all(sp_load_system *system, const sp_toolchain *tools, sp_design_spec *spec,
                      sp_error *error)
{
    const sp_dut *dut = &system->dut;
    if (!wrap(system, tools, (sp_position){0}, spec, error) ||
        (system->is_mesh && !check_sides_fit(system, error)))
        return false;
    bool is_router = dut->kind == SP_DUT_ROUTER;
    bool is_fixed = is_router && !(system->pins.x.width && system->pins.y.width);
    if (is_router && !system->is_mesh)
        system->position = (sp_position){system->routes.columns / 2, (system->routes.rows - 1) / 2};
    system->builds = is_fixed ? system->instances : 1;
    if (system->builds > MOST_BUILDS)
        return sp_dut_fail(dut, "mesh", error,
                           "the position is a parameter, so each of the %u routers needs a build "
                           "of its own; expected at most %d routers",
                           system->builds, MOST_BUILDS);
    system->designs = calloc(system->builds, sizeof *system->designs);
    if (!system->designs)
        return sp_fail(error, "out of memory");
    for (uint32_t i = 0; i < system->builds; i++) {
        if (is_fixed && !wrap(system, tools, sp_load_system_position(system, i), spec, error))
            return false;
        if (!sp_design_build(tools, spec, SP_BUILD_FAST, &system->designs[i], error)) {
            sp_error cause = *error;
            return sp_dut_fail(dut, "dut.sources", error, "%s", cause.message);
        }
        sp_hash_add(&system->sources, system->designs[i].source_hash.hex);
        sp_hash_add_words(&system->sources, &spec->parameters);
    }
    set_format(system);
    return true;
}

bool sp_load_system_build(sp_load_system *system, const sp_design_config *config, sp_error *error)
{
    const sp_dut *dut = &system->dut;
    *system = (sp_load_system){.inputs = config->inputs, .outputs = config->outputs};
    if (!config->file)
        return sp_fail(error, "design.file: missing; expected a DUT file in place of the scenario");
    if (!sp_dut_load(&system->dut, config->file, config->settings, error))
        return false;
    uint32_t routers = dut->stream.mesh.columns * dut->stream.mesh.rows;
    system->is_mesh = routers;
    system->instances = routers ? routers : 1;
    if (!sp_dut_is_stream(dut) || dut->next_set || config->columns != dut->stream.mesh.columns ||
        config->inputs != (routers ? routers : dut->inputs) ||
        config->outputs != (routers ? routers : dut->outputs))
        return sp_fail(error, "%s: it no longer describes the design of this scenario",
                       config->file);
    sp_toolchain tools;
    sp_design_spec *spec = malloc(sizeof *spec);
    bool ok = (spec || sp_fail(error, "out of memory")) && sp_toolchain_find(&tools, error) &&
              build_all(system, &tools, spec, error);
    free(spec);
    return ok;
}

void sp_load_system_free(sp_load_system *system)
{
    free(system->designs);
    sp_dut_free(&system->dut);
}
