/* Faults to plant in a subject. Each is a mutant of the mesh's source, or a wrapper that changes
 * the scenario on its way in or the record on its way out. */
#ifndef SP_TESTS_FAULTS_H
#define SP_TESTS_FAULTS_H

#include "switchproof/metrics.h"

typedef enum {
    NO_MUTANT,
    LOSES_FLIT,
    REPEATS_FLIT,
    REPLACES_FLIT,
    REORDERS_FLITS,
    LEAKS_CREDIT,
    MINTS_CREDIT,
    FIXED_PRIORITY,
    MISSES_TAILS,
    STALLS_ON_CONFLICT,
    KEEPS_VC,
    STOPS_SHORT,
    NO_DATELINE,
    INJECTS_WITH_GAPS
} mutant;

/* The mutant of the run that this thread is making. */
extern _Thread_local mutant planted;

typedef enum { ON_MESH, ON_TORUS, ON_SWITCH, TESTBEDS } testbed;

/* A table ends with a row that has no name. */
typedef struct {
    const char *name;
    testbed on;
    const char *caught_by; /* a check that must fail */
    mutant mutant;
    void (*before)(sp_scenario *scenario);
    void (*after)(sp_metrics *metrics);
    bool is_bare; /* like many simulators, it gives only a mean latency and a throughput */
    bool only;    /* no other layer than that check's may catch it */
} fault;

extern const fault mesh_faults[], switch_faults[], measurement_faults[];

/* Each defines a wrapper from its statements, which see the scenario `s` or the record `m`. */
#define BEFORE(name, ...)            \
    static void name(sp_scenario *s) \
    {                                \
        __VA_ARGS__;                 \
    }
#define AFTER(name, ...)            \
    static void name(sp_metrics *m) \
    {                               \
        __VA_ARGS__;                \
    }

#endif
