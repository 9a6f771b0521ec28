/* The Trace Event format. Each port is a process. Its two wires are threads of slices, which never
 * overlap; what happens between them does overlap, and is written as instants with a duration. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/file.h"
#include "report/common.h"

enum { WIRE_IN = 1, SWITCH, WIRE_OUT, PAUSES, MESSAGES, TRACKS };

struct sp_trace {
    sp_output output;
    uint64_t room, left_out;
    bool named[SP_MAX_PORTS];
};

sp_trace *sp_trace_open(const char *path, uint64_t most_events, sp_error *error)
{
    sp_trace *trace = calloc(1, sizeof *trace);
    if (!trace)
        sp_error_set(error, "out of memory");
    if (!trace || !sp_output_open(&trace->output, path, error)) {
        free(trace);
        return NULL;
    }
    trace->room = most_events;
    sp_put(
        trace->output.stream,
        "{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n"
        "{\"ph\":\"M\",\"pid\":0,\"name\":\"process_name\",\"args\":{\"name\":\"switchproof\"}}");
    return trace;
}

/* Process and thread 0 are special to viewers, so ids count from 1 and threads are unique. */
static void name_port(FILE *out, uint32_t port)
{
    static const char *const tracks[] = {"", "wire in", "switch", "wire out", "PFC", "messages"};
    sp_put(out,
           ",\n{\"ph\":\"M\",\"pid\":%u,\"name\":\"process_name\",\"args\":{\"name\":\"port %u\"}}",
           port + 1, port);
    for (uint32_t track = WIRE_IN; track < TRACKS; track++)
        sp_put(out,
               ",\n{\"ph\":\"M\",\"pid\":%u,\"tid\":%u,\"name\":\"thread_name\",\"args\":{\"name\":"
               "\"%s\"}}",
               port + 1, 1000 + port * TRACKS + track, tracks[track]);
}

static uint32_t track_of(sp_event_kind kind)
{
    if (kind == SP_EVENT_PACKET_ARRIVE || kind == SP_EVENT_PACKET_DEPART)
        return kind == SP_EVENT_PACKET_ARRIVE ? WIRE_IN : WIRE_OUT;
    if (kind == SP_EVENT_PFC_PAUSE || kind == SP_EVENT_PFC_RESUME)
        return PAUSES;
    return kind >= SP_EVENT_COMPUTE_START ? MESSAGES : SWITCH;
}

/* The format counts microseconds. */
static void put_time(FILE *out, const char *key, uint64_t ps)
{
    sp_put(out, ",\"%s\":%" PRIu64 ".%06" PRIu64, key, ps / 1000000, ps % 1000000);
}

static void write_event(void *context, const sp_event *event)
{
    sp_trace *trace = context;
    FILE *out = trace->output.stream;
    if (!trace->room) {
        trace->left_out++;
        return;
    }
    trace->room--;
    uint32_t track = track_of(event->kind);
    uint32_t port = track == WIRE_OUT ? event->output : event->input;
    if (!trace->named[port])
        name_port(out, port);
    trace->named[port] = true;
    bool is_slice = (track == WIRE_IN || track == WIRE_OUT) && event->duration_ps;
    sp_put(out, ",\n{\"name\":\"%s\",\"ph\":\"%c\",\"pid\":%u,\"tid\":%u",
           sp_event_names[event->kind], is_slice ? 'X' : 'i', port + 1,
           1000 + port * TRACKS + track);
    put_time(out, "ts", event->time_ps);
    if (is_slice)
        put_time(out, "dur", event->duration_ps);
    sp_put(out,
           ",\"args\":{\"input\":%u,\"output\":%u,\"priority\":%u,\"id\":%" PRIu64
           ",\"bytes\":%" PRIu64 ",\"duration_ps\":%" PRIu64 "}}",
           event->input, event->output, event->priority, event->id, event->bytes,
           event->duration_ps);
}

sp_observer sp_trace_observer(sp_trace *trace)
{
    return (sp_observer){write_event, trace};
}

uint64_t sp_trace_left_out(const sp_trace *trace)
{
    return trace->left_out;
}

bool sp_trace_finish(sp_trace *trace, bool keep, sp_error *error)
{
    sp_put(trace->output.stream, "\n],\"otherData\":{\"events_left_out\":%" PRIu64 "}}\n",
           trace->left_out);
    if (!keep)
        sp_output_abandon(&trace->output);
    bool ok = keep && sp_output_commit(&trace->output, error);
    free(trace);
    return ok;
}
