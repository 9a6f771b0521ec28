#include "cosim/benches/switch/script.h"

#include "base/array.h"
#include "cosim/benches/replay_file.h"

void sp_switch_script_play(const sp_switch_script *script, sp_switch_cursor *cursor,
                           sp_switch_stimulus *stimulus, uint64_t cycle)
{
    stimulus->reset = stimulus->new_settings = false;
    for (uint32_t port = 0; port < stimulus->shape.ports; port++) {
        if (stimulus->arrival[port].done_cycle < cycle)
            stimulus->arrival[port].cells = 0;
    }
    for (; cursor->next < script->count && script->events[cursor->next].cycle <= cycle;
         cursor->next++) {
        const sp_switch_event *event = &script->events[cursor->next];
        if (event->kind == SP_EVENT_RESET) {
            stimulus->reset = stimulus->new_settings = true;
            stimulus->settings = event->settings;
        } else if (event->kind == SP_EVENT_PAUSE) {
            cursor->pause_end[event->output] = cycle + event->cycles;
        } else if (cycle > 0 && !stimulus->arrival[event->input].cells) {
            stimulus->arrival[event->input] =
                (sp_arrival){event->cells, event->output, event->id, cycle - 1 + event->cells};
        }
    }
    stimulus->paused_outputs = 0;
    for (uint32_t port = 0; port < stimulus->shape.ports; port++)
        stimulus->paused_outputs |= (uint64_t)(cycle < cursor->pause_end[port]) << port;
}

static size_t note(sp_switch_recording *recording, sp_switch_event event)
{
    if (recording->count == recording->room)
        return 0;
    recording->events[recording->count++] = event;
    return recording->count;
}

void sp_switch_record(sp_switch_recording *recording, const sp_switch_stimulus *stimulus,
                      uint64_t cycle)
{
    uint32_t now = (uint32_t)(cycle - recording->from);
    if (cycle < recording->from)
        return;
    if (stimulus->reset)
        note(recording, (sp_switch_event){SP_EVENT_RESET, now, .settings = stimulus->settings});
    for (uint32_t port = 0; port < stimulus->shape.ports; port++) {
        const sp_arrival *arrival = &stimulus->arrival[port];
        size_t *pause = &recording->pause[port];
        if (arrival->cells && arrival->done_cycle + 1 == cycle + arrival->cells)
            note(recording, (sp_switch_event){SP_EVENT_PACKET, now, port, arrival->output,
                                              arrival->cells, .id = (uint32_t)arrival->id});
        if (!(stimulus->paused_outputs >> port & 1))
            *pause = 0;
        else if (*pause)
            recording->events[*pause - 1].cycles++;
        else
            *pause = note(recording,
                          (sp_switch_event){SP_EVENT_PAUSE, now, .output = port, .cycles = 1});
    }
}

#define FIELD(member) SP_REPLAY_FIELD(sp_switch_event, #member, member, false)
#define SETTING(member) SP_REPLAY_FIELD(sp_switch_event, #member, settings.member, false)

static const sp_replay_field packet_fields[] = {FIELD(input), FIELD(output), FIELD(cycle),
                                                FIELD(cells), FIELD(id),     {0}};
static const sp_replay_field pause_fields[] = {FIELD(output), FIELD(cycle), FIELD(cycles), {0}};
static const sp_replay_field reset_fields[] = {FIELD(cycle),
                                               SETTING(pool_cells),
                                               SETTING(reserved_cells),
                                               SETTING(alpha),
                                               SETTING(kmin_ratio),
                                               SETTING(kmax_ratio),
                                               SETTING(pfc_enable),
                                               SETTING(pfc_ratio),
                                               SETTING(headroom_cells),
                                               {0}};
static const sp_replay_field run_fields[] = {FIELD(cycles), {0}};

typedef struct {
    sp_switch_script *script;
    const sp_switch_shape *shape;
} reader;

static const char *take(reader *self, const void *record, sp_switch_event_kind kind)
{
    sp_switch_script *script = self->script;
    sp_switch_event event = *(const sp_switch_event *)record;
    event.kind = kind;
    if (event.input >= self->shape->ports || event.output >= self->shape->ports)
        return "ports that the switch has";
    if (script->count && event.cycle < script->events[script->count - 1].cycle)
        return "the lines in the order of their cycles";
    sp_switch_event *events = sp_array_grow(script->events, script->count, sizeof *events);
    if (!events)
        return "a shorter file, as memory ran out";
    script->events = events;
    events[script->count++] = event;
    return NULL;
}

static const char *take_packet(void *context, const void *record)
{
    const sp_switch_event *event = record;
    if (!event->cycle || !event->cells || event->cells > ((reader *)context)->shape->max_cells)
        return "a cycle from 1, and 1 to MAX_CELLS cells";
    return take(context, record, SP_EVENT_PACKET);
}

static const char *take_pause(void *context, const void *record)
{
    return take(context, record, SP_EVENT_PAUSE);
}

static const char *take_reset(void *context, const void *record)
{
    const sp_switch_shape *shape = ((reader *)context)->shape;
    const sp_switch_settings *set = &((const sp_switch_event *)record)->settings;
    uint64_t one = UINT64_C(1) << shape->fraction_w;
    if (set->pool_cells > shape->pool_cells || set->reserved_cells > shape->pool_cells ||
        set->pool_cells < shape->max_cells + (uint64_t)set->headroom_cells * shape->ports ||
        !set->alpha || set->alpha >= one * one || set->kmin_ratio > set->kmax_ratio ||
        set->kmax_ratio > one || set->pfc_enable > 1 || !set->pfc_ratio || set->pfc_ratio > one)
        return "settings within the ranges of the pins";
    return take(context, record, SP_EVENT_RESET);
}

static const char *take_run(void *context, const void *record)
{
    ((reader *)context)->script->cycles = ((const sp_switch_event *)record)->cycles;
    return NULL;
}

enum { RUN_LINE = SP_EVENT_RESET + 1 };
static const sp_replay_line lines[] = {[SP_EVENT_PACKET] = {"packet", packet_fields, take_packet},
                                       [SP_EVENT_PAUSE] = {"pause", pause_fields, take_pause},
                                       [SP_EVENT_RESET] = {"reset", reset_fields, take_reset},
                                       [RUN_LINE] = {"run", run_fields, take_run},
                                       {0}};

bool sp_switch_script_save(const sp_switch_script *script, const char *path, const char *comment,
                           sp_error *error)
{
    sp_output output;
    if (!sp_replay_open(&output, path, comment, error))
        return false;
    for (size_t i = 0; i < script->count; i++)
        sp_replay_write(&output, &lines[script->events[i].kind], &script->events[i]);
    sp_replay_write(&output, &lines[RUN_LINE], &(sp_switch_event){.cycles = script->cycles});
    return sp_output_commit(&output, error);
}

bool sp_switch_script_load(sp_switch_script *script, const char *path, const sp_switch_shape *shape,
                           sp_error *error)
{
    *script = (sp_switch_script){0};
    return sp_replay_read(path, lines, &(reader){script, shape}, error) &&
           (script->cycles || sp_fail(error, "%s: expected a line `run cycles=N`", path));
}
