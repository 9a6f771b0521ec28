/* How cells enter and leave the queues in the slotted build. No cell is delayed or dropped, and an
 * output sends its cell in the slot of the match. So only the queues remain of all the stages, and
 * the counters are updated once a slot. */
#include "model/switch/state.h"

/* Each step along the pool's free list waits for a load, so packets come from a stack of spares
 * instead. The fields that all cells share are written once, when a packet goes on the stack. */
enum {
    FEWEST_SPARE = SP_CELL_PORTS,
    USUAL_SPARE = 3 * SP_CELL_PORTS / 2,
    MOST_SPARE = 2 * SP_CELL_PORTS
};

static SP_NOINLINE bool take_spares(sp_switch *sw, const sp_cells_in *in)
{
    sw->cell_bytes = in->bytes;
    while (sw->spare_count < USUAL_SPARE) {
        uint32_t index = sp_pool_take(sw->pool);
        if (!index)
            return false;
        sw->pool->packets[index] = (sp_packet){
            .bytes = in->bytes, .cells = 1, .priority = in->priority, .flags = SP_PACKET_EARLY};
        sw->spare[sw->spare_count++] = index;
    }
    return true;
}

static SP_NOINLINE void give_spares(sp_switch *sw)
{
    while (sw->spare_count > USUAL_SPARE)
        sp_pool_give(sw->pool, sw->spare[--sw->spare_count]);
}

bool sp_switch_receive_cells(sp_switch *sw, const sp_cells_in *in)
{
    if (sw->spare_count < FEWEST_SPARE && !take_spares(sw, in))
        return false;
    sp_packet *packets = sw->pool->packets;
    sp_voq *queues = sw->only_class->queues;
    sp_ports *waiting = sw->only_class->waiting;
    const uint32_t *spare = sw->spare + sw->spare_count;
    size_t ports = sw->ports;
    uint64_t now = sw->now;
    uint64_t now_ps = sw->now_ps;
    SP_FOR_EACH_BIT (input, in->inputs) {
        uint32_t index = *--spare;
        uint64_t output = in->output[input];
        sp_packet *cell = &packets[index];
        cell->id = in->id[input];
        cell->created_ps = cell->first_bit_ps = now_ps;
        cell->enqueue_cycle = now;
        cell->input = (uint8_t)input;
        cell->output = (uint8_t)output;
        sp_voq_push(&queues[input * ports + output], packets, index, &waiting[output], input % 64);
    }
    uint32_t count = (uint32_t)(sw->spare + sw->spare_count - spare);
    sw->spare_count -= count;
    sw->used_bytes += (uint64_t)count * in->bytes;
    sw->counters.admitted += count;
    sw->stalled = false;
    return true;
}

void sp_slot_cross(sp_switch *sw)
{
    if (sw->spare_count > MOST_SPARE)
        give_spares(sw);
    const sp_packet *packets = sw->pool->packets;
    sp_voq *queues = sw->only_class->queues;
    sp_ports *waiting = sw->only_class->waiting;
    uint32_t *leaving = sw->spare + sw->spare_count;
    size_t ports = sw->ports;
    uint32_t count = sw->matching.size;
    for (size_t k = 0; k < count; k++) {
        size_t input = sw->matching.input[k];
        size_t output = sw->matching.output[k];
        leaving[k] =
            sp_voq_pop(&queues[input * ports + output], packets, &waiting[output], input % 64);
    }
    sw->spare_count += count;
    sw->counters.forwarded += count;
    sw->slot_count = count;
    sw->slot_cycle = sw->now;
    sw->used_bytes -= (uint64_t)count * sw->cell_bytes;
}

sp_slot sp_slot_of(const sp_switch *sw)
{
    uint64_t slot_ps = sw->slot_cycle * sw->clock.period_ps;
    return (sp_slot){sw->pool->packets, sw->spare + sw->spare_count - sw->slot_count,
                     sw->slot_count,    sw->slot_cycle,
                     slot_ps,           slot_ps + sw->clock.period_ps};
}

sp_slot sp_switch_collect_slot(sp_switch *sw)
{
    sp_slot slot = sp_slot_of(sw);
    sw->slot_count = 0;
    return slot;
}
