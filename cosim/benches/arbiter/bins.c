#include "cosim/benches/arbiter/bins.h"

#include "base/text.h"
#include "base/units.h"
#include "model/engine/ports.h"

#include <string.h>

uint32_t sp_stalls_of(const sp_dut *dut)
{
    bool has_strobe = dut->update || dut->taken || dut->acknowledge || dut->handshake.grant_ready;
    bool may_fall = !dut->protocol.until_granted && !dut->protocol.until_release;
    return (uint32_t)(has_strobe || dut->enable) << SP_STALL_STROBE |
           (uint32_t)(has_strobe && dut->enable) << SP_STALL_ENABLE |
           (uint32_t)(dut->clock_enable != NULL) << SP_STALL_CLOCK |
           (uint32_t)(dut->last || dut->protocol.until_release) << SP_STALL_OWNER |
           (uint32_t)(dut->last && may_fall) << SP_STALL_SILENT_OWNER;
}

/* Long resets are rare, so a shorter run than this may have none. */
enum { CYCLES_FOR_LONG_RESET = 10000 };

static uint64_t events_of(const sp_dut *dut)
{
    bool resets = dut->reset.port;
    bool shakes = dut->handshake.grant_valid;
    const bool applies[SP_BIN_EVENTS] = {
        [SP_LONG_IDLE] = true,
        [SP_LONG_BUSY] = true,
        [SP_RESET_UNDER_LOAD] = resets,
        [SP_LONG_RESET] = resets && dut->cycles >= CYCLES_FOR_LONG_RESET,
        [SP_ALL_AFTER_RESET] = resets,
        [SP_RESET_IN_STALL] = resets && sp_stalls_of(dut),
        [SP_WITHDRAWAL] = dut->inputs > 1 && !dut->protocol.until_granted,
        [SP_BACK_TO_BACK] = shakes ? dut->protocol.overlap : dut->inputs > 1 && !dut->protocol.gap,
        [SP_JUNK_IN_GAP] = shakes,
        [SP_REQUEST_WHILE_RESULT_WAITS] = dut->protocol.overlap && dut->handshake.grant_ready};
    uint64_t events = 0;
    for (uint32_t event = 0; event < SP_BIN_EVENTS; event++)
        events |= applies[event] ? UINT64_C(1) << event : 0;
    return events;
}

static void make_blocks(sp_bins *bins, const sp_forbidden *forbidden)
{
    for (uint32_t first = 0; first < bins->inputs; first++) {
        sp_matrix block = {0};
        for (uint32_t last = first; last < bins->inputs; last++) {
            block.row[last] = 1;
            if (sp_forbidden_find(forbidden, &block, bins->inputs) < 0)
                bins->unhit[SP_BIN_BLOCK].row[first] |= sp_bit(last);
        }
    }
}

void sp_bins_init(sp_bins *bins, const sp_dut *dut, const sp_forbidden *forbidden)
{
    uint32_t inputs = dut->inputs;
    uint32_t outputs = dut->outputs;
    *bins = (sp_bins){.inputs = inputs,
                      .outputs = outputs,
                      .stall_kinds = sp_stalls_of(dut),
                      .has_handshake = dut->handshake.grant_valid};
    uint64_t all_outputs = sp_low_bits(outputs);
    for (uint32_t i = 0; i < inputs; i++) {
        bins->unhit[SP_BIN_PAIR].row[i] = all_outputs;
        bins->unhit[SP_BIN_OUTPUT_CONTENTION].row[i] = inputs > 1 ? all_outputs : 0;
        bins->unhit[SP_BIN_INPUT_CONTENTION].row[i] = outputs > 1 ? all_outputs : 0;
    }
    bins->unhit[SP_BIN_OUTPUT_WRAP].row[0] = inputs > 1 ? all_outputs : 0;
    bins->unhit[SP_BIN_INPUT_WRAP].row[0] = outputs > 1 ? sp_low_bits(inputs) : 0;
    bins->unhit[SP_BIN_SIZE].row[0] = all_outputs & sp_low_bits(inputs);
    bins->unhit[SP_BIN_EVENT].row[0] = events_of(dut);
    SP_FOR_EACH_BIT (kind, bins->stall_kinds)
        bins->unhit[SP_BIN_STALL].row[0] |= sp_low_bits(SP_STALL_LENGTHS)
                                            << kind * SP_STALL_LENGTHS;
    if (outputs == 1)
        make_blocks(bins, forbidden);
    bins->total = sp_bins_unhit(bins);
}

static void hit_if(sp_bins *bins, bool condition, sp_bin_kind kind, uint32_t a, uint32_t b)
{
    bins->unhit[kind].row[a] &= ~((uint64_t)condition << (b % 64));
}

void sp_bins_hit(sp_bins *bins, sp_bin_event event, bool condition)
{
    hit_if(bins, condition, SP_BIN_EVENT, 0, event);
}

void sp_bins_reset(sp_bins *bins, bool goes_on)
{
    sp_bins_hit(bins, SP_RESET_UNDER_LOAD, bins->busy);
    sp_bins_hit(bins, SP_LONG_RESET, goes_on);
    for (sp_stall kind = 0; kind < SP_STALL_KINDS; kind++)
        sp_bins_hit(bins, SP_RESET_IN_STALL, bins->stall[kind]);
    memset(bins->grant_pointer, 0, sizeof bins->grant_pointer);
    memset(bins->accept_pointer, 0, sizeof bins->accept_pointer);
    memset(bins->stall, 0, sizeof bins->stall);
    memset(bins->grants, 0, sizeof bins->grants);
    sp_matrix_clear(&bins->losers, bins->inputs);
    bins->idle = bins->busy = 0;
    bins->follows_reset = true;
}

void sp_bins_requests(sp_bins *bins, const sp_matrix *request)
{
    uint64_t asking = bins->outputs == 1 ? sp_matrix_inputs(request, bins->inputs) : 0;
    if (!asking)
        return;
    uint32_t first = sp_lowest_bit(asking);
    uint32_t length = (uint32_t)__builtin_popcountll(asking);
    hit_if(bins, asking >> first == sp_low_bits(length), SP_BIN_BLOCK, first, first + length - 1);
}

/* A stall or an idle stretch counts only when it ends, because any harm may show only then. */
void sp_bins_cycle(sp_bins *bins, bool is_busy, uint32_t stalls)
{
    SP_FOR_EACH_BIT (kind, bins->stall_kinds) {
        uint64_t length = bins->stall[kind];
        bool goes_on = stalls >> kind & 1;
        hit_if(bins, length && !goes_on, SP_BIN_STALL, 0,
               (uint32_t)kind * SP_STALL_LENGTHS + (length > 256) + (length > 1024));
        bins->longest_stall[kind] = sp_max(bins->longest_stall[kind], length);
        bins->stall[kind] = goes_on ? length + 1 : 0;
    }
    sp_bins_hit(bins, SP_LONG_IDLE, is_busy && bins->idle >= SP_LONG_STRETCH);
    sp_bins_hit(bins, SP_LONG_BUSY, bins->busy >= SP_LONG_STRETCH);
    bins->longest_idle = sp_max(bins->longest_idle, bins->idle);
    bins->idle = is_busy ? 0 : bins->idle + 1;
    bins->busy = is_busy ? bins->busy + 1 : 0;
    bins->follows_grant &= is_busy;
}

void sp_bins_pause(sp_bins *bins)
{
    bins->stall[SP_STALL_CLOCK]++;
}

uint64_t sp_bins_ungranted(const sp_bins *bins)
{
    uint64_t inputs = 0;
    for (uint32_t i = 0; i < bins->inputs; i++)
        inputs |= (uint64_t)!bins->most_grants[i] << i;
    return inputs;
}

const char *sp_stall_name(sp_stall kind)
{
    static const char *const names[] = {[SP_STALL_STROBE] = "stall",
                                        [SP_STALL_ENABLE] = "low enable",
                                        [SP_STALL_CLOCK] = "low clock enable",
                                        [SP_STALL_OWNER] = "held grant",
                                        [SP_STALL_SILENT_OWNER] = "gap in a packet"};
    return names[kind];
}

void sp_bins_observe(sp_bins *bins, const sp_matrix *request, const sp_matrix *grant)
{
    uint64_t asked = 0;
    uint64_t asked_twice = 0;
    for (uint32_t i = 0; i < bins->inputs; i++) {
        asked_twice |= asked & request->row[i];
        asked |= request->row[i];
        sp_bins_hit(bins, SP_WITHDRAWAL, bins->losers.row[i] & ~request->row[i]);
        bins->losers.row[i] = request->row[i] & ~grant->row[i];
    }
    sp_bins_hit(bins, SP_ALL_AFTER_RESET,
                bins->follows_reset && (asked_twice || bins->inputs == 1));
    sp_bins_hit(bins, SP_BACK_TO_BACK, bins->follows_grant && !bins->has_handshake);
    bins->follows_reset = false;
    bins->follows_grant = true;

    uint32_t size = 0;
    for (uint32_t i = 0; i < bins->inputs; i++) {
        if (!grant->row[i])
            continue;
        uint32_t j = sp_lowest_bit(grant->row[i]);
        bool has_choice = request->row[i] & (request->row[i] - 1);
        hit_if(bins, true, SP_BIN_PAIR, i, j);
        hit_if(bins, asked_twice >> j & 1, SP_BIN_OUTPUT_CONTENTION, bins->grant_pointer[j], j);
        hit_if(bins, has_choice, SP_BIN_INPUT_CONTENTION, i, bins->accept_pointer[i]);
        hit_if(bins, i < bins->grant_pointer[j], SP_BIN_OUTPUT_WRAP, 0, j);
        hit_if(bins, j < bins->accept_pointer[i], SP_BIN_INPUT_WRAP, 0, i);
        bins->grant_pointer[j] = (uint8_t)sp_port_after(i, bins->inputs);
        bins->accept_pointer[i] = (uint8_t)sp_port_after(j, bins->outputs);
        bins->most_grants[i] = sp_max(bins->most_grants[i], ++bins->grants[i]);
        size++;
    }
    hit_if(bins, size > 0, SP_BIN_SIZE, 0, size - 1);
}

uint32_t sp_bins_unhit(const sp_bins *bins)
{
    uint32_t count = 0;
    for (sp_bin_kind kind = 0; kind < SP_BIN_KINDS; kind++) {
        for (uint32_t a = 0; a < bins->inputs; a++)
            count += (uint32_t)__builtin_popcountll(bins->unhit[kind].row[a]);
    }
    return count;
}

sp_bin sp_bins_hole(const sp_bins *bins, uint32_t rank)
{
    for (sp_bin_kind kind = 0; kind < SP_BIN_KINDS; kind++) {
        for (uint32_t a = 0; a < bins->inputs; a++) {
            SP_FOR_EACH_BIT (b, bins->unhit[kind].row[a]) {
                if (rank-- == 0)
                    return (sp_bin){kind, a, (uint32_t)b};
            }
        }
    }
    return (sp_bin){0};
}

void sp_bin_describe(sp_bin bin, char *text, size_t size)
{
    static const char *const events[] = {[SP_LONG_IDLE] = "long idle stretch",
                                         [SP_LONG_BUSY] = "long busy stretch",
                                         [SP_RESET_UNDER_LOAD] = "reset under load",
                                         [SP_LONG_RESET] = "long reset",
                                         [SP_RESET_IN_STALL] = "reset in a stall",
                                         [SP_ALL_AFTER_RESET] = "contention right after a reset",
                                         [SP_WITHDRAWAL] = "request withdrawn unserved",
                                         [SP_BACK_TO_BACK] = "back-to-back transfers",
                                         [SP_JUNK_IN_GAP] = "gap with junk on the requests",
                                         [SP_REQUEST_WHILE_RESULT_WAITS] =
                                             "request while a result waits"};
    static const char *const lengths[] = {"up to 256", "257 to 1024", "over 1024"};
    if (bin.kind == SP_BIN_PAIR)
        sp_format(text, size, "grant of output %u to input %u", bin.b, bin.a);
    else if (bin.kind == SP_BIN_OUTPUT_CONTENTION)
        sp_format(text, size, "contention at output %u with pointer %u", bin.b, bin.a);
    else if (bin.kind == SP_BIN_INPUT_CONTENTION)
        sp_format(text, size, "contention at input %u with pointer %u", bin.a, bin.b);
    else if (bin.kind == SP_BIN_OUTPUT_WRAP || bin.kind == SP_BIN_INPUT_WRAP)
        sp_format(text, size, "wrap at %s %u", bin.kind == SP_BIN_INPUT_WRAP ? "input" : "output",
                  bin.b);
    else if (bin.kind == SP_BIN_SIZE)
        sp_format(text, size, "matching of size %u", bin.b + 1);
    else if (bin.kind == SP_BIN_BLOCK)
        sp_format(text, size, "block of requests from input %u to %u", bin.a, bin.b);
    else if (bin.kind == SP_BIN_STALL)
        sp_format(text, size, "%s of %s cycles", sp_stall_name(bin.b / SP_STALL_LENGTHS),
                  lengths[bin.b % SP_STALL_LENGTHS]);
    else
        sp_format(text, size, "%s", events[bin.b % SP_BIN_EVENTS]);
}
