/* The fast loops of a single switch. Each has the whole model inlined into it, with its features as
 * a constant. */
#include "model/fast/vectors.h"
#include "model/run/testbed.h"

SP_NOINLINE __attribute__((flatten)) void sp_testbed_run_lean(sp_testbed *bed, uint64_t end)
{
    sp_testbed_run_as(bed, end, SP_LEAN_BUILD);
}

/* The plain code delivers in the order of the outputs, which decides a tie for the slowest cell. */
static SP_NOINLINE void note_deliveries(sp_testbed *bed, sp_slot slot)
{
    uint32_t place_of[SP_CELL_PORTS] = {0};
    uint64_t outputs = 0;
    for (uint32_t k = 0; k < slot.count; k++) {
        uint32_t output = sp_slot_packet(&slot, k).output;
        place_of[output] = k;
        outputs |= UINT64_C(1) << output;
    }
    SP_FOR_EACH_BIT (output, outputs) {
        sp_packet cell = sp_slot_packet(&slot, place_of[output]);
        sp_departure departure = sp_slot_departure(&slot, &cell);
        sp_testbed_note_delivery(bed, &cell, &departure);
    }
}

/* The slotted build's traffic is endless, and its scenario has no events. */
static void run_slots(sp_testbed *bed, uint64_t end)
{
    while (bed->next <= end && !bed->sources.out_of_memory) {
        bed->now = bed->next;
        sp_switch_advance(bed->sw, bed->now);
        sp_slot slot = sp_switch_collect_slot(bed->sw);
        if (slot.count && sp_monitor_delivered_slot(bed->monitor, &slot) >= bed->notable_ps)
            note_deliveries(bed, slot);
        uint64_t next = sp_sources_send_cells(&bed->sources, bed->now, bed->sw, bed->monitor);
        sp_switch_step_as(bed->sw, SP_SLOTTED_BUILD);
        bed->next = next == bed->now + 1 ? next : sp_min(next, sp_switch_next_cycle(bed->sw));
    }
}

/* That loop is compiled once for each set of instructions. */
static SP_NOINLINE __attribute__((flatten)) void run_slots_portably(sp_testbed *bed, uint64_t end)
{
    run_slots(bed, end);
}

static SP_NOINLINE SP_AVX2_CODE __attribute__((flatten)) void run_slots_in_avx2(sp_testbed *bed,
                                                                                uint64_t end)
{
    run_slots(bed, end);
}

static SP_NOINLINE SP_AVX512_CODE __attribute__((flatten)) void run_slots_in_avx512(sp_testbed *bed,
                                                                                    uint64_t end)
{
    run_slots(bed, end);
}

void sp_testbed_run_slotted(sp_testbed *bed, uint64_t end)
{
    if (bed->fast_paths & SP_FAST_AVX512)
        run_slots_in_avx512(bed, end);
    else if (bed->fast_paths & SP_FAST_AVX2)
        run_slots_in_avx2(bed, end);
    else
        run_slots_portably(bed, end);
}
