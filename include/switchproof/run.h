/* Runs a scenario on the cycle-exact model. */
#ifndef SWITCHPROOF_RUN_H
#define SWITCHPROOF_RUN_H

#include "switchproof/cluster.h"
#include "switchproof/node.h"
#include "switchproof/subject.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    SP_EVENT_PACKET_ARRIVE,
    SP_EVENT_PACKET_ENQUEUE,
    SP_EVENT_SCHEDULE,
    SP_EVENT_XBAR_TRANSFER,
    SP_EVENT_PACKET_DEPART,
    SP_EVENT_PACKET_DROP,
    SP_EVENT_PFC_PAUSE,
    SP_EVENT_PFC_RESUME,
    SP_EVENT_ECN_MARK,
    SP_EVENT_COMPUTE_START,
    SP_EVENT_COMPUTE_END,
    SP_EVENT_COMM_START,
    SP_EVENT_COMM_END
} sp_event_kind;

/* "switch_packet_arrive" and so on, indexed by the kind of event. */
extern const char *const sp_event_names[];

typedef struct {
    sp_event_kind kind;
    uint64_t time_ps, duration_ps;
    uint32_t input, output, priority; /* a PFC frame has no output, and repeats its input */
    uint64_t id;                      /* of the packet within its input and priority, or the flow */
    uint64_t bytes;
    uint32_t node;        /* a fabric's switch, by its index; a flow's input and output are hosts */
    uint64_t buffered_ps; /* of an enqueue: until it has crossed and left the buffer, to a cycle */
    uint64_t waited_ps;   /* of a departure: in the output's queue, just before */
    bool is_left_inside;  /* see sp_run_options; its durations end with the window */
} sp_event;

/* Receives the events of the measured window. A packet's events all come when it leaves, so their
 * times are not in order. */
typedef struct {
    void (*event)(void *context, const sp_event *event);
    void *context;
} sp_observer;

/* The record borrows from the scenario; free it with sp_metrics_free. `observer` may be NULL.
 * Fails on a scenario that sp_scenario_check_runnable refuses, and when memory runs out. Any
 * number of runs may go on at once. */
bool sp_run(const sp_scenario *scenario, const sp_observer *observer, sp_metrics *metrics,
            sp_error *error);

/* Makes the matchings of one switch of a fabric, in place of the model's arbiter. `match` is called
 * from one thread at a time, for each cycle that has a request. The matching comes empty, and its
 * pairs may be added in any order. Returning false ends the run with the error. */
typedef struct {
    const char *switch_name;
    bool (*match)(void *context, const sp_requests *requests, sp_matching *matching,
                  sp_error *error);
    void *context;
} sp_outside_arbiter;

/* How to run. Any member may be left zero, and none but `arbiter` and `kinds` can change the
 * result. Threads and processes split a fabric or a graph; one switch or mesh cannot be split. */
typedef struct {
    const sp_observer *observer; /* called from one thread at a time, for this process's part */
    uint32_t threads;            /* 0: as the scenario says */
    const sp_cluster *cluster;   /* only process 0 gets the result: the others' is `declined` */
    const sp_outside_arbiter *arbiter;
    uint64_t *crossings;  /* gets the number of messages that left their thread */
    sp_graph_kinds kinds; /* of node, beside those that are built in */
    /* Also report the enqueue event of each packet that is still in a switch when the window
     * ends. */
    bool tells_left_inside;
    bool no_fast_path; /* run only the plain code, which is what the RTL is compared with */
} sp_run_options;

bool sp_run_with(const sp_scenario *scenario, const sp_run_options *options, sp_metrics *metrics,
                 sp_error *error);

/* The model as a subject for the validators, which hold it to exact laws. */
sp_subject sp_model_subject(void);
/* It borrows the options. */
sp_subject sp_model_subject_with(const sp_run_options *options);

#ifdef __cplusplus
}
#endif

#endif
