/* The sources of textbook traffic, where a cell is due exactly now and never has to wait. The two
 * loops are kept apart, so that each fits the registers. */
#include "model/run/sources.h"

static SP_APART __attribute__((flatten)) bool send_cells(sp_stream *restrict streams, uint64_t due,
                                                         uint64_t now_ps, sp_switch *restrict sw,
                                                         sp_monitor *restrict monitor)
{
    SP_FOR_EACH_BIT (port, due) {
        sp_stream *stream = &streams[port];
        sp_packet *packet = sp_switch_new_packet(sw);
        if (!packet)
            return false;
        packet->id = stream->next_id++;
        packet->created_ps = packet->first_bit_ps = now_ps;
        packet->bytes = stream->generator.wire_bytes;
        packet->input = (uint8_t)port;
        packet->output = (uint8_t)stream->message.output;
        packet->priority = stream->priority;
        if (!sp_monitor_give_ticket(monitor, packet))
            return false;
        sp_switch_receive_as(sw, packet, SP_TEXTBOOK);
    }
    sp_monitor_sent_slot(monitor, (uint32_t)__builtin_popcountll(due), now_ps);
    return true;
}

static SP_APART __attribute__((flatten)) void draw_cells(sp_sources *restrict sources, uint64_t due,
                                                         uint64_t now)
{
    sp_stream *restrict streams = sources->streams;
    uint64_t next_ps = (now + 1) * sources->clock.period_ps;
    SP_FOR_EACH_BIT (port, due) {
        sp_arrival next = sp_generator_next_plain(&streams[port].generator, &sources->destinations);
        streams[port].message.output = next.output;
        if (__builtin_expect(next.arrival_ps == next_ps, 1))
            continue;
        due ^= UINT64_C(1) << port;
        if (next.arrival_ps != SP_NEVER)
            sp_wheel_set(&sources->wakes, (uint32_t)port,
                         next.arrival_ps / sources->clock.period_ps, now);
    }
    sp_wheel_set_next(&sources->wakes, due, now);
}

void sp_sources_send_cells(sp_sources *sources, uint64_t due, uint64_t now, sp_switch *sw,
                           sp_monitor *monitor)
{
    sources->out_of_memory |=
        !send_cells(sources->streams, due, now * sources->clock.period_ps, sw, monitor);
    draw_cells(sources, due, now);
}
