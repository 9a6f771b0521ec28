/* Constrained-random steps, in phases, steered toward the bins that are still empty. schedule.c
 * chooses the phases, patterns.c makes their requests, and stimulus.c their strobes and pace. */
#ifndef SP_COSIM_BENCHES_ARBITER_STIMULUS_H
#define SP_COSIM_BENCHES_ARBITER_STIMULUS_H

#include "cosim/benches/arbiter/bins.h"

typedef enum {
    SP_RUN_FIXED, /* exactly the given cycles, with as many long stretches as fit */
    SP_RUN_OPEN,  /* those cycles, every long stretch, and more until the bins are full */
    SP_RUN_SHORT  /* the given cycles, with many resets and nothing long */
} sp_run_length;

typedef struct {
    const sp_dut *dut;
    const sp_bins *bins;
    uint64_t seed;
    uint64_t cycles;       /* the planned length, which scales the long stretches */
    uint64_t longest_wait; /* steady phases sometimes outlast it */
    sp_run_length length;
    uint32_t reset_every; /* if not 0, resets come exactly this many steps apart */
} sp_stimulus_config;

/* What became of the last step. */
typedef struct {
    bool consumed; /* its requests were presented to the design */
    bool granted;  /* some input had the grant */
    bool quiet;    /* nothing is requested, held or under way */
    uint64_t owners;
    sp_matrix served;
} sp_feedback;

typedef enum {
    SP_PHASE_EMPTY,
    SP_PHASE_SINGLE,
    SP_PHASE_SPARSE,
    SP_PHASE_DENSE,
    SP_PHASE_ALL_ONES,
    SP_PHASE_HELD,      /* each request stands until it is served */
    SP_PHASE_WITHDRAWN, /* as HELD, but some leave unserved */
    SP_PHASE_PERMUTATION,
    SP_PHASE_BURSTY,  /* one bit changes at a time */
    SP_PHASE_INCAST,  /* steady: some inputs want one output */
    SP_PHASE_FAN_OUT, /* steady: one input wants some outputs */
    SP_PHASE_STEADY,  /* steady: anything */
    SP_PHASE_BLOCK,   /* neighbouring inputs */
    SP_PHASE_ROUNDS,  /* the same rivals again and again, with idle cycles between */
    SP_SHORT_PHASES,
    SP_PHASE_AIMED = SP_SHORT_PHASES, /* requests that hit an empty bin */
    SP_PHASE_SWEEP,                   /* every request matrix, if there are few */
    SP_PHASE_EVERY_BLOCK,
    SP_PHASE_PROBE, /* the same steps each time, which show the state after a reset */
    SP_PHASE_RESET,
    SP_PHASE_STALL,
    SP_PHASE_LONG_IDLE,
    SP_PHASE_LONG_BUSY,
    SP_PHASE_ONE_PORT
} sp_phase;

enum { SP_HALF = 5 /* the density at which a bit is as often set as not */, SP_MOST_PLANNED = 80 };

typedef struct {
    sp_phase phase;
    uint32_t subject; /* the kind of stall, or the port */
    uint64_t length;  /* 0 for one that is drawn */
} sp_planned_phase;

typedef struct {
    sp_stimulus_config config;
    uint64_t random;
    uint64_t step;
    uint64_t results, extra_results; /* the extra ones are those of an open run's long stretches */
    sp_planned_phase opening[SP_MOST_PLANNED];
    uint32_t planned, phases_begun;
    uint64_t results_at_reset;
    bool wants_reset, wants_probe;

    sp_phase phase;
    uint32_t subject;
    uint64_t length, left, age; /* `left` counts patterns, and `age` steps */
    uint32_t density;
    /* The chance of each flag of a step, and that an owner keeps the grant, in eighths. */
    struct {
        uint32_t hold, disable, pause, more, idle, keep;
    } odds;
    bool is_draining;       /* no pattern is presented until the design is quiet */
    uint64_t pattern_age;   /* steps since the pattern or the drain began */
    uint32_t release_shows; /* steps until the owner's release can be seen */
    uint64_t swept;
    sp_bin aim;
    sp_matrix request;
} sp_stimulus;

void sp_stimulus_init(sp_stimulus *stimulus, const sp_stimulus_config *config);

/* Returns false when the run is over. `results` have been judged so far. */
bool sp_stimulus_next(sp_stimulus *stimulus, const sp_feedback *feedback, uint64_t results,
                      sp_step *step);

/* For the three files of the stimulus. */
uint32_t sp_stimulus_below(sp_stimulus *stimulus, uint64_t bound);
void sp_stimulus_begin_phase(sp_stimulus *stimulus);
bool sp_stimulus_may_reset(const sp_stimulus *stimulus);
void sp_stimulus_begin_requests(sp_stimulus *stimulus);
void sp_stimulus_change_requests(sp_stimulus *stimulus, const sp_matrix *served);
void sp_stimulus_junk(sp_stimulus *stimulus, sp_matrix *request);

#endif
