/* Pauses on a fabric switch's outputs, and the watchdog over them. A long pause is no deadlock:
 * under incast it is how PFC works. So an output that has been paused for watchdog_ms sends a probe
 * along the waits (the edge chasing of Chandy, Misra and Haas), and its pause is lifted only if the
 * probe comes back. A probe passes only pauses that are older than its own, so a cycle is found
 * once. */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/text.h"
#include "model/fabric/switch_node.h"

enum { NAMED_SWITCHES = 16 };

typedef struct __attribute__((may_alias)) {
    uint8_t type, priority; /* as in a frame; the priority is that of the pause just passed */
    uint16_t origin_lane;   /* at path[0] */
    uint16_t attempt, length;
    uint64_t since_ps; /* of the origin's pause */
    uint16_t path[NAMED_SWITCHES];
} probe;

_Static_assert(sizeof(probe) == sizeof(sp_frame), "a probe is a message's body");

/* A lane is a port's number times SP_PRIORITIES, plus a priority. */
typedef struct {
    uint64_t since_ps, due; /* the cycle of its next probe */
    uint16_t attempts;
} lane_watch;

/* The last probe that came from one origin to one lane of an input. */
typedef struct {
    uint64_t route, since_ps;
    uint16_t attempt;
} visit;

struct sp_watchdog {
    uint64_t cycles;
    uint32_t paused_lanes;
    size_t visit_count;
    visit *visits;
    lane_watch lanes[];
};

void sp_watchdog_destroy(sp_watchdog *watchdog)
{
    if (watchdog)
        free(watchdog->visits);
    free(watchdog);
}

static uint32_t index_of(const sp_switch_node *self)
{
    return self->node - self->fabric->network.hosts;
}

static const sp_switch_config *design_of(const sp_switch_node *self)
{
    return self->fabric->network.designs[index_of(self)];
}

static uint32_t lane_count(const sp_switch_node *self)
{
    return sp_port_count(&self->fabric->network, self->node) * SP_PRIORITIES;
}

static bool is_paused(const sp_switch_node *self, uint32_t lane)
{
    return self->links[lane / SP_PRIORITIES].paused >> lane % SP_PRIORITIES & 1;
}

void sp_switch_node_pause(sp_switch_node *self, uint32_t port, uint32_t priority, bool paused,
                          uint64_t cycle)
{
    uint32_t lane = port * SP_PRIORITIES + priority;
    uint64_t now_ps = sp_switch_node_time(self, cycle);
    if (is_paused(self, lane) == paused)
        return;
    if (!self->watchdog) {
        self->watchdog = calloc(1, sizeof(sp_watchdog) + lane_count(self) * sizeof(lane_watch));
        if (!self->watchdog) {
            sp_outbox_fail(self->out, now_ps, "out of memory");
            return;
        }
        uint64_t patience_ps = sp_ps_of_ns(design_of(self)->pfc.watchdog_ms * 1e6);
        self->watchdog->cycles = sp_max(sp_clock_cycle_from(&self->clock, patience_ps), 1);
    }
    sp_watchdog *watchdog = self->watchdog;
    sp_switch_pause_output(self->sw, port, priority, paused);
    sp_link_note_pause(&self->links[port], priority, paused, now_ps);
    if (paused) {
        watchdog->lanes[lane] = (lane_watch){now_ps, cycle + watchdog->cycles, 0};
        watchdog->paused_lanes++;
        self->watchdog_next = sp_min(self->watchdog_next, cycle + watchdog->cycles);
    } else if (!--watchdog->paused_lanes) {
        self->watchdog_next = SP_NEVER;
    }
}

static void send_probe(sp_switch_node *self, uint32_t lane, probe sent)
{
    const sp_link *link = &self->links[lane / SP_PRIORITIES];
    if (sent.length < NAMED_SWITCHES)
        sent.path[sent.length] = (uint16_t)index_of(self);
    sent.length = (uint16_t)sp_min(sent.length + 1U, NAMED_SWITCHES + 1);
    sent.priority = (uint8_t)(lane % SP_PRIORITIES);
    uint64_t time_ps = sp_switch_now_ps(self->sw) + link->latency_ps + 1;
    *(probe *)sp_post(self->out, link->peer, link->peer_port, time_ps)->body = sent;
}

/* Each probe that finds nothing doubles the wait for the next. */
void sp_watchdog_send_probes(sp_switch_node *self, uint64_t cycle)
{
    self->watchdog_next = SP_NEVER;
    for (uint32_t lane = 0; lane < lane_count(self); lane++) {
        lane_watch *watch = &self->watchdog->lanes[lane];
        if (!is_paused(self, lane))
            continue;
        if (watch->due == cycle) {
            send_probe(self, lane,
                       (probe){.type = SP_FRAME_PROBE,
                               .origin_lane = (uint16_t)lane,
                               .attempt = ++watch->attempts,
                               .since_ps = watch->since_ps});
            watch->due += self->watchdog->cycles << (watch->attempts - 1);
            self->out->events++;
        }
        self->watchdog_next = sp_min(self->watchdog_next, watch->due);
    }
}

/* Notes the probe's visit, and returns whether it is its first to this lane of an input. */
static bool is_new(sp_switch_node *self, const probe *got, uint32_t lane)
{
    sp_watchdog *watchdog = self->watchdog;
    visit now = {(uint64_t)got->path[0] << 32 | (uint64_t)got->origin_lane << 16 | lane,
                 got->since_ps, got->attempt};
    for (visit *seen = watchdog->visits; seen && seen < watchdog->visits + watchdog->visit_count;
         seen++) {
        if (seen->route != now.route)
            continue;
        bool is_later = seen->since_ps < now.since_ps ||
                        (seen->since_ps == now.since_ps && seen->attempt < now.attempt);
        if (is_later)
            *seen = now;
        return is_later;
    }
    visit *visits = sp_array_grow(watchdog->visits, watchdog->visit_count, sizeof *visits);
    if (!visits) {
        sp_outbox_fail(self->out, got->since_ps, "out of memory");
        return false;
    }
    watchdog->visits = visits;
    visits[watchdog->visit_count++] = now;
    return true;
}

/* The outputs, for each priority, that the packets which keep an input paused wait for. */
typedef struct {
    uint32_t input, priorities;
    sp_ports outputs[SP_PRIORITIES];
} waits;

static void note_wait(void *context, const sp_packet *packet, const sp_departure *departure)
{
    (void)departure;
    waits *found = context;
    if (packet->input == found->input && found->priorities >> packet->priority & 1)
        sp_ports_add(&found->outputs[packet->priority], packet->output);
}

static void name_cycle(const sp_switch_node *self, const probe *got, char *text, size_t size)
{
    const char *const *names = self->fabric->network.names + self->fabric->network.hosts;
    sp_format(text, size, "priority %u, cycle of switches", got->origin_lane % SP_PRIORITIES);
    for (uint32_t k = 0; k < got->length; k++)
        sp_append(text, size, " %s ->", k < NAMED_SWITCHES ? names[got->path[k]] : "...");
    sp_append(text, size, " %s, broken at its port %u", names[got->path[0]],
              got->origin_lane / SP_PRIORITIES);
}

static void break_cycle(sp_switch_node *self, const probe *got, uint64_t cycle)
{
    sp_switch_result *result = &self->fabric->results.switches[index_of(self)];
    if (!result->deadlocks++) {
        result->deadlock_ps = sp_switch_now_ps(self->sw);
        name_cycle(self, got, result->deadlock, sizeof result->deadlock);
    }
    sp_switch_node_pause(self, got->origin_lane / SP_PRIORITIES, got->origin_lane % SP_PRIORITIES,
                         false, cycle);
}

void sp_watchdog_take_probe(sp_switch_node *self, const sp_part_message *message, uint64_t cycle)
{
    const probe *got = (const probe *)message->body;
    if (!self->watchdog || !self->watchdog->paused_lanes ||
        !sp_switch_pauses_input(self->sw, message->port, got->priority) ||
        !is_new(self, got, message->port * SP_PRIORITIES + got->priority))
        return;
    /* In a FIFO, a packet also waits for those of other priorities. */
    bool is_fifo = design_of(self)->input_buffer.architecture == SP_FIFO;
    waits found = {message->port, is_fifo ? UINT32_MAX : 1U << got->priority, {{{0}}}};
    sp_switch_visit_waiting(self->sw, note_wait, &found);
    uint32_t origin = (uint32_t)got->path[0] << 16 | got->origin_lane;
    for (uint32_t lane = 0; lane < lane_count(self); lane++) {
        if (!is_paused(self, lane) ||
            !sp_ports_has(&found.outputs[lane % SP_PRIORITIES], lane / SP_PRIORITIES))
            continue;
        uint64_t since_ps = self->watchdog->lanes[lane].since_ps;
        uint32_t own = index_of(self) << 16 | lane;
        if (since_ps == got->since_ps && own == origin)
            break_cycle(self, got, cycle);
        else if (since_ps < got->since_ps || (since_ps == got->since_ps && own < origin))
            send_probe(self, lane, *got);
    }
}
