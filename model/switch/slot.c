/* The textbook build's way out. An output gets at most one cell in a slot and sends it in that
 * slot, so there is nothing to queue or to time. */
#include "model/switch/state.h"

sp_slot sp_slot_of(const sp_switch *sw)
{
    return (sp_slot){sw->pool.packets, sw->slot_cells, sw->slot_count, sw->slot_ps,
                     sw->slot_ps + sw->clock.period_ps};
}

sp_slot sp_switch_collect_slot(sp_switch *sw)
{
    sp_slot slot = sp_slot_of(sw);
    sp_pool pool = sw->pool;
    for (uint32_t k = 0; k < slot.count; k++)
        sp_pool_give(&pool, slot.indices[k]);
    sw->pool = pool;
    sw->slot_count = 0;
    return slot;
}
