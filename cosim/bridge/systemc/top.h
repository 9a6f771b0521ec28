// The part of the bridge that needs the design's own class, Vdut, and its list of ports, SP_PINS.
// A process elaborates one design, once, and ends with it, so nothing here is freed.
#ifdef SP_TRACED
#include <verilated_fst_sc.h>
#endif
#ifdef SP_COVERED
#include <verilated_cov.h>
#endif

// The generated model calls this in place of its initial blocks: see write_binding in design.c.
void sp_run_initial_blocks(Vdut___024root *root)
{
    Vdut___024root___eval_initial(root);
    sp::Bench::after_initial_blocks();
}

namespace
{

struct Design {
    sp::Bench bench; // first, so that a Design is also a Bench to the C side
    sp_bridge_options options;
    Vdut dut{"dut"};
    bool has_run = false;
#ifdef SP_TRACED
    VerilatedFstSc *waves = nullptr;
#endif

    explicit Design(const sp_bridge_options &given) : bench(given), options(given)
    {
    }
};

void *open_design(const sp_bridge_options *options)
{
    auto *design = new Design(*options);
#define SP_BIND(port) design->bench.bind_port(design->dut.port);
    SP_PINS(SP_BIND)
#ifdef SP_TRACED
    Verilated::traceEverOn(true);
#endif
    return design;
}

sp_bridge_state cycle(void *opened)
{
    auto *design = static_cast<Design *>(opened);
#ifdef SP_TRACED
    // Tracing may begin only after elaboration, which also evaluates the design. It must see the
    // inputs of its first cycle then, as it does in a build without tracing.
    if (!design->has_run) {
        sp::Bench::drive(opened);
        sc_start(SC_ZERO_TIME);
        design->waves = new VerilatedFstSc;
        design->dut.trace(design->waves, 99);
        design->waves->open(design->options.waveform);
    }
#endif
    design->has_run = true;
    return sp::Bench::cycle(opened);
}

void begin([[maybe_unused]] void *opened, bool assertions)
{
    sp::Bench::begin(assertions);
#ifdef SP_COVERED
    VerilatedCov::write(
        (std::string(static_cast<Design *>(opened)->options.coverage) + ".boot").c_str());
    VerilatedCov::zero();
#endif
}

sp_bridge_state close_design(void *opened)
{
    auto *design = static_cast<Design *>(opened);
    if (design->has_run && sp::Bench::is_powered_on() &&
        sp::Bench::current_state() == SP_BRIDGE_RUNNING)
        design->dut.final();
#ifdef SP_TRACED
    if (design->waves)
        design->waves->close();
#endif
#ifdef SP_COVERED
    VerilatedCov::write(design->options.coverage);
#endif
    return sp::Bench::current_state();
}

} // namespace

extern "C" __attribute__((visibility("default"))) const sp_bridge sp_design_bridge = {
    open_design, cycle, sp::Bench::peek, begin, close_design, sp::Bench::settle};
