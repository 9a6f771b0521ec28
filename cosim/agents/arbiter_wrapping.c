#include "cosim/agents/arbiter_wrapping.h"

#include "cosim/agents/arbiter_binding.h"
#include "cosim/tools/literal.h"
#include "cosim/tools/wrapper.h"
#include "cosim/tools/wrapper_text.h"
#include "formats/project/dut.h"

#include <string.h>

/* A key that names a port, and how many fields `n` counts through. */
typedef struct {
    const char *key, *wrapper_port;
    const char **text;
    bool is_input;
    uint32_t fields;
    uint32_t columns; /* of a matrix, whose fields are its rows; otherwise 0 */
} role;

enum { MOST_ROLES = 32 };

static role matrix(const sp_dut *dut, const char *key, const char *wrapper_port,
                   sp_dut_matrix *layout, bool is_input)
{
    bool swapped = layout->order == SP_OUTPUT_MAJOR && dut->outputs > 1;
    uint32_t inputs = dut->inputs + layout->spare;
    uint32_t outputs = dut->outputs > 1 ? dut->outputs + layout->spare : 1;
    return (role){key,
                  wrapper_port,
                  &layout->port,
                  is_input,
                  swapped ? outputs : inputs,
                  swapped ? inputs : outputs};
}

static size_t list_roles(sp_dut *dut, role roles[MOST_ROLES])
{
    uint32_t n = dut->inputs;
    uint32_t numbers = sp_indexes_inputs(dut) ? dut->outputs : n;
    role grant = matrix(dut, "dut.grant.port", "sp_grant", &dut->grant, false);
    if (dut->encoding == SP_INDEX) {
        grant.fields = numbers + (numbers > 1 ? dut->grant.spare : 0);
        grant.columns = 0;
    }
    const role all[] = {
        {"dut.clock", "sp_clock", &dut->clock, true, 1, 0},
        {"dut.reset.port", "sp_reset", &dut->reset.port, true, 1, 0},
        matrix(dut, "dut.request.port", "sp_request", &dut->request, true),
        grant,
        {"dut.grant.valid", "sp_valid", &dut->valid, false, numbers, 0},
        {"dut.grant.index", "sp_index", &dut->index, false, 1, 0},
        {"dut.update", "sp_update", &dut->update, true, 1, 0},
        {"dut.enable", "sp_enable", &dut->enable, true, 1, 0},
        {"dut.taken", "sp_taken", &dut->taken, true, n, 0},
        {"dut.acknowledge", "sp_acknowledge", &dut->acknowledge, true, n, 0},
        {"dut.last", "sp_last", &dut->last, true, n, 0},
        {"dut.clock_enable", "sp_clock_enable", &dut->clock_enable, true, 1, 0},
        {"dut.data.in", "sp_data_in", &dut->data.in, true, n, 0},
        {"dut.data.out", "sp_data_out", &dut->data.out, false, 1, 0},
        {"dut.weights.port", "sp_weights", &dut->weights.port, true, n, 0},
        {"dut.weights.cost", "sp_cost", &dut->weights.cost, true, n, 0},
        {"dut.handshake.request_valid", "sp_request_valid", &dut->handshake.request_valid, true, 1,
         0},
        {"dut.handshake.request_ready", "sp_request_ready", &dut->handshake.request_ready, false, 1,
         0},
        {"dut.handshake.grant_valid", "sp_grant_valid", &dut->handshake.grant_valid, false, 1, 0},
        {"dut.handshake.grant_ready", "sp_grant_ready", &dut->handshake.grant_ready, true, 1, 0},
        {"dut.pointers.grant", "sp_grant_pointers", &dut->pointers.grant, false, dut->outputs, 0},
        {"dut.pointers.accept", "sp_accept_pointers", &dut->pointers.accept, false, n, 0}};
    _Static_assert(SP_LENGTH(all) <= MOST_ROLES, "the list of roles is too short");
    memcpy(roles, all, sizeof all);
    return SP_LENGTH(all);
}

/* The bench itself drives a tie of up to 63 bits, and refuses a word that is no number. */
static bool tie_needs_wrapper(const sp_dut_pair *tie)
{
    sp_literal literal;
    return !sp_is_identifier(tie->name) ||
           (sp_literal_parse(tie->value, &literal) ? literal.bits > 63
                                                   : strpbrk(tie->value, ":{(~<") != NULL);
}

static bool needs_wrapper(const sp_dut *dut, const role *roles, size_t count)
{
    bool needs = dut->declare.count;
    for (size_t i = 0; i < count; i++)
        needs |= *roles[i].text && strpbrk(*roles[i].text, ".[{(~!&|^ ");
    for (size_t i = 0; i < dut->tie.count; i++)
        needs |= tie_needs_wrapper(&dut->tie.items[i]);
    return needs;
}

/* A whole port is split into its fields, so that its declared indices count. A strobe or a valid
 * may be one bit for all, so those are tried whole first. */
static sp_wrapper_signal signal_of(const role *each, const sp_pins *pins)
{
    const char *text = *each->text;
    sp_wrapper_signal signal = {each->wrapper_port, each->key, text, each->is_input, 1, 1, 0, NULL};
    if (!text)
        return signal;
    const char *name = text + (*text == '~' || *text == '!');
    if (sp_is_identifier(name)) {
        int index = sp_pins_find(pins, name);
        bool is_one_bit = index >= 0 && pins->pin[index].elements * pins->pin[index].width == 1;
        signal.ports = each->columns ? each->fields * each->columns : is_one_bit ? 1 : each->fields;
        signal.width = each->columns ? 1 : 0;
    } else if (sp_expression_mentions(text, "n")) {
        signal.ports = each->fields;
        signal.channels = each->columns ? each->columns : 1;
    }
    return signal;
}

bool sp_wrap_arbiter(sp_job *job, sp_error *error)
{
    role roles[MOST_ROLES];
    sp_wrapper_signal signals[MOST_ROLES];
    sp_dut *wrapped = &job->wrapped;
    *wrapped = *job->dut;
    size_t count = list_roles(wrapped, roles);
    if (wrapped->kind != SP_DUT_ARBITER || !needs_wrapper(wrapped, roles, count))
        return true;

    /* A top with an interface has no ports by itself. Its strobes are then a bit a requester, or
     * are written as expressions. */
    sp_pins pins;
    if (!sp_design_read_pins(job->tools, &job->spec, &pins, &(sp_error){0}))
        pins.count = 0;
    for (size_t i = 0; i < count; i++)
        signals[i] = signal_of(&roles[i], &pins);
    sp_wrapper wrapper = {job->dut, job->dut->declare, signals, count, NULL, 0};
    if (!sp_wrapper_apply(job->tools, &wrapper, &job->spec, error))
        return false;

    for (size_t i = 0; i < count; i++)
        *roles[i].text = *roles[i].text ? roles[i].wrapper_port : NULL;
    wrapped->top = SP_WRAPPER_NAME;
    wrapped->tie = wrapped->parameters = (sp_dut_pairs){0};
    job->dut = wrapped;
    return true;
}
