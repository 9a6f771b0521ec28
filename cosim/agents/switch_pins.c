#include "cosim/agents/switch_pins.h"

#include "cosim/dut.h"

#include <string.h>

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
        [SP_PIN_CLOCK] = {"clk_i", 1, 1},
        [SP_PIN_RESET] = {"rst_ni", 1, 1},
        [SP_PIN_POOL_CELLS] = {"pool_cells_i", 1, count},
        [SP_PIN_RESERVED_CELLS] = {"reserved_cells_i", 1, count},
        [SP_PIN_ALPHA] = {"alpha_i", 1, 2 * shape->fraction_w},
        [SP_PIN_KMIN_RATIO] = {"kmin_ratio_i", 1, ratio},
        [SP_PIN_KMAX_RATIO] = {"kmax_ratio_i", 1, ratio},
        [SP_PIN_PFC_ENABLE] = {"pfc_enable_i", 1, 1},
        [SP_PIN_PFC_RATIO] = {"pfc_ratio_i", 1, ratio},
        [SP_PIN_HEADROOM_CELLS] = {"headroom_cells_i", 1, count},
        [SP_PIN_IN_VALID] = {"in_valid_i", n, 1},
        [SP_PIN_IN_OUTPUT] = {"in_output_i", n, port},
        [SP_PIN_IN_CELLS] = {"in_cells_i", n, sp_bits_for(shape->max_cells + 1)},
        [SP_PIN_IN_TAG] = {"in_tag_i", n, shape->tag_w},
        [SP_PIN_OUT_PAUSE] = {"out_pause_i", n, 1},
        [SP_PIN_IN_PAUSE] = {"in_pause_o", n, 1},
        [SP_PIN_DROP] = {"drop_o", n, 1},
        [SP_PIN_DROP_TAG] = {"drop_tag_o", n, shape->tag_w},
        [SP_PIN_OUT_VALID] = {"out_valid_o", n, 1},
        [SP_PIN_OUT_LAST] = {"out_last_o", n, 1},
        [SP_PIN_OUT_INPUT] = {"out_input_o", n, port},
        [SP_PIN_OUT_TAG] = {"out_tag_o", n, shape->tag_w},
        [SP_PIN_OUT_ECN_LEVEL] = {"out_ecn_level_o", n, 2},
        [SP_PIN_GRANT] = {"grant_o", n, n},
        [SP_PIN_GRANT_POINTER] = {"grant_pointer_o", n, port},
        [SP_PIN_ACCEPT_POINTER] = {"accept_pointer_o", n, port},
        [SP_PIN_DEPTH] = {"depth_o", n * n, count},
        [SP_PIN_SHARED_USED] = {"shared_used_o", 1, count},
        [SP_PIN_HEADROOM_USED] = {"headroom_used_o", n, count},
        [SP_PIN_CREDITS] = {"credits_o", n, sp_bits_for(shape->output_depth + 1)},
    };

    for (sp_switch_pin pin = 0; pin < SP_SWITCH_PINS; pin++) {
        bool is_input = strcmp(strrchr(wanted[pin].name, '_'), "_o") != 0;
        pins->width[pin] = wanted[pin].width;
        if (!sp_dut_port(dut, ports, "dut.top", wanted[pin].name, is_input,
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
