/* Steps the model beside a switch top, compares every output in every cycle, and notes which
 * situations the stimulus has brought about. */
#ifndef SP_COSIM_SCOREBOARD_SWITCH_H
#define SP_COSIM_SCOREBOARD_SWITCH_H

#include "cosim/agents/switch_pins.h"
#include "cosim/benches/switch/stimulus.h"
#include "model/switch/switch.h"

typedef enum {
    SP_SEEN_THRESHOLD_DROP,
    SP_SEEN_FULL_POOL,
    SP_SEEN_DROP_BESIDE_OTHERS,
    SP_SEEN_HEADROOM,
    SP_SEEN_HEADROOM_DROP,
    SP_SEEN_PAUSE,
    SP_SEEN_RESUME,
    SP_SEEN_ECN_LEVEL_0,
    SP_SEEN_ECN_LEVEL_1,
    SP_SEEN_ECN_LEVEL_2,
    SP_SEEN_NO_CREDIT,
    SP_SEEN_PAUSE_IN_PACKET,
    SP_SEEN_POINTER_WRAP,
    SP_SEEN_FULL_MATCHING,
    SP_SEEN_LONGEST_PACKET,
    SP_SEEN_RESET_UNDER_LOAD,
    SP_SITUATIONS
} sp_situation;

extern const char *const sp_situation_names[SP_SITUATIONS];

/* Whether a switch of this shape can get into the situation at all. */
bool sp_situation_applies(sp_situation situation, const sp_switch_shape *shape);

typedef struct {
    const sp_switch_pins *pins;
    sp_sim *sim;
    sp_switch *model;
    uint64_t *seen; /* cycles in each situation */
    uint64_t paused_outputs, paused_inputs;
    uint64_t dropped; /* in this cycle, by input */
    uint64_t dropped_id[SP_DUT_MOST_PORTS];
    uint64_t backlog[SP_DUT_MOST_PORTS]; /* the queues that held cells as this cycle began */
    sp_snapshot recent[SP_SNAPSHOTS];    /* a ring, with those queues for requests */
    uint64_t snapshots;
} sp_switch_scoreboard;

/* Creates a new model with these settings. On failure, it sets the result's `trouble`. */
bool sp_switch_scoreboard_configure(sp_switch_scoreboard *board,
                                    const sp_switch_settings *settings);

/* Judges the cycle that the RTL has just run. On a mismatch, it records a finding and returns
 * false. */
bool sp_switch_scoreboard_cycle(sp_switch_scoreboard *board, const sp_switch_stimulus *stimulus);

/* An arrival as the model and the monitor know it. */
sp_packet sp_packet_of(const sp_arrival *arrival, uint32_t input);

#endif
