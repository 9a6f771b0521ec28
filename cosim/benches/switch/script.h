/* What a switch top was given in a run, as a list of events that can be shrunk, saved and replayed.
 */
#ifndef SP_COSIM_BENCHES_SWITCH_SCRIPT_H
#define SP_COSIM_BENCHES_SWITCH_SCRIPT_H

#include "cosim/benches/switch/stimulus.h"

typedef enum { SP_EVENT_PACKET, SP_EVENT_PAUSE, SP_EVENT_RESET } sp_switch_event_kind;

typedef struct {
    sp_switch_event_kind kind;
    uint32_t cycle;
    uint32_t input, output, cells, id; /* of a packet, which begins to arrive in that cycle */
    uint32_t cycles;                   /* for which `output` is paused */
    sp_switch_settings settings;       /* from a reset on */
} sp_switch_event;

typedef struct {
    sp_switch_event *events; /* in the order of their cycles */
    size_t count;
    uint32_t cycles; /* to run */
} sp_switch_script;

typedef struct {
    size_t next;
    uint64_t pause_end[SP_DUT_MOST_PORTS];
} sp_switch_cursor;

/* Takes the place of sp_switch_stimulus_next. A packet for an input that is busy is left out. */
void sp_switch_script_play(const sp_switch_script *script, sp_switch_cursor *cursor,
                           sp_switch_stimulus *stimulus, uint64_t cycle);

/* Notes the events from cycle `from` on, as if that were cycle 0 and had a reset. */
typedef struct {
    uint64_t from;
    size_t count, room;
    size_t pause[SP_DUT_MOST_PORTS]; /* 1 more than the place of each output's open pause, or 0 */
    sp_switch_event events[];
} sp_switch_recording;

void sp_switch_record(sp_switch_recording *recording, const sp_switch_stimulus *stimulus,
                      uint64_t cycle);

bool sp_switch_script_save(const sp_switch_script *script, const char *path, const char *comment,
                           sp_error *error);
/* The caller frees the events, in either case. */
bool sp_switch_script_load(sp_switch_script *script, const char *path, const sp_switch_shape *shape,
                           sp_error *error);

#endif
