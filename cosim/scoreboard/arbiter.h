/* Judges an arbiter's results one after another, against the reference or the properties. It
 * follows the protocol: which cycles are arbitrations, and in which a grant or a choice stands. */
#ifndef SP_COSIM_SCOREBOARD_ARBITER_H
#define SP_COSIM_SCOREBOARD_ARBITER_H

#include "cosim/agents/arbiter_driver.h"
#include "cosim/benches/arbiter/bins.h"
#include "cosim/scoreboard/arbiter_properties.h"
#include "cosim/scoreboard/arbiter_reference.h"

enum { SP_RESET_TRACE = 2 * SP_DUT_MOST_PORTS + 4 };

/* Hashes of the first inputs and grants after power-on, which every reset must bring back. */
typedef struct {
    uint32_t length, position;
    bool is_recording, is_following;
    uint64_t first_due;
    uint64_t inputs[SP_RESET_TRACE], grants[SP_RESET_TRACE];
} sp_reset_trace;

typedef struct {
    const sp_binding *binding;
    const sp_driver *driver;
    sp_sim *sim;
    sp_bins *bins;
    sp_reference reference;
    sp_candidate_references candidates;
    sp_waits waits;
    sp_reset_trace trace;
    uint32_t cost[SP_DUT_MOST_PORTS];
    sp_matrix grant, expected; /* the latest; `expected` is empty without a reference */

    uint64_t owners;   /* the inputs whose grant must stand, */
    sp_matrix owned;   /* and that grant */
    uint64_t may_keep; /* an input that may go on with the grant, or lose it */
    uint64_t released; /* the input that last gave the grant up, which is still a rival */
    bool is_locked;    /* a stall has begun, with these requests and this choice or -1 */
    sp_matrix locked_request;
    int locked_choice;
    uint64_t ungranted_run, ungranted_total; /* cycles with a request and no grant */
    sp_matrix ungranted;                     /* the requests that stood through that run */
    bool stall_showed_valid, stall_hid_valid;
} sp_scoreboard;

void sp_scoreboard_init(sp_scoreboard *board, const sp_driver *driver, sp_bins *bins);
void sp_scoreboard_reset(sp_scoreboard *board);

/* The functions below read the pins as they are now. On a mismatch, each records a finding and
 * returns false. `due` is the offer whose result shows, and `now` the one on the inputs. */
bool sp_scoreboard_result(sp_scoreboard *board, const sp_offer *due, const sp_offer *now);
bool sp_scoreboard_pointers(sp_scoreboard *board);

/* Reads the grant, less what is parked or is only a ready. */
bool sp_scoreboard_read(const sp_scoreboard *board, const sp_matrix *request, sp_matrix *grant);

/* If a reset came before an offer's result, the design may drop or keep that result, but it must be
 * legal. */
bool sp_scoreboard_overtaken(sp_scoreboard *board, const sp_offer *due);

/* Applies this cycle's strobes to its result. Sets the requests that are finished, and returns the
 * inputs that passed a word. */
uint64_t sp_scoreboard_strobes(sp_scoreboard *board, const sp_offer *due, const sp_offer *now,
                               sp_matrix *served);

/* Judges valid, index and data. `request` is what was arbitrated,
 * and `choice` is who must be shown while the enable is low, or -1 if any requester may be. It
 * becomes the one that was shown. */
bool sp_scoreboard_side_outputs(sp_scoreboard *board, const sp_offer *due, const sp_offer *now,
                                const sp_matrix *request, int *choice);

/* Compares the latest result with the one that the same inputs got after power-on. */
bool sp_scoreboard_follow_reset(sp_scoreboard *board, const sp_offer *due);

#endif
