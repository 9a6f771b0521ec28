/* Runs a Verilator-built module as a node of a graph. The module's ports are the node's, and carry
 * levels: an input keeps the value of its last message, and an output sends its first value and
 * each change. One tick is one clock cycle. */
#include <string.h>

#include "cosim/agents/arbiter_binding.h"
#include "cosim/benches/load/bench.h"
#include "cosim/bridge/remote.h"
#include "cosim/dut.h"
#include "cosim/regression/own.h"

enum { POWER_ON_CYCLES = 8, SPARE_WORDS = 2 };

/* Up to 64 bits of a port, within the words of all ports. */
typedef struct {
    uint32_t offset, width;
    uint64_t level;
} field;

typedef struct {
    const sp_rtl_config *config;
    sp_design design;
    int clock, reset;
    uint32_t *words, word_count;
    uint32_t reset_offset;
    field *fields[2]; /* the outputs, and the inputs */
    size_t counts[2];
    uint64_t period_ps, cycles, quiet_cycles;
    sp_remote *remote;
} module;

static void hold_reset(const module *self, uint32_t *words, bool is_held)
{
    if (self->reset >= 0)
        sp_bits_put(words, self->reset_offset, 1,
                    is_held == (self->config->reset_active == SP_ACTIVE_HIGH));
}

static bool power_on(sp_sim *sim, const void *context, void *message)
{
    const module *self = context;
    memcpy(sim->values[0], message, self->word_count * sizeof(uint32_t));
    hold_reset(self, sim->values[0], true);
    return sp_sim_power_on(sim, self->reset >= 0 ? POWER_ON_CYCLES : 0);
}

static bool clock_once(sp_sim *sim, const void *context, void *message)
{
    const module *self = context;
    memcpy(sim->values[0], message, self->word_count * sizeof(uint32_t));
    sp_sim_clock(sim);
    if (self->config->registered)
        sim->bridge->peek(sim->bench);
    memcpy(message, sim->values[0], self->word_count * sizeof(uint32_t));
    return sp_sim_advance(sim);
}

static bool build(module *self, sp_error *error)
{
    const sp_rtl_config *config = self->config;
    sp_dut dut = {.kind = SP_DUT_SWITCH,
                  .sources = config->sources,
                  .include_dirs = config->include_dirs,
                  .defines = config->defines,
                  .parameters = config->parameters,
                  .top = config->top,
                  .path = config->sources.count ? config->top : NULL};
    sp_toolchain tools;
    sp_design_spec spec;
    sp_dut_spec(&dut, &spec);
    if ((config->sources.count || sp_own_add_sources(&(sp_cosim_options){0}, &spec, error)) &&
        sp_toolchain_find(&tools, error) &&
        sp_design_build(&tools, &spec, SP_BUILD_FAST, &self->design, error))
        return true;
    sp_error_prefix(error, "rtl: ");
    return false;
}

static bool find_control(const module *self, const char *key, const char *name, int *index,
                         sp_error *error)
{
    *index = -1;
    if (!name || sp_dut_port(&(sp_dut){.top = self->config->top}, &self->design.pins, key, name,
                             true, 1, index, error))
        return true;
    sp_error_prefix(error, "%s: ", key);
    return false;
}

/* A port of more than 64 bits, or of unpacked elements, is cut into NAME_0, NAME_1 ... */
static bool add_fields(module *self, sp_graph_setup *setup, const sp_pin *pin)
{
    sp_texts *names = pin->is_input ? &setup->inputs : &setup->outputs;
    uint32_t slices = (pin->width + 63) / 64;
    for (uint32_t k = 0; k < pin->elements * slices; k++) {
        char name[2 * SP_NAME_BYTES];
        uint32_t bit = k % slices * 64;
        uint32_t word = self->word_count + k / slices * ((pin->width + 31) / 32);
        SP_PRINT(name, "%s", pin->name);
        if (pin->elements * slices > 1)
            SP_APPEND(name, "_%u", k);
        self->fields[pin->is_input][names->count] =
            (field){32 * word + bit, .width = pin->width - bit < 64 ? pin->width - bit : 64};
        names->items[names->count] = sp_arena_text(setup->arena, name);
        if (!names->items[names->count++])
            return false;
    }
    self->counts[pin->is_input] = names->count;
    return true;
}

static bool list_ports(module *self, sp_graph_setup *setup)
{
    const sp_pins *pins = &self->design.pins;
    size_t most = SPARE_WORDS;
    for (uint32_t p = 0; p < pins->count; p++)
        most += sp_pin_words(&pins->pin[p]);
    self->words = sp_arena_take(setup->arena, most, sizeof *self->words);
    self->fields[false] = sp_arena_take(setup->arena, most, sizeof(field));
    self->fields[true] = sp_arena_take(setup->arena, most, sizeof(field));
    setup->inputs.items = sp_arena_take(setup->arena, most, sizeof(char *));
    setup->outputs.items = sp_arena_take(setup->arena, most, sizeof(char *));
    bool ok = self->words && self->fields[false] && self->fields[true] && setup->inputs.items &&
              setup->outputs.items;
    for (int p = 0; ok && p < (int)pins->count; self->word_count += sp_pin_words(&pins->pin[p++])) {
        if (p == self->reset)
            self->reset_offset = 32 * self->word_count;
        else if (p != self->clock)
            ok = add_fields(self, setup, &pins->pin[p]);
    }
    return ok;
}

static bool tie(module *self, sp_texts inputs, const sp_dut_pair *pair, sp_error *error)
{
    size_t input = 0;
    while (input < inputs.count && strcmp(inputs.items[input], pair->name) != 0)
        input++;
    if (input == inputs.count)
        return sp_fail(error, "rtl.tie.%s: %s has no such input", pair->name, self->config->top);
    field *at = &self->fields[true][input];
    if (!sp_tie_value(pair->value, at->width, &at->level))
        return sp_fail(error, "rtl.tie.%s: expected a number of at most %u bits, or ones; got %s",
                       pair->name, at->width, pair->value);
    at->level &= sp_low_bits(at->width);
    sp_bits_put(self->words, at->offset, at->width, at->level);
    return true;
}

static bool create(sp_graph_setup *setup, sp_error *error)
{
    module *self = setup->state;
    const sp_rtl_config *config = self->config = setup->config->rtl;
    if (!config)
        return sp_fail(error, "rtl: missing; expected its sources, top and clock");
    if (!setup->tick_period_ps)
        return sp_fail(error, "impl: RTL needs a clock; expected the node in a tick subgraph");
    if (!config->clock && (config->registered || config->idle_cycles.known))
        return sp_fail(error, "rtl.clock: missing; expected it with registered or idle_cycles");
    if (!build(self, error) ||
        !find_control(self, "rtl.clock", config->clock, &self->clock, error) ||
        !find_control(self, "rtl.reset.port", config->reset, &self->reset, error))
        return false;
    if (!self->design.pins.count || !list_ports(self, setup))
        return sp_fail(error, "rtl.top: %s", self->words ? "out of memory" : "expected ports");
    for (size_t i = 0; i < config->tie.count; i++)
        if (!tie(self, setup->inputs, &config->tie.items[i], error))
            return false;
    hold_reset(self, self->words, false);
    self->period_ps = setup->tick_period_ps;
    setup->first_wake_ps = 0;
    setup->is_registered = config->registered;
    setup->is_endless = config->clock && !config->idle_cycles.known;

    sp_sim_plan plan = {&self->design,     (uint32_t)self->clock, setup->seed,
                        config->timeout_s, .assertions = true,    .context = self};
    self->remote =
        sp_remote_open(&plan, power_on, clock_once, self->word_count * sizeof(uint32_t), error);
    if (self->remote && sp_remote_call(self->remote, self->words, error))
        return true;
    sp_error_prefix(error, "rtl: ");
    return false;
}

static bool take_inputs(module *self, sp_graph_node *node)
{
    bool has_changed = false;
    sp_graph_message message;
    for (uint32_t input = 0; input < self->counts[true]; input++) {
        field *at = &self->fields[true][input];
        uint64_t before = at->level;
        while (sp_graph_take(node, input, &message))
            at->level = message.value & sp_low_bits(at->width);
        sp_bits_put(self->words, at->offset, at->width, at->level);
        has_changed |= at->level != before;
    }
    return has_changed;
}

static bool send_outputs(module *self, sp_graph_node *node)
{
    bool has_changed = false;
    for (uint32_t output = 0; output < self->counts[false]; output++) {
        field *at = &self->fields[false][output];
        uint64_t level = sp_bits_get(self->words, at->offset, at->width);
        if (level == at->level && self->cycles)
            continue;
        sp_graph_message message = sp_graph_new_message(node);
        message.value = at->level = level;
        message.bytes = (at->width + 7) / 8;
        sp_graph_send(node, output, &message, self->config->registered ? self->period_ps : 0);
        has_changed = true;
    }
    return has_changed;
}

static uint64_t tick(void *state, sp_graph_node *node)
{
    module *self = state;
    const sp_rtl_config *config = self->config;
    sp_error error;
    bool has_changed = take_inputs(self, node);
    if (!sp_remote_call(self->remote, self->words, &error))
        return sp_graph_fail(node, "%s", error.message);
    has_changed |= send_outputs(self, node);
    self->cycles++;
    self->quiet_cycles = has_changed ? 0 : self->quiet_cycles + 1;
    if (!config->clock ||
        (config->idle_cycles.known && self->quiet_cycles >= config->idle_cycles.value))
        return SP_NO_WAKE;
    return sp_graph_now(node) + self->period_ps;
}

static void destroy(void *state)
{
    sp_remote_close(((module *)state)->remote);
}

const sp_graph_kind sp_rtl_kind = {"rtl", sizeof(module), create, tick, .destroy = destroy};

static bool run_with_rtl(void *context, const sp_scenario *scenario, sp_metrics *metrics,
                         sp_error *error)
{
    if (scenario->system == SP_DESIGN)
        return sp_load_run(scenario, metrics, error);
    sp_run_options options = context ? *(const sp_run_options *)context : (sp_run_options){0};
    options.kinds = (sp_graph_kinds){&sp_rtl_kind, 1};
    return sp_run_with(scenario, &options, metrics, error);
}

sp_subject sp_cosim_subject(void)
{
    return (sp_subject){run_with_rtl, NULL, true};
}

sp_subject sp_cosim_plain_subject(void)
{
    static const sp_run_options plain = {.no_fast_path = true};
    return (sp_subject){run_with_rtl, (void *)&plain, true};
}
