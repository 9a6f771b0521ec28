// Stands in for cosim/bridge/systemc/top.h around the 4 x 4 axi_switch of the tests. One call of
// `cycle` is a whole plain Verilator bench of PLAIN_CYCLES cycles: random packets, random stalls,
// and a queue of expected beats for each pair of ports.
#include <deque>

namespace
{

constexpr int PORTS = 4, PLAIN_CYCLES = 400000;

struct Beat {
    uint32_t data, keep, last, output;
};

struct Bench {
    Vdut dut;
    uint64_t state = 1;
    Beat offered[PORTS] = {};
    uint32_t left[PORTS] = {};
    std::deque<Beat> expected[PORTS][PORTS];

    uint32_t random()
    {
        state = state * 6364136223846793005U + 1442695040888963407U;
        return static_cast<uint32_t>(state >> 32);
    }

    void offer(uint32_t input)
    {
        Beat &beat = offered[input];
        if (!left[input]) {
            left[input] = 1 + random() % 4;
            beat.output = random() % PORTS;
        }
        beat.last = --left[input] == 0;
        beat.data = random() << 2 | input;
        beat.keep = beat.last ? 15 >> random() % 4 : 15;
        expected[input][beat.output].push_back(beat);
        dut.s_tvalid |= 1 << input;
        dut.s_tdata[input] = beat.data;
        dut.s_tlast = (dut.s_tlast & ~(1 << input)) | beat.last << input;
        dut.s_tkeep = (dut.s_tkeep & ~(15 << 4 * input)) | beat.keep << 4 * input;
        dut.s_tdest = (dut.s_tdest & ~(3 << 2 * input)) | beat.output << 2 * input;
    }

    bool receive(uint32_t output)
    {
        std::deque<Beat> &queue = expected[dut.m_tdata[output] % PORTS][output];
        if (queue.empty())
            return false;
        Beat beat = queue.front();
        queue.pop_front();
        return beat.data == dut.m_tdata[output] && beat.last == (dut.m_tlast >> output & 1) &&
               beat.keep == (dut.m_tkeep >> 4 * output & 15);
    }

    bool run()
    {
        dut.fault = dut.s_tvalid = 0;
        for (int cycle = 0; cycle < PLAIN_CYCLES; cycle++) {
            dut.aresetn = cycle > 1;
            for (uint32_t i = 0; dut.aresetn && i < PORTS; i++) {
                if (!(dut.s_tvalid >> i & 1) && random() % 4)
                    offer(i);
            }
            dut.m_tready = (random() | random()) & 15;
            dut.aclk = 0;
            dut.eval();
            for (uint32_t o = 0; dut.aresetn && o < PORTS; o++) {
                if ((dut.m_tvalid & dut.m_tready) >> o & 1 && !receive(o))
                    return false;
            }
            uint32_t taken = dut.s_tvalid & dut.s_tready;
            dut.aclk = 1;
            dut.eval();
            dut.s_tvalid &= ~taken;
        }
        return true;
    }
};

void *open_design(const sp_bridge_options *)
{
    Verilated::threadContextp()->threads(1);
    return new Bench;
}

sp_bridge_state cycle(void *opened)
{
    return static_cast<Bench *>(opened)->run() ? SP_BRIDGE_RUNNING : SP_BRIDGE_STOPPED;
}

} // namespace

extern "C" __attribute__((visibility("default")))
const sp_bridge sp_design_bridge = {open_design, cycle, [](void *) {}, [](void *, bool) {},
                                    [](void *) { return SP_BRIDGE_RUNNING; }};
