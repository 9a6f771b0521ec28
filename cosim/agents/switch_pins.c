#include "cosim/agents/switch_pins.h"

#include "cosim/dut.h"

static bool is_bound(const sp_switch_pins *pins, uint32_t port)
{
    for (sp_switch_pin pin = 0; pin < SP_SWITCH_PINS; pin++) {
        if (pins->index[pin] == (int)port)
            return true;
    }
    return false;
}

bool sp_switch_bind(sp_switch_pins *pins, const sp_dut *dut, const sp_pins *ports, sp_error *error)
{
    const sp_switch_shape *shape = &pins->shape;
    if (!sp_switch_shape_of(dut, &pins->shape, error))
        return false;
    uint32_t n = shape->ports;
    uint32_t port = sp_bits_for(n);
    uint32_t count = sp_bits_for(shape->pool_cells + 1);
    uint32_t ratio = shape->fraction_w + 1;
    const struct {
        const char *name;
        uint32_t fields, width;
    } wanted[SP_SWITCH_PINS] = {
        {"clk_i", 1, 1},
        {"rst_ni", 1, 1},
        {"pool_cells_i", 1, count},
        {"reserved_cells_i", 1, count},
        {"alpha_i", 1, 2 * shape->fraction_w},
        {"kmin_ratio_i", 1, ratio},
        {"kmax_ratio_i", 1, ratio},
        {"pfc_enable_i", 1, 1},
        {"pfc_ratio_i", 1, ratio},
        {"headroom_cells_i", 1, count},
        {"in_valid_i", n, 1},
        {"in_output_i", n, port},
        {"in_cells_i", n, sp_bits_for(shape->max_cells + 1)},
        {"in_tag_i", n, shape->tag_w},
        {"out_pause_i", n, 1},
        {"in_pause_o", n, 1},
        {"drop_o", n, 1},
        {"drop_tag_o", n, shape->tag_w},
        {"out_valid_o", n, 1},
        {"out_last_o", n, 1},
        {"out_input_o", n, port},
        {"out_tag_o", n, shape->tag_w},
        {"out_ecn_level_o", n, 2},
        {"grant_o", n, n},
        {"grant_pointer_o", n, port},
        {"accept_pointer_o", n, port},
        {"depth_o", n * n, count},
        {"shared_used_o", 1, count},
        {"headroom_used_o", n, count},
        {"credits_o", n, sp_bits_for(shape->output_depth + 1)},
    };

    for (sp_switch_pin pin = 0; pin < SP_SWITCH_PINS; pin++) {
        pins->width[pin] = wanted[pin].width;
        if (!sp_dut_port(dut, ports, "dut.top", wanted[pin].name, pin < SP_PIN_FIRST_OUTPUT,
                         wanted[pin].fields * wanted[pin].width, &pins->index[pin], error))
            return false;
        if (ports->pin[pins->index[pin]].elements != 1)
            return sp_dut_fail(dut, "dut.top", error, "expected port %s to be packed",
                               wanted[pin].name);
    }
    for (uint32_t p = 0; p < ports->count; p++) {
        if (ports->pin[p].is_input && !is_bound(pins, p))
            return sp_dut_fail(dut, "dut.top", error,
                               "input %s is not part of a switch's interface", ports->pin[p].name);
    }
    return true;
}
