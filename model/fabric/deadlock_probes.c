/* The search for a cycle of pauses across switches. A long pause is no deadlock: under incast it is
 * how PFC works. So when an output's watchdog expires, it sends a probe along the chain of outputs
 * that it waits for (the edge chasing of Chandy, Misra and Haas), and its pause is lifted only if
 * the probe comes back. A probe passes only pauses that are older than its own, so each cycle is
 * found once.
 *
 * A port class is one priority at one port, numbered as the port times SP_PRIORITIES plus the
 * priority. */
#include "base/array.h"
#include "base/text.h"
#include "model/fabric/switch_node.h"
#include "model/switch/watchdog.h"

enum { NAMED_SWITCHES = 16 };

typedef struct __attribute__((may_alias)) {
    uint8_t type, priority; /* as in a frame; the priority is that of the pause just passed */
    uint16_t origin_class;  /* the port class that sent it, at the switch path[0] */
    uint16_t attempt, length;
    uint64_t since_ps; /* of the origin's pause */
    uint16_t path[NAMED_SWITCHES];
} probe;

_Static_assert(sizeof(probe) == sizeof(sp_frame), "a probe is a message's body");

/* The last probe that came from one origin to one port class of an input. */
struct sp_probe_visit {
    uint64_t route, since_ps;
    uint16_t attempt;
};

static uint32_t index_of(const sp_switch_node *self)
{
    return self->node - self->fabric->network.hosts;
}

static const sp_switch_config *design_of(const sp_switch_node *self)
{
    return self->fabric->network.designs[index_of(self)];
}

static uint32_t port_class_count(const sp_switch_node *self)
{
    return sp_port_count(&self->fabric->network, self->node) * SP_PRIORITIES;
}

static bool is_paused(const sp_switch_node *self, uint32_t port_class)
{
    return self->links[port_class / SP_PRIORITIES].paused >> port_class % SP_PRIORITIES & 1;
}

static uint64_t paused_since_ps(const sp_switch_node *self, uint32_t port_class)
{
    return sp_switch_node_time(self, sp_watchdog_paused_since(self->sw, port_class / SP_PRIORITIES,
                                                              port_class % SP_PRIORITIES));
}

static void send_probe(sp_switch_node *self, uint32_t port_class, probe sent)
{
    const sp_link *link = &self->links[port_class / SP_PRIORITIES];
    if (sent.length < NAMED_SWITCHES)
        sent.path[sent.length] = (uint16_t)index_of(self);
    sent.length = (uint16_t)sp_min(sent.length + 1U, NAMED_SWITCHES + 1);
    sent.priority = (uint8_t)(port_class % SP_PRIORITIES);
    uint64_t time_ps = sp_switch_now_ps(self->sw) + link->latency_ps + 1;
    *(probe *)sp_post(self->out, link->peer, link->peer_port, time_ps)->body = sent;
}

void sp_probe_launch(void *context, uint32_t output, uint32_t priority, uint16_t expiries)
{
    sp_switch_node *self = context;
    uint32_t port_class = output * SP_PRIORITIES + priority;
    send_probe(self, port_class,
               (probe){.type = SP_FRAME_PROBE,
                       .origin_class = (uint16_t)port_class,
                       .attempt = expiries,
                       .since_ps = paused_since_ps(self, port_class)});
    self->out->events++;
}

/* Notes the probe's visit, and returns whether it is its first to this port class of an input. */
static bool is_new(sp_switch_node *self, const probe *got, uint32_t port_class)
{
    sp_probe_visit now = {(uint64_t)got->path[0] << 32 | (uint64_t)got->origin_class << 16 |
                              port_class,
                          got->since_ps, got->attempt};
    for (sp_probe_visit *seen = self->visits; seen && seen < self->visits + self->visit_count;
         seen++) {
        if (seen->route != now.route)
            continue;
        bool is_later = seen->since_ps < now.since_ps ||
                        (seen->since_ps == now.since_ps && seen->attempt < now.attempt);
        if (is_later)
            *seen = now;
        return is_later;
    }
    sp_probe_visit *visits = sp_array_grow(self->visits, self->visit_count, sizeof *visits);
    if (!visits) {
        sp_outbox_fail(self->out, got->since_ps, "out of memory");
        return false;
    }
    self->visits = visits;
    visits[self->visit_count++] = now;
    return true;
}

/* An input is kept paused by its packets in the buffer. These are the outputs that they wait for.
 */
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
    sp_format(text, size, "priority %u, cycle of switches", got->origin_class % SP_PRIORITIES);
    for (uint32_t k = 0; k < got->length; k++)
        sp_append(text, size, " %s ->", k < NAMED_SWITCHES ? names[got->path[k]] : "...");
    sp_append(text, size, " %s, broken at its port %u", names[got->path[0]],
              got->origin_class / SP_PRIORITIES);
}

static void break_cycle(sp_switch_node *self, const probe *got)
{
    sp_switch_result *result = &self->fabric->results.switches[index_of(self)];
    if (!result->deadlocks++) {
        result->deadlock_ps = sp_switch_now_ps(self->sw);
        name_cycle(self, got, result->deadlock, sizeof result->deadlock);
    }
    sp_switch_node_pause(self, got->origin_class / SP_PRIORITIES, got->origin_class % SP_PRIORITIES,
                         false);
}

void sp_probe_take(sp_switch_node *self, const sp_part_message *message)
{
    const probe *got = (const probe *)message->body;
    if (!self->paused_classes || !sp_switch_pauses_input(self->sw, message->port, got->priority) ||
        !is_new(self, got, message->port * SP_PRIORITIES + got->priority))
        return;
    /* In a FIFO, a packet also waits for those of other priorities. */
    bool is_fifo = design_of(self)->input_buffer.architecture == SP_FIFO;
    waits found = {message->port, is_fifo ? UINT32_MAX : 1U << got->priority, {{{0}}}};
    sp_switch_visit_waiting(self->sw, note_wait, &found);
    uint32_t origin = (uint32_t)got->path[0] << 16 | got->origin_class;
    for (uint32_t port_class = 0; port_class < port_class_count(self); port_class++) {
        if (!is_paused(self, port_class) ||
            !sp_ports_has(&found.outputs[port_class % SP_PRIORITIES], port_class / SP_PRIORITIES))
            continue;
        uint64_t since_ps = paused_since_ps(self, port_class);
        uint32_t own = index_of(self) << 16 | port_class;
        if (since_ps == got->since_ps && own == origin)
            break_cycle(self, got);
        else if (since_ps < got->since_ps || (since_ps == got->since_ps && own < origin))
            send_probe(self, port_class, *got);
    }
}
