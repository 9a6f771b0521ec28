/* The parameters of a switch top, and the settings on its configuration pins. */
#ifndef SP_COSIM_BENCHES_SWITCH_SHAPE_H
#define SP_COSIM_BENCHES_SWITCH_SHAPE_H

#include "cosim/tools/design.h"
#include "switchproof/dut.h"
#include "switchproof/scenario.h"

/* The cell and the cycle of the model that the RTL is compared with. A cell size that is a power of
 * two keeps the kB and MB settings exact. */
enum { SP_CELL_BYTES = 128, SP_CYCLE_PS = 2000 };

enum { SP_MOST_PACKET_CELLS = 128 };

typedef struct {
    uint32_t ports, iterations, update_every_iteration, pool_cells, max_cells, tag_w, fraction_w;
    uint32_t ingress_cycles, egress_cycles, output_depth, credit_delay;
} sp_switch_shape;

/* Reads the DUT's parameters, with the defaults of switch_top.sv. A value out of range is an
 * error. */
bool sp_switch_shape_of(const sp_dut *dut, sp_switch_shape *shape, sp_error *error);

/* Adds the parameters that the DUT leaves out, so that RTL and model cannot differ in a default. */
void sp_switch_shape_complete(const sp_dut *dut, sp_words *parameters);

/* alpha and the ratios are fixed point, as on the pins. */
typedef struct {
    uint32_t pool_cells, reserved_cells, alpha, kmin_ratio, kmax_ratio;
    uint32_t pfc_enable, pfc_ratio, headroom_cells;
} sp_switch_settings;

/* The same switch in the model's terms. */
sp_switch_config sp_switch_config_of(const sp_switch_shape *shape,
                                     const sp_switch_settings *settings);

#endif
