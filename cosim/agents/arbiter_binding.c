#include "cosim/agents/arbiter_binding.h"

#include "base/units.h"
#include "cosim/dut.h"
#include "cosim/tools/literal.h"
#include "model/engine/ports.h"

#include <stdlib.h>
#include <string.h>

typedef enum { FLAGS, STROBE, MATRIX, NUMBERS, DATA } shape;

/* What the DUT file requires of one port. */
typedef struct {
    const char *key, *name;
    shape shape;
    uint32_t rows, bits; /* for NUMBERS, `bits` is the least width */
    const sp_dut_matrix *layout;
} port_spec;

static void list_port_specs(const sp_dut *dut, port_spec specs[SP_ROLES])
{
    uint32_t n = dut->inputs;
    uint32_t m = dut->outputs;
    bool by_output = sp_indexes_inputs(dut);
    port_spec index = {"dut.grant.port",
                       dut->grant.port,
                       NUMBERS,
                       by_output ? m : n,
                       sp_bits_for(by_output ? n : m),
                       &dut->grant};
    port_spec one_hot = {"dut.grant.port", dut->grant.port, MATRIX, n, m, &dut->grant};

    uint64_t heaviest = 1;
    for (size_t i = 0; i < dut->weights.values.count; i++)
        heaviest = sp_max(heaviest, dut->weights.values.items[i]);

    const port_spec all[SP_ROLES] = {
        [SP_ROLE_CLOCK] = {"dut.clock", dut->clock, FLAGS, 1, 1, NULL},
        [SP_ROLE_RESET] = {"dut.reset.port", dut->reset.port, FLAGS, 1, 1, NULL},
        [SP_ROLE_REQUEST] = {"dut.request.port", dut->request.port, MATRIX, n, m, &dut->request},
        [SP_ROLE_UPDATE] = {"dut.update", dut->update, FLAGS, 1, 1, NULL},
        [SP_ROLE_ENABLE] = {"dut.enable", dut->enable, FLAGS, 1, 1, NULL},
        [SP_ROLE_ACKNOWLEDGE] = {"dut.acknowledge", dut->acknowledge, STROBE, n, 1, NULL},
        [SP_ROLE_TAKEN] = {"dut.taken", dut->taken, STROBE, n, 1, NULL},
        [SP_ROLE_LAST] = {"dut.last", dut->last, STROBE, n, 1, NULL},
        [SP_ROLE_CLOCK_ENABLE] = {"dut.clock_enable", dut->clock_enable, FLAGS, 1, 1, NULL},
        [SP_ROLE_DATA_IN] = {"dut.data.in", dut->data.in, DATA, n, 0, NULL},
        [SP_ROLE_DATA_OUT] = {"dut.data.out", dut->data.out, DATA, 1, 0, NULL},
        [SP_ROLE_WEIGHTS] = {"dut.weights.port", dut->weights.port, NUMBERS, n,
                             sp_bits_for(heaviest + 1), NULL},
        [SP_ROLE_COST] = {"dut.weights.cost", dut->weights.cost, NUMBERS, n, 1, NULL},
        [SP_ROLE_INDEX] = {"dut.grant.index", dut->index, NUMBERS, 1, sp_bits_for(n), NULL},
        [SP_ROLE_REQUEST_VALID] = {"dut.handshake.request_valid", dut->handshake.request_valid,
                                   FLAGS, 1, 1, NULL},
        [SP_ROLE_GRANT_READY] = {"dut.handshake.grant_ready", dut->handshake.grant_ready, FLAGS, 1,
                                 1, NULL},
        [SP_ROLE_GRANT] = dut->encoding == SP_INDEX ? index : one_hot,
        [SP_ROLE_VALID] = {"dut.grant.valid", dut->valid, FLAGS, index.rows, 1, NULL},
        [SP_ROLE_REQUEST_READY] = {"dut.handshake.request_ready", dut->handshake.request_ready,
                                   FLAGS, 1, 1, NULL},
        [SP_ROLE_GRANT_VALID] = {"dut.handshake.grant_valid", dut->handshake.grant_valid, FLAGS, 1,
                                 1, NULL},
        [SP_ROLE_GRANT_POINTER] = {"dut.pointers.grant", dut->pointers.grant, NUMBERS, m,
                                   sp_bits_for(n), NULL},
        [SP_ROLE_ACCEPT_POINTER] = {"dut.pointers.accept", dut->pointers.accept, NUMBERS, n,
                                    sp_bits_for(m), NULL},
    };
    memcpy(specs, all, sizeof all);
}

/* Element (i, j) is the declared index i * outputs + j, or [i][j]; output_major swaps them. */
static bool map_matrix(const sp_dut *dut, const port_spec *wanted, const sp_pin *pin, sp_view *view,
                       sp_error *error)
{
    bool swapped = wanted->layout->order == SP_OUTPUT_MAJOR;
    uint32_t spare = wanted->layout->spare;
    uint32_t major = swapped ? view->bits : view->rows;
    uint32_t minor = swapped ? view->rows : view->bits;
    bool is_vector = dut->outputs == 1;
    major += is_vector && swapped ? 0 : spare;
    minor += is_vector && !swapped ? 0 : spare;

    uint32_t width = pin->elements * pin->width;
    if (width != major * minor)
        return sp_dut_fail(dut, wanted->key, error,
                           "port %s has a width of %u bits; expected %u x %u = %u. Check inputs "
                           "and outputs, or set spare if each range has unused indices at its top",
                           pin->name, width, major, minor, major * minor);
    if (!is_vector && pin->rank == 2 && sp_dimension_size(&pin->dimensions[0]) != major)
        return sp_dut_fail(dut, wanted->key, error, "port %s has %u rows; expected %u: check order",
                           pin->name, sp_dimension_size(&pin->dimensions[0]), major);

    for (uint32_t i = 0; i < view->rows; i++) {
        for (uint32_t j = 0; j < view->bits; j++)
            view->position[i][j] = sp_pin_position(pin, swapped ? j * minor + i : i * minor + j);
    }
    return true;
}

/* The leftmost bit of a number is its most significant, whichever way its range runs. */
static bool map_numbers(const sp_dut *dut, const port_spec *wanted, const sp_pin *pin,
                        sp_view *view, sp_error *error)
{
    uint32_t count = view->rows + (wanted->layout && view->rows > 1 ? wanted->layout->spare : 0);
    uint32_t width = pin->elements * pin->width;
    view->bits = width / count;
    if (width % count || view->bits < wanted->bits || view->bits > 32)
        return sp_dut_fail(dut, wanted->key, error,
                           "port %s has a width of %u bits; expected %u numbers of %u to 32 bits",
                           pin->name, width, count, wanted->bits);

    const sp_dimension *inner = &pin->dimensions[pin->rank ? pin->rank - 1 : 0];
    bool ascending = inner->left < inner->right && !inner->unpacked;
    for (uint32_t r = 0; r < view->rows; r++) {
        for (uint32_t b = 0; b < view->bits; b++)
            view->position[r][b] =
                sp_pin_position(pin, r * view->bits + (ascending ? view->bits - 1 - b : b));
    }
    return true;
}

static bool map_data(const sp_binding *binding, const port_spec *wanted, const sp_pin *pin,
                     sp_view *view, sp_error *error)
{
    uint32_t width = pin->elements * pin->width;
    uint32_t word = binding->view[SP_ROLE_DATA_IN].bits;
    view->bits = width / view->rows;
    if (width % view->rows)
        return sp_dut_fail(binding->dut, wanted->key, error,
                           "port %s has a width of %u bits; expected %u words of one width",
                           pin->name, width, view->rows);
    if (word && word != view->bits)
        return sp_dut_fail(
            binding->dut, wanted->key, error,
            "port %s has a width of %u bits; expected %u, as a word of dut.data.in has", pin->name,
            width, word);
    view->in_order = true;
    for (uint32_t n = 0; n < width; n++)
        view->in_order &=
            sp_pin_position(pin, n) == sp_pin_position(pin, n - n % view->bits) + n % view->bits;
    return true;
}

static bool bind_role(sp_binding *binding, sp_role role, const port_spec *wanted, sp_error *error)
{
    const sp_dut *dut = binding->dut;
    sp_view *view = &binding->view[role];
    *view = (sp_view){.pin = -1, .rows = wanted->rows, .bits = wanted->bits};
    if (!wanted->name)
        return true;
    if (!sp_dut_port(dut, binding->pins, wanted->key, wanted->name, !sp_role_is_output(role),
                     wanted->shape == FLAGS ? wanted->rows : 0, &view->pin, error))
        return false;
    for (sp_role earlier = 0; earlier < role; earlier++) {
        if (binding->view[earlier].pin == view->pin)
            return sp_dut_fail(dut, wanted->key, error, "port %s is bound twice", wanted->name);
    }

    const sp_pin *pin = &binding->pins->pin[view->pin];
    uint32_t width = pin->elements * pin->width;
    if (wanted->shape == DATA)
        return map_data(binding, wanted, pin, view, error);
    if (wanted->shape == STROBE && width != 1 && width != view->rows)
        return sp_dut_fail(dut, wanted->key, error,
                           "port %s has a width of %u bits; expected 1 or %u", pin->name, width,
                           view->rows);
    if (wanted->shape == STROBE)
        view->rows = width;
    if (wanted->shape == MATRIX && !map_matrix(dut, wanted, pin, view, error))
        return false;
    if (wanted->shape == NUMBERS && !map_numbers(dut, wanted, pin, view, error))
        return false;
    view->in_order = true;
    for (uint32_t r = 0; r < view->rows; r++) {
        if (wanted->shape == FLAGS || wanted->shape == STROBE)
            view->position[r][0] = sp_pin_position(pin, r);
        for (uint32_t b = 0; b < view->bits; b++)
            view->in_order &= view->position[r][b] == r * view->bits + b;
    }
    return true;
}

bool sp_binding_has_role(const sp_binding *binding, int pin)
{
    for (sp_role role = 0; role < SP_ROLES; role++) {
        if (binding->view[role].pin == pin)
            return true;
    }
    return false;
}

bool sp_tie_value(const char *text, uint32_t width, uint64_t *value)
{
    sp_literal literal;
    if (!sp_literal_parse(text, &literal))
        return false;
    *value = literal.is_all_ones ? UINT64_MAX : (uint64_t)literal.words[1] << 32 | literal.words[0];
    return literal.bits <= (width > 64 ? 63 : width);
}

static bool bind_tie(sp_binding *binding, const sp_dut_pair *tie, sp_error *error)
{
    const sp_dut *dut = binding->dut;
    char key[2 * SP_NAME_BYTES];
    int index = 0;
    SP_PRINT(key, "dut.tie.%s", tie->name);
    if (!sp_dut_port(dut, binding->pins, key, tie->name, true, 0, &index, error))
        return false;
    if (sp_binding_has_role(binding, index))
        return sp_dut_fail(dut, key, error, "port %s is both bound and tied", tie->name);

    uint32_t width = binding->pins->pin[index].width;
    binding->tied[index] = true;
    if (!sp_tie_value(tie->value, width, &binding->tie[index]))
        return sp_dut_fail(dut, key, error, "expected a number of at most %u bits, or ones; got %s",
                           width > 64 ? 63 : width, tie->value);
    return true;
}

bool sp_bind(sp_binding *binding, const sp_dut *dut, const sp_pins *pins, sp_error *error)
{
    port_spec specs[SP_ROLES];
    list_port_specs(dut, specs);
    binding->dut = dut;
    binding->pins = pins;
    memset(binding->tied, 0, sizeof binding->tied);

    for (sp_role role = 0; role < SP_ROLES; role++) {
        if (!bind_role(binding, role, &specs[role], error))
            return false;
    }
    for (size_t t = 0; t < dut->tie.count; t++) {
        if (!bind_tie(binding, &dut->tie.items[t], error))
            return false;
    }
    for (uint32_t p = 0; p < pins->count; p++) {
        if (pins->pin[p].is_input && !binding->tied[p] && !sp_binding_has_role(binding, (int)p))
            return sp_dut_fail(dut, "dut.tie", error,
                               "input %s is neither bound nor tied; expected tie: {%s: VALUE}",
                               pins->pin[p].name, pins->pin[p].name);
    }
    return true;
}

bool sp_binding_is_locked(const sp_binding *binding)
{
    const sp_dut *dut = binding->dut;
    if (dut->protocol.locked || dut->protocol.locked_is_stated)
        return dut->protocol.locked;
    bool has_valid = false;
    for (uint32_t p = 0; p < binding->pins->count; p++)
        has_valid |= !binding->pins->pin[p].is_input && strstr(binding->pins->pin[p].name, "valid");
    return has_valid && dut->outputs == 1 && dut->encoding == SP_ONE_HOT && dut->enable &&
           strstr(dut->enable, "ready");
}

void sp_binding_drive_ties(const sp_binding *binding, sp_sim *sim)
{
    for (uint32_t p = 0; p < binding->pins->count; p++) {
        const sp_pin *pin = &binding->pins->pin[p];
        uint32_t element_bits = (pin->width + 31) / 32 * 32;
        for (uint32_t n = 0; binding->tied[p] && n < pin->elements * pin->width; n++) {
            uint32_t bit = n % pin->width;
            uint64_t value = bit < 64 ? binding->tie[p] >> bit : binding->tie[p] == UINT64_MAX;
            sp_bits_put(sim->values[p], n / pin->width * element_bits + bit, 1, value);
        }
    }
}

void sp_binding_write(const sp_binding *binding, sp_sim *sim, sp_role role, uint32_t row,
                      uint64_t value)
{
    const sp_view *view = &binding->view[role];
    if (view->pin < 0)
        return;
    uint32_t *words = sim->values[view->pin];
    if (view->in_order) {
        sp_bits_put(words, row * view->bits, view->bits, value);
        return;
    }
    for (uint32_t b = 0; b < view->bits; b++)
        sp_bits_put(words, view->position[row][b], 1, value >> b);
}

uint64_t sp_binding_read(const sp_binding *binding, const sp_sim *sim, sp_role role, uint32_t row)
{
    const sp_view *view = &binding->view[role];
    if (view->pin < 0)
        return 1;
    const uint32_t *words = sim->values[view->pin];
    if (view->in_order)
        return sp_bits_get(words, row * view->bits, view->bits);
    uint64_t value = 0;
    for (uint32_t b = 0; b < view->bits; b++)
        value |= sp_bits_get(words, view->position[row][b], 1) << b;
    return value;
}

bool sp_binding_read_grant(const sp_binding *binding, sp_sim *sim, const sp_matrix *expected,
                           sp_matrix *grant)
{
    const sp_dut *dut = binding->dut;
    bool by_output = sp_indexes_inputs(dut);
    uint64_t matched = 0; /* the inputs or outputs whose index is valid */
    for (uint32_t i = 0; i < dut->inputs; i++) {
        bool one_hot = dut->encoding == SP_ONE_HOT;
        grant->row[i] = one_hot ? sp_binding_read(binding, sim, SP_ROLE_GRANT, i) : 0;
        if (!one_hot && !dut->valid && expected->row[i])
            matched |= by_output ? expected->row[i] : sp_bit(i);
    }
    for (uint32_t r = 0;
         dut->valid && dut->encoding == SP_INDEX && r < binding->view[SP_ROLE_VALID].rows; r++)
        matched |= sp_binding_read(binding, sim, SP_ROLE_VALID, r) << r;

    SP_FOR_EACH_BIT (r, matched) {
        uint32_t partner = (uint32_t)sp_binding_read(binding, sim, SP_ROLE_GRANT, (uint32_t)r);
        if (partner >= (by_output ? dut->inputs : dut->outputs))
            return sp_sim_fail(sim, SP_CHECK_LEGAL, "%s[%u] is %u, and there is no such %s",
                               dut->grant.port, (uint32_t)r, partner,
                               by_output ? "input" : "output");
        grant->row[by_output ? partner : r] |= sp_bit(by_output ? r : partner);
    }
    return true;
}
