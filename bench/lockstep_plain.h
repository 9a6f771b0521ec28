// Stands in for cosim/bridge/systemc/top.h: the same interface as a plain Verilator loop, with no
// SystemC between the C side and the model. It serves flat ports on a little-endian machine.
#include <cstring>

namespace
{

struct Design {
    sp_bridge_options options;
    Vdut dut;
};

// A port is an input if its name ends in `i`.
#define SP_IS_INPUT(port) (#port[sizeof #port - 2] == 'i')
#define SP_DRIVE(port)                                                    \
    if (SP_IS_INPUT(port))                                                \
        std::memcpy(&design->dut.port, *values, sizeof design->dut.port); \
    values++;
#define SP_SENSE(port)                                                    \
    if (!SP_IS_INPUT(port))                                               \
        std::memcpy(*values, &design->dut.port, sizeof design->dut.port); \
    values++;

void *open_design(const sp_bridge_options *options)
{
    Verilated::threadContextp()->threads(1);
    Verilated::assertOn(false);
    return new Design{*options};
}

void peek(void *opened)
{
    auto *design = static_cast<Design *>(opened);
    uint32_t *const *values = design->options.values;
    SP_PINS(SP_SENSE)
}

sp_bridge_state cycle(void *opened)
{
    auto *design = static_cast<Design *>(opened);
    uint32_t *const *values = design->options.values;
    SP_PINS(SP_DRIVE)
    design->dut.clk_i = 0;
    design->dut.eval();
    peek(design);
    design->dut.clk_i = 1;
    design->dut.eval();
    return SP_BRIDGE_RUNNING;
}

} // namespace

extern "C" __attribute__((visibility("default"))) const sp_bridge sp_design_bridge = {
    open_design, cycle, peek, [](void *, bool on) { Verilated::assertOn(on); },
    [](void *) { return SP_BRIDGE_RUNNING; }};
