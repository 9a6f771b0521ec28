/* The PFC watchdog. It lifts a pause that has held an output for too long. If packets waited behind
 * that pause it counts a deadlock, and names the ports in it. */
#include "base/text.h"
#include "model/switch/state.h"

void sp_watchdog_arm(sp_switch *sw)
{
    sw->watchdog_next = SP_NEVER;
    SP_FOR_EACH_BIT (p, sw->plan.lossless) {
        const sp_class *class = &sw->classes[p];
        SP_FOR_EACH_PORT (output, &class->stopped, sw->words)
            sw->watchdog_next =
                sp_min(sw->watchdog_next, class->lanes[output].stopped_since + sw->watchdog_cycles);
    }
}

/* Port a waits for port b if a packet from a is held for the stopped output b. The device on a
 * stopped port is taken to wait in turn for its own packets to pass. */
typedef struct {
    const sp_switch *sw;
    uint32_t priority;
    sp_ports waiters[SP_MAX_PORTS];
} wait_graph;

static void note_wait(void *context, const sp_packet *packet, const sp_departure *departure)
{
    wait_graph *graph = context;
    if (!departure && packet->priority == graph->priority &&
        sp_ports_has(&graph->sw->classes[graph->priority].stopped, packet->output))
        sp_ports_add(&graph->waiters[packet->output], packet->input);
}

/* Searches breadth first against the waits. If it returns to `start`, waits_for[] leads round. */
static bool find_cycle(const wait_graph *graph, uint32_t start, uint8_t *waits_for)
{
    uint8_t frontier[SP_MAX_PORTS] = {(uint8_t)start};
    sp_ports seen = {{0}};
    for (uint32_t next = 0, count = 1; next < count; next++) {
        SP_FOR_EACH_PORT (waiter, &graph->waiters[frontier[next]], graph->sw->words) {
            if (sp_ports_has(&seen, waiter))
                continue;
            sp_ports_add(&seen, waiter);
            waits_for[waiter] = frontier[next];
            if (waiter == start)
                return true;
            frontier[count++] = (uint8_t)waiter;
        }
    }
    return false;
}

static void name_ports(const wait_graph *graph, uint32_t output, char *text, size_t size)
{
    uint8_t waits_for[SP_MAX_PORTS];
    if (find_cycle(graph, output, waits_for)) {
        sp_format(text, size, "priority %u, cycle of ports %u", graph->priority, output);
        uint32_t port = output;
        do {
            port = waits_for[port];
            sp_append(text, size, " -> %u", port);
        } while (port != output);
        return;
    }
    sp_format(text, size, "priority %u, output %u holds up inputs", graph->priority, output);
    SP_FOR_EACH_PORT (waiter, &graph->waiters[output], graph->sw->words)
        sp_append(text, size, " %u", waiter);
}

static void lift_overdue(sp_switch *sw, uint32_t priority)
{
    const sp_class *class = &sw->classes[priority];
    wait_graph graph = {.sw = sw, .priority = priority};
    sp_switch_visit(sw, note_wait, &graph);
    SP_FOR_EACH_PORT (output, &class->stopped, sw->words) {
        if (class->lanes[output].stopped_since + sw->watchdog_cycles > sw->now)
            continue;
        if (sp_ports_any(&graph.waiters[output], sw->words) && !sw->counters.deadlocks++)
            name_ports(&graph, output, sw->counters.deadlock, sizeof sw->counters.deadlock);
        sp_switch_pause_output(sw, output, priority, false);
    }
}

SP_NOINLINE void sp_watchdog_fire(sp_switch *sw)
{
    SP_FOR_EACH_BIT (p, sw->plan.lossless)
        if (sp_ports_any(&sw->classes[p].stopped, sw->words))
            lift_overdue(sw, (uint32_t)p);
}
