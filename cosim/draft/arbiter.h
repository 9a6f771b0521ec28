/* Finds out what an arbiter's ports mean. Names give a first guess, and short scripts on the built
 * design then show what it does.
 *
 * A protocol key is taken from what the design does as a rule, and never from whether the checks
 * pass with it. A search for keys that pass would describe a design's fault away. */
#ifndef SP_COSIM_DRAFT_ARBITER_H
#define SP_COSIM_DRAFT_ARBITER_H

#include "base/text.h"
#include "cosim/bridge/sim.h"
#include "cosim/draft/draft.h"

enum {
    SP_NO_PIN = -1,
    SP_PHASE_CYCLES = 12, /* of one phase of a script; a longer latency is not found */
    SP_SCRIPT_CYCLES = 256,
    SP_SAMPLES = 4, /* requesters that each experiment is repeated for */
    SP_MOST_NOTES = SP_MOST_PINS + 32,
    SP_NOTE_BYTES = 400
};

#define SP_ALL_REQUESTS UINT64_MAX

typedef struct {
    sp_draft *draft;
    const sp_pins *pins; /* the top's own, or else `joined_pins` */
    sp_pins joined_pins;
    char *joined_text;
    sp_design design;
    sp_dut dut; /* what has been found so far; its names point into `pins` */
    /* Whether each input is all ones while the design runs freely. If not, it is 0. */
    bool is_high[SP_MOST_PINS];
    uint32_t request_bits;
    bool answers;                  /* some lone request was granted */
    sp_reference_config resembles; /* in a short run of the bench */
    char outcome[SP_NOTE_BYTES];   /* of that run, in words */
    struct {
        const char *key; /* a key of the file, or a port's name */
        char text[SP_NOTE_BYTES];
    } notes[SP_MOST_NOTES];
    uint32_t note_count;
    /* The guesses that weaken the checks. The file lists them under `unconfirmed`. */
    const char *tie_doubt[SP_MOST_PINS]; /* why that input's tie is one, or NULL */
    bool doubts_priority;
    sp_error *error;
    bool is_broken; /* a simulation could not be started, and `error` says why */
} sp_arbiter_draft;

/* Sets the comment that goes above a key. One that begins with CONFIRM is the user's to decide. */
SP_PRINTF(3) void sp_draft_note(sp_arbiter_draft *self, const char *key, const char *format, ...);

/* The place of a port, or SP_NO_PIN for NULL. */
int sp_draft_pin(const sp_arbiter_draft *self, const char *name);
bool sp_draft_is_free(const sp_arbiter_draft *self, const sp_pin *pin);

/* The name of a port without a role that has one of the words, or NULL. `bits` may be 0 for any. */
const char *sp_draft_find(const sp_arbiter_draft *self, bool is_input, uint32_t bits,
                          const char *words);

/* Whether any parameter with one of the words in its name is off, as 0 is, and whether any is on.
 */
typedef struct {
    bool some_off, some_on;
} sp_parameter_states;

sp_parameter_states sp_draft_parameters(const sp_arbiter_draft *self, const char *words);

/* What is driven after a reset, cycle by cycle, and what the design showed. Requests and grants are
 * the first 64 bits of their ports, and an index is turned into one bit. */
typedef struct {
    uint32_t length;
    int flipped_pin;
    bool starts_from_ones; /* registers power on as ones, and not as zeros */
    uint64_t request[SP_SCRIPT_CYCLES];
    bool is_flipped[SP_SCRIPT_CYCLES]; /* that pin is not at its running level */
    struct sp_pin_script_result {
        sp_sim_result sim;
        uint64_t grant[SP_SCRIPT_CYCLES];
        uint32_t output[SP_SCRIPT_CYCLES][SP_MOST_PINS]; /* the lowest word of each */
    } seen;
} sp_pin_script;

/* Appends cycles, and returns the first of them. */
uint32_t sp_pin_script_add(sp_pin_script *script, uint32_t cycles, uint64_t request,
                           bool is_flipped);
void sp_pin_script_run(sp_arbiter_draft *self, sp_pin_script *script);

/* The cycles from `start` until one of `bits` is granted, or SP_PHASE_CYCLES if none is. */
uint32_t sp_pin_script_delay(const sp_pin_script *script, uint32_t start, uint64_t bits);

/* How often the grant passes to another winner in the cycles from `start` on. */
uint32_t sp_pin_script_changes(const sp_pin_script *script, uint32_t start, uint32_t cycles);

/* The request bit of a sample. */
uint64_t sp_draft_sample(const sp_arbiter_draft *self, uint32_t sample);

/* Runs the survey: for each sample, a phase of its lone request, an idle phase, a phase in which
 * all request, and another idle one. These give the cycles at which they begin. */
void sp_draft_survey(sp_arbiter_draft *self, sp_pin_script *script);

static inline uint32_t sp_survey_lone(uint32_t sample)
{
    /* The stride is a prime, so that the samples meet a design with a period in other phases. */
    return 2 + sample * (4 * SP_PHASE_CYCLES + 5);
}

static inline uint32_t sp_survey_all(uint32_t sample)
{
    return sp_survey_lone(sample) + 2 * SP_PHASE_CYCLES;
}

/* The top's own port that became this bit of a joined one, or NULL. */
const char *sp_draft_member(const sp_arbiter_draft *self, const char *port, uint32_t bit);

/* The steps, in order. Each has a file of its own. */
bool sp_draft_join_numbered(sp_arbiter_draft *self);
bool sp_draft_guess_from_names(sp_arbiter_draft *self);
void sp_draft_find_levels(sp_arbiter_draft *self);
void sp_draft_find_shape(sp_arbiter_draft *self);
void sp_draft_find_strobes(sp_arbiter_draft *self);
void sp_draft_find_protocol(sp_arbiter_draft *self);
void sp_draft_try_bench(sp_arbiter_draft *self);
void sp_draft_write_arbiter(const sp_arbiter_draft *self);

#endif
