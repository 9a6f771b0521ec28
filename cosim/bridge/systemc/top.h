// The part of the bridge that needs the design's own class, Vdut, and its list of ports, SP_PINS.
// A process elaborates one design, once, and ends with it, so nothing here is freed.
#ifdef SP_TRACED
#include <verilated_fst_sc.h>
#endif
#ifdef SP_COVERED
#include <verilated_cov.h>
#endif

namespace
{

struct Design {
    sp::Bench bench; // first, so that a Design is also a Bench to the C side
    sp_bridge_options options;
    Vdut dut{"dut"};
#ifdef SP_TRACED
    VerilatedFstSc *waves;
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
    sc_start(SC_ZERO_TIME); // tracing may begin only after elaboration
    design->waves = new VerilatedFstSc;
    design->dut.trace(design->waves, 99);
    design->waves->open(options->waveform);
#endif
    return design;
}

void begin([[maybe_unused]] void *opened, bool assertions)
{
    Verilated::assertOn(assertions);
#ifdef SP_COVERED
    VerilatedCov::write(
        (std::string(static_cast<Design *>(opened)->options.coverage) + ".boot").c_str());
    VerilatedCov::zero();
#endif
}

void close_design(void *opened)
{
    [[maybe_unused]] auto *design = static_cast<Design *>(opened);
#ifdef SP_TRACED
    design->waves->close();
#endif
#ifdef SP_COVERED
    VerilatedCov::write(design->options.coverage);
#endif
}

} // namespace

extern "C" __attribute__((visibility("default"))) const sp_bridge sp_design_bridge = {
    open_design, sp::Bench::cycle, sp::Bench::peek, begin, close_design};
