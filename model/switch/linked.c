/* Stages 11 and 12 in a fabric, and the loop over cycles. With one class, nothing but a pause can
 * change when a matched packet leaves. So it is sent as it is matched, if it starts before any
 * pause can come, and most packets need no wake at their output. */
#include "model/switch/state.h"

void sp_switch_link(sp_switch *sw, sp_outside_match *match)
{
    const sp_switch_config *config = &sw->config;
    bool is_common = sw->ports <= 64 && !sw->has_classes && !match && sw->clock.period_ps &&
                     config->input_buffer.architecture == SP_VOQ && config->algorithm == SP_ISLIP &&
                     sw->speedup == SP_SPEEDUP_UNIT && sw->transfer_limit == sw->ports;
    sw->linked_as = SP_LINKED | (is_common ? SP_COMMON : SP_GENERAL);
    sw->outside_match = match;
    /* Cut-through asks whether the wire is busy, and must not see packets that have yet to start.
     */
    sw->sends_ahead = !sw->has_classes && config->forwarding != SP_CUT_THROUGH;
    sp_bracket_init(&sw->arrivals.bracket, sw->ports);
    sp_bracket_init(&sw->transfers.bracket, sw->ports);
    sp_bracket_init(&sw->departures.bracket, sw->ports);
}

/* Credits are collected only when one is spent, or when there is none. */
SP_INLINE void collect_credits(sp_switch *sw, sp_lane *lane)
{
    sp_packet *packets = sw->pool.packets;
    while (lane->returning.head && packets[lane->returning.head].enqueue_cycle <= sw->now) {
        sp_pool_give(&sw->pool, sp_queue_pop(&lane->returning, packets));
        lane->credits++;
    }
}

/* Opens the output's starved lanes that can be, and returns when the next of the others can. */
static SP_APART uint64_t feed_starved(sp_switch *sw, uint32_t output)
{
    uint64_t next = SP_NEVER;
    SP_FOR_EACH_BIT (p, sw->priorities) {
        sp_lane *lane = &sw->classes[p].lanes[output];
        if (lane->credits)
            continue;
        collect_credits(sw, lane);
        if (lane->credits) {
            sp_ports_add(&sw->classes[p].open, output);
            sw->starved--;
            sw->stalled = false;
        } else if (lane->returning.head) {
            next = sp_min(next, sw->pool.packets[lane->returning.head].enqueue_cycle);
        }
    }
    return next;
}

SP_INLINE void send(sp_switch *sw, uint32_t output, uint32_t priority, uint64_t cycle,
                    sp_features may)
{
    sp_output_port *port = &sw->outputs[output];
    uint32_t index = sp_egress_transmit(sw, output, priority, may);
    sp_packet *packet = &sw->pool.packets[index];
    port->free_cycle = sp_max(sp_clock_cycle_from(&sw->clock, port->wire.free.ps), cycle);
    sw->hooks.delivered(sw->hooks.context, packet, &port->departure);
    if (!sw->has_credits) {
        sp_pool_give(&sw->pool, index);
        return;
    }
    packet->enqueue_cycle = sp_max(port->free_cycle + sw->config.credit_delay_cycles, cycle + 1);
    sp_queue_push(&sp_class_of(sw, priority, may)->lanes[output].returning, sw->pool.packets,
                  index);
}

/* Both send what can be sent, and return the cycle in which to try again. */
SP_INLINE uint64_t serve_one_class(sp_switch *sw, uint32_t output, sp_features may)
{
    const sp_output_port *port = &sw->outputs[output];
    const sp_queue *queue = &sw->only_class->lanes[output].output_queue;
    uint64_t end = sw->sends_ahead ? sw->horizon : sw->now + 1;
    if (sp_ports_has(&sw->only_class->stopped, output))
        return SP_NEVER;
    while (queue->head) {
        uint64_t ready = sw->pool.packets[queue->head].match_cycle + sw->egress_cycles;
        uint64_t cycle = sp_max(sp_max(ready, port->free_cycle), sw->now);
        if (cycle >= end)
            return cycle;
        send(sw, output, sw->first_class, cycle, may);
    }
    return SP_NEVER;
}

static uint64_t serve_classes(sp_switch *sw, uint32_t output, sp_features may)
{
    const sp_output_port *port = &sw->outputs[output];
    while (port->queued) {
        uint64_t next = port->free_cycle;
        uint32_t priority = next > sw->now ? SP_PRIORITIES : sp_egress_pick(sw, output, &next, may);
        if (priority == SP_PRIORITIES)
            return next;
        send(sw, output, priority, sw->now, may);
    }
    return SP_NEVER;
}

SP_INLINE void serve(sp_switch *sw, uint32_t output, sp_features may)
{
    sp_output_port *port = &sw->outputs[output];
    uint64_t wake =
        sp_has_classes(sw, may) ? serve_classes(sw, output, may) : serve_one_class(sw, output, may);
    if (sw->starved)
        wake = sp_min(wake, feed_starved(sw, output));
    if (wake != port->wake)
        sp_bracket_set(&sw->departures.bracket, output, port->wake = wake);
}

/* Several classes compete for the wire only once the cycle's matchings are all made. */
void sp_linked_accept(sp_switch *sw, uint32_t output, uint32_t index, sp_features may)
{
    sp_class *class = sp_class_of(sw, sw->pool.packets[index].priority, may);
    sp_lane *lane = &class->lanes[output];
    collect_credits(sw, lane);
    if (sw->has_credits && --lane->credits == 0) {
        sp_ports_remove(&class->open, output);
        sw->starved++;
    }
    sp_queue_push(&lane->output_queue, sw->pool.packets, index);
    sw->outputs[output].queued++;
    if (sw->sends_ahead)
        serve(sw, output, may);
    else
        sp_ports_add(&sw->startable, output);
}

/* The stages come in the order of sp_switch_step_as. */
SP_INLINE void step(sp_switch *sw, sp_features may)
{
    if (sw->departures.next == sw->now) {
        sp_ports due = sp_wakes_take(sw, &sw->departures, may);
        SP_FOR_EACH_PORT (output, &due, sp_words(sw, may)) {
            sw->outputs[output].wake = SP_NEVER;
            sp_ports_add(&sw->startable, output);
            if (sw->starved)
                feed_starved(sw, output);
        }
    }
    if (sw->arrivals.next == sw->now)
        sp_ingress_admit(sw, may);
    sw->counters.peak_bytes = sp_max(sw->counters.peak_bytes, sw->used_bytes);
    sp_crossbar_run(sw, may);
    SP_FOR_EACH_PORT (output, &sw->startable, sp_words(sw, may)) {
        sp_ports_remove(&sw->startable, output);
        serve(sw, output, may);
    }
}

SP_INLINE uint64_t run_as(sp_switch *sw, uint64_t cycle, sp_features may)
{
    while (cycle < sw->horizon) {
        sp_switch_advance(sw, cycle);
        step(sw, may);
        cycle = sp_min(sp_min(sw->arrivals.next, sw->departures.next), sp_crossbar_next_cycle(sw));
    }
    return cycle;
}

static SP_APART __attribute__((flatten)) uint64_t run_common(sp_switch *sw, uint64_t first)
{
    return run_as(sw, first, SP_COMMON | SP_LINKED);
}

uint64_t sp_switch_run_linked(sp_switch *sw, uint64_t first, uint64_t end)
{
    sw->horizon = end;
    return sw->linked_as & SP_MAY_BE_RARE ? run_as(sw, first, SP_GENERAL | SP_LINKED)
                                          : run_common(sw, first);
}

__attribute__((flatten)) void sp_switch_receive_linked(sp_switch *sw, sp_packet *packet)
{
    sp_switch_receive_as(sw, packet, SP_GENERAL | SP_LINKED);
}

void sp_switch_visit_waiting(const sp_switch *sw, sp_packet_visitor *visit, void *context)
{
    sp_visit_buffer(sw, visit, context);
}

uint64_t sp_switch_now_ps(const sp_switch *sw)
{
    return sw->now_ps;
}
