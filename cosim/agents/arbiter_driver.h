/* Drives an arbiter's inputs. A step says what the stimulus wishes; the driver bends it to the
 * rules that the design's requesters and sink must keep, so that any list of steps is legal
 * stimulus. */
#ifndef SP_COSIM_AGENTS_ARBITER_DRIVER_H
#define SP_COSIM_AGENTS_ARBITER_DRIVER_H

#include "cosim/agents/arbiter_binding.h"

enum { SP_MOST_FORBIDDEN = 64, SP_HEAVIEST_DRAWN = 255 };

/* Requests that an assumption of the design rules out. */
typedef struct {
    uint32_t count;
    struct {
        sp_matrix request;
        bool with_supersets;
    } rule[SP_MOST_FORBIDDEN];
} sp_forbidden;

/* Returns the first rule that the request breaks, or -1. `forbidden` may be NULL. */
int sp_forbidden_find(const sp_forbidden *forbidden, const sp_matrix *request, uint32_t inputs);

/* A step as it was put on the pins. */
typedef struct {
    sp_step step;
    uint64_t cycle;
    uint64_t due;   /* the count of enabled clock cycles at which its grant shows */
    bool overtaken; /* a reset came before that */
    bool enabled;   /* the enable is high, or there is none */
    bool moves;     /* the same for update, taken or acknowledge */
    uint64_t last;  /* the requesters for which `last` is high */
    uint32_t word[SP_DUT_MOST_PORTS]; /* the seed of each requester's data and cost */
    /* For the history of a failure: the reference's pointers and the grant before this one. */
    uint8_t grant_pointer[SP_DUT_MOST_PORTS], accept_pointer[SP_DUT_MOST_PORTS];
    sp_matrix before;
} sp_offer;

typedef struct {
    const sp_binding *binding;
    sp_sim *sim;
    const sp_forbidden *forbidden;
    sp_matrix standing; /* the requests that may not fall in the next step */
    uint64_t unchanged; /* the requesters whose data and `last` may not change in it */
    uint64_t last;
    uint32_t word[SP_DUT_MOST_PORTS], weight[SP_DUT_MOST_PORTS];
} sp_driver;

/* Forgets what was standing, and chooses the weights. A seed of 0 always gives the same ones. */
void sp_driver_reset(sp_driver *driver, uint32_t seed);

/* Makes the offer's step legal, and drives it. The strobes that depend on the grant stay low. */
void sp_driver_present(sp_driver *driver, sp_offer *offer);

/* Drives requests and data that the design must ignore. */
void sp_driver_present_junk(sp_driver *driver, const sp_step *step);

/* Drives taken, acknowledge and last, for a cycle in which the inputs `granted` see a grant. */
void sp_driver_answer(sp_driver *driver, sp_offer *offer, uint64_t granted);

/* Ends a cycle, in which `transferred` inputs passed a word and `served` requests were finished. */
void sp_driver_note(sp_driver *driver, const sp_offer *offer, const sp_matrix *served,
                    uint64_t transferred);

/* The size of a packet, from 1 to its requester's weight. It is 1 without a cost port. */
uint32_t sp_driver_cost(const sp_driver *driver, const sp_offer *offer, uint32_t input);

/* Returns the lowest bit in which data.out differs from the word of this seed, or -1. */
int sp_driver_compare_data(const sp_driver *driver, uint32_t word);

#endif
