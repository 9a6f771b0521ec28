#include "cosim/benches/arbiter/bins.h"

#include "base/text.h"
#include "model/engine/ports.h"

#include <string.h>

void sp_bins_init(sp_bins *bins, uint32_t inputs, uint32_t outputs)
{
    *bins = (sp_bins){.inputs = inputs, .outputs = outputs};
    uint64_t all_outputs = sp_low_bits(outputs);
    for (uint32_t i = 0; i < inputs; i++) {
        bins->unhit[SP_BIN_PAIR].row[i] = all_outputs;
        bins->unhit[SP_BIN_OUTPUT_CONTENTION].row[i] = inputs > 1 ? all_outputs : 0;
        bins->unhit[SP_BIN_INPUT_CONTENTION].row[i] = outputs > 1 ? all_outputs : 0;
    }
    bins->unhit[SP_BIN_OUTPUT_WRAP].row[0] = inputs > 1 ? all_outputs : 0;
    bins->unhit[SP_BIN_INPUT_WRAP].row[0] = outputs > 1 ? sp_low_bits(inputs) : 0;
    bins->unhit[SP_BIN_SIZE].row[0] = all_outputs & sp_low_bits(inputs);
    bins->unhit[SP_BIN_EVENT].row[0] = sp_low_bits(SP_BIN_EVENTS);
    bins->total = sp_bins_unhit(bins);
}

static void hit_if(sp_bins *bins, bool condition, sp_bin_kind kind, uint32_t a, uint32_t b)
{
    bins->unhit[kind].row[a] &= ~((uint64_t)condition << (b % 64));
}

void sp_bins_reset(sp_bins *bins)
{
    hit_if(bins, bins->busy > 0, SP_BIN_EVENT, 0, SP_RESET_UNDER_LOAD);
    memset(bins->grant_pointer, 0, sizeof bins->grant_pointer);
    memset(bins->accept_pointer, 0, sizeof bins->accept_pointer);
    bins->idle = bins->busy = 0;
}

void sp_bins_observe(sp_bins *bins, const sp_matrix *request, const sp_matrix *grant)
{
    uint64_t asked = 0;
    uint64_t asked_twice = 0;
    for (uint32_t i = 0; i < bins->inputs; i++) {
        asked_twice |= asked & request->row[i];
        asked |= request->row[i];
    }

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
        size++;
    }
    hit_if(bins, size > 0, SP_BIN_SIZE, 0, size - 1);

    /* An idle stretch counts only when a request ends it, because any harm shows only then. */
    hit_if(bins, asked && bins->idle >= SP_LONG_STRETCH, SP_BIN_EVENT, 0, SP_LONG_IDLE);
    hit_if(bins, bins->busy >= SP_LONG_STRETCH, SP_BIN_EVENT, 0, SP_LONG_BUSY);
    bins->idle = asked ? 0 : bins->idle + 1;
    bins->busy = asked ? bins->busy + 1 : 0;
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
                                         [SP_RESET_UNDER_LOAD] = "reset under load"};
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
    else
        sp_format(text, size, "%s", events[bin.b % SP_BIN_EVENTS]);
}
