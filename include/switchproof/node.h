/* Kinds of node. The built-in kinds are written against this header, and so can yours be: list it
 * in sp_run_options.kinds, and a scenario's `impl` can name it. examples/node_kind.c is a complete
 * example.
 *
 * A node is activated when a message arrives, when an output that it found full has room, and at
 * the one time that it has asked for. In a tick subgraph each of these waits for the next tick. A
 * node is activated at most once at any instant, and after every node that can reach it with no
 * delay.
 *
 * Nodes run on any thread, so they must share nothing that changes. */
#ifndef SWITCHPROOF_NODE_H
#define SWITCHPROOF_NODE_H

#include "switchproof/scenario.h"

#ifdef __cplusplus
extern "C" {
#endif

#define SP_NO_WAKE UINT64_MAX

typedef struct {
    uint64_t id, created_ps;
    uint64_t value;
    uint32_t bytes;
    uint16_t to; /* a destination, for the nodes that route */
    uint8_t priority;
    bool is_marked;     /* by a switch's ECN */
    uint64_t header[4]; /* for a protocol between two nodes; the others pass it on */
} sp_graph_message;

typedef struct sp_graph_node sp_graph_node;

/* What `create` is given, and what it fills in. */
typedef struct {
    const sp_scenario *scenario;
    const sp_graph_node_config *config;
    void *context;           /* the kind's */
    uint64_t tick_period_ps; /* 0 in an event subgraph */
    uint64_t seed;           /* the node's own */
    sp_arena **arena;        /* lasts as long as the node */

    void *state; /* starts as state_size zeroed bytes */
    sp_texts inputs, outputs;
    uint64_t first_wake_ps; /* at first, SP_NO_WAKE */
    bool is_registered;     /* it never sends with a delay of 0, so a loop through it is legal */
    bool is_endless;        /* it never goes idle, so the run needs max_time_ns */
    bool forwards;          /* each message that it takes is sent on once, dropped or held */
} sp_graph_setup;

typedef struct {
    const char *name;
    size_t state_size;
    /* An error message must start with the node's key that is at fault, and a colon. */
    bool (*create)(sp_graph_setup *setup, sp_error *error);
    /* Returns the time of the next wake, which must be later than now, or SP_NO_WAKE. A message may
     * wake the node sooner. */
    uint64_t (*activate)(void *state, sp_graph_node *node);
    /* The rest may be NULL. */
    uint64_t (*held)(const void *state); /* messages taken, and not yet sent or dropped */
    void (*destroy)(void *state);        /* also after `create` has failed */
    const char *const *params;           /* the names that `params` may hold, ended by NULL */
    void *context;
} sp_graph_kind;

typedef SP_LIST(sp_graph_kind) sp_graph_kinds;

/* ---- For `create` ---- */

/* The scenario's `inputs` and `outputs`, or else one port of each name that is not NULL. */
bool sp_graph_name_ports(sp_graph_setup *setup, const char *input, const char *output,
                         sp_error *error);
/* in0, in1 ... and out0, out1 ... */
bool sp_graph_number_ports(sp_graph_setup *setup, uint32_t count, sp_error *error);
/* A number from `params`. If it is not there, the value is left alone. */
bool sp_graph_param(const sp_graph_setup *setup, const char *name, double least, double most,
                    double *value, sp_error *error);

/* ---- For `activate`. A port is its place in the setup's list. ---- */

uint64_t sp_graph_now(const sp_graph_node *node);

/* When the oldest message on the input arrived, or SP_NO_WAKE if none waits. */
uint64_t sp_graph_waiting_since(const sp_graph_node *node, uint32_t input);
/* Both give the oldest message on the input, or return false. A message that is not taken keeps
 * waiting, and keeps its room in the channel. */
bool sp_graph_peek(const sp_graph_node *node, uint32_t input, sp_graph_message *message);
bool sp_graph_take(sp_graph_node *node, uint32_t input, sp_graph_message *message);

/* Returns a message with a new id and the current time. Its other members are zero. */
sp_graph_message sp_graph_new_message(sp_graph_node *node);

/* Whether every channel from the output has room. If not, the node is woken when one gains some. */
bool sp_graph_can_send(sp_graph_node *node, uint32_t output);
/* Each edge and channel from the output gets a copy, `delay_ps` from now. Where there is no room
 * the copy waits at the sender. On an output that leads nowhere, the message is dropped. */
void sp_graph_send(sp_graph_node *node, uint32_t output, const sp_graph_message *message,
                   uint64_t delay_ps);
void sp_graph_drop(sp_graph_node *node, const sp_graph_message *message);

/* Counts the time from now as busy, for the node's utilisation. */
void sp_graph_busy(sp_graph_node *node, uint64_t duration_ps);

/* From the node's own stream: a number between 0 and 1, and a time. */
double sp_graph_random(sp_graph_node *node);
uint64_t sp_graph_draw_ps(sp_graph_node *node, const sp_delay_model *model);

/* Ends the run with an error that names the node and the time. Returns SP_NO_WAKE. */
uint64_t sp_graph_fail(sp_graph_node *node, const char *format, ...) SP_PRINTF(2);

#ifdef __cplusplus
}
#endif

#endif
