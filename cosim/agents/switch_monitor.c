#include "cosim/agents/switch_monitor.h"

#include "base/units.h"
#include "cosim/scoreboard/switch.h"
#include "model/stats/monitor.h"

#include <stdlib.h>

enum { REMEMBERED = 1 << SP_MONITOR_TAG_W };

struct sp_switch_monitor {
    const sp_switch_pins *pins;
    sp_monitor *monitor;
    bool short_of_memory;
    uint32_t pool_cells;
    uint64_t peak_cells, cell_cycles;
    uint32_t cells_out[SP_DUT_MOST_PORTS];
    sp_packet sent[]; /* by input and the low bits of the tag */
};

sp_switch_monitor *sp_switch_monitor_create(const sp_switch_pins *pins,
                                            const sp_switch_settings *settings)
{
    sp_switch_config config = sp_switch_config_of(&pins->shape, settings);
    sp_switch_monitor *self =
        calloc(1, sizeof *self + (size_t)pins->shape.ports * REMEMBERED * sizeof *self->sent);
    sp_monitor *monitor = sp_monitor_create(&config, 1, NULL);
    if (!self || !monitor) {
        free(self);
        sp_monitor_destroy(monitor);
        return NULL;
    }
    self->pins = pins;
    self->monitor = monitor;
    self->pool_cells = settings->pool_cells;
    return self;
}

static sp_packet *remembered(sp_switch_monitor *self, uint64_t input, uint64_t tag)
{
    return &self->sent[input % self->pins->shape.ports * REMEMBERED + tag % REMEMBERED];
}

static void watch_output(sp_switch_monitor *self, const sp_sim *sim, uint32_t output)
{
    const sp_switch_pins *pins = self->pins;
    if (!sp_switch_read(pins, sim, SP_PIN_OUT_VALID, output))
        return;
    uint32_t cells = ++self->cells_out[output];
    if (!sp_switch_read(pins, sim, SP_PIN_OUT_LAST, output))
        return;

    sp_packet packet = *remembered(self, sp_switch_read(pins, sim, SP_PIN_OUT_INPUT, output),
                                   sp_switch_read(pins, sim, SP_PIN_OUT_TAG, output));
    packet.output = (uint8_t)output;
    packet.cells = cells;
    packet.bytes = cells * SP_CELL_BYTES;
    uint64_t end_ps = (sim->result->cycle + 1) * SP_CYCLE_PS;
    uint64_t idle_ps =
        (2 * (uint64_t)cells + pins->shape.ingress_cycles + pins->shape.egress_cycles) *
        SP_CYCLE_PS;
    uint64_t latency_ps = end_ps - packet.first_bit_ps;
    sp_departure departure = {end_ps - (uint64_t)cells * SP_CYCLE_PS, end_ps,
                              latency_ps - sp_min(latency_ps, idle_ps)};
    sp_monitor_delivered(self->monitor, &packet, &departure);
    self->cells_out[output] = 0;
}

void sp_switch_monitor_cycle(sp_switch_monitor *self, const sp_sim *sim,
                             const sp_switch_stimulus *stimulus)
{
    const sp_switch_pins *pins = self->pins;
    uint64_t cycle = sim->result->cycle;
    uint64_t used = sp_switch_read(pins, sim, SP_PIN_SHARED_USED, 0);

    for (uint32_t i = 0; i < pins->shape.ports; i++) {
        const sp_arrival *arrival = &stimulus->arrival[i];
        if (arrival->cells && arrival->done_cycle == cycle) {
            sp_packet *packet = remembered(self, i, sp_tag_of(&pins->shape, arrival->id));
            *packet = sp_packet_of(arrival, i);
            self->short_of_memory |= !sp_monitor_sent(self->monitor, packet);
        }
        if (sp_switch_read(pins, sim, SP_PIN_DROP, i))
            sp_monitor_dropped(self->monitor,
                               remembered(self, i, sp_switch_read(pins, sim, SP_PIN_DROP_TAG, i)),
                               cycle * SP_CYCLE_PS);
        used += sp_switch_read(pins, sim, SP_PIN_HEADROOM_USED, i);
    }
    for (uint32_t j = 0; j < pins->shape.ports; j++)
        watch_output(self, sim, j);
    self->peak_cells = sp_max(self->peak_cells, used);
    self->cell_cycles += used;
}

bool sp_switch_monitor_finish(sp_switch_monitor *self, uint64_t cycle, sp_groups *groups)
{
    sp_metrics metrics = {0};
    bool ok = sp_monitor_close(self->monitor, cycle, &metrics) && !self->short_of_memory;
    double cell_mb = (double)SP_CELL_BYTES / SP_MB;

    *groups = metrics.total;
    groups->buffer.peak_usage_mb = sp_real_of((double)self->peak_cells * cell_mb);
    groups->buffer.average_usage_mb =
        sp_real_of((double)self->cell_cycles / (double)sp_max(cycle, 1) * cell_mb);
    groups->buffer.peak_utilization = sp_real_of((double)self->peak_cells / self->pool_cells);
    sp_arena_free(&metrics.storage);
    sp_monitor_destroy(self->monitor);
    free(self);
    return ok;
}
