/* Turns events into series. */
#include "report/recording/recording.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/units.h"
#include "report/common.h"
#include "switchproof/estimate.h"

/* A large fabric's later switches get smaller matrices, which keeps each under 20 kB. */
enum { SPANS = 256, FABRIC_SPANS = 128, SIDE = 64, SMALL_SIDE = 16, FINE_SWITCHES = 512 };

/* With continuous traffic, a Gantt chart of the whole window would be solid, so it shows only the
 * start. */
enum { GANTT_LATENCIES = 24, FABRIC_GANTT_PS = 20000000 };

/* Memory ran out, so no report may be written from the recording. */
static void note_broken(sp_recording *all)
{
    all->is_broken = true;
    sp_memory_note_shortage();
}

static void start_row(sp_gantt_row *row, uint32_t number, uint32_t spans)
{
    row->number = number;
    for (sp_activity each = 0; each < SP_ACTIVITIES; each++)
        row->doing[each] = (sp_series){.count = spans};
}

static void free_row(sp_gantt_row *row)
{
    for (sp_activity each = 0; each < SP_ACTIVITIES; each++)
        sp_series_free(&row->doing[each]);
}

/* Only the lowest-numbered senders keep rows. One that loses its row never regains it, so the order
 * of events does not matter. */
static sp_gantt_row *row_of(sp_recording *all, uint32_t number)
{
    size_t at = all->row_count;
    while (at && all->rows[at - 1].number >= number)
        at--;
    if (at == SP_GANTT_ROWS)
        return NULL;
    if (at < all->row_count && all->rows[at].number == number)
        return &all->rows[at];
    if (all->row_count == SP_GANTT_ROWS)
        free_row(&all->rows[--all->row_count]);
    memmove(&all->rows[at + 1], &all->rows[at], (all->row_count++ - at) * sizeof *all->rows);
    start_row(&all->rows[at], number, SP_MOST_SPANS);
    return &all->rows[at];
}

static sp_switch_log *log_of(sp_recording *all, uint32_t node)
{
    if (node >= all->switch_count) {
        size_t count = 2 * (size_t)node + 1;
        sp_switch_log **grown = reallocarray(all->switches, count, sizeof(sp_switch_log *));
        if (!grown)
            return NULL;
        for (all->switches = grown; all->switch_count < count; all->switch_count++)
            grown[all->switch_count] = NULL;
    }
    if (all->switches[node])
        return all->switches[node];
    uint32_t side = node < FINE_SWITCHES ? SIDE : SMALL_SIDE;
    sp_switch_log *log = calloc(1, sizeof *log + sizeof(double) * side * side);
    if (!log)
        return NULL;
    log->side = side;
    start_row(&log->row, node, FABRIC_SPANS);
    for (sp_gauge each = 0; each < SP_GAUGES; each++)
        log->gauges[each].count = all->is_fabric ? FABRIC_SPANS : SPANS;
    return all->switches[node] = log;
}

static uint64_t in_window(const sp_recording *all, uint64_t time_ps)
{
    return sp_max(time_ps, all->start_ps) - all->start_ps;
}

static void step(sp_recording *all, sp_series *series, uint64_t time_ps, double by)
{
    all->last_ps = sp_max(all->last_ps, in_window(all, time_ps));
    if (!sp_series_step(series, in_window(all, time_ps), by))
        note_broken(all);
}

static void pulse(sp_recording *all, sp_series *series, uint64_t from_ps, uint64_t ps, double by)
{
    if (!ps)
        return;
    step(all, series, from_ps, by);
    step(all, series, from_ps + ps, -by);
}

/* `log` is NULL for a host's activity. A fabric's packet does not name its host, so its activity
 * goes on its switch's row. */
static void act(sp_recording *all, sp_switch_log *log, const sp_event *event, sp_activity activity,
                uint64_t time_ps, double by)
{
    if (in_window(all, time_ps) >= all->gantt_ps)
        return;
    sp_gantt_row *row = log && all->is_fabric ? &log->row : row_of(all, event->input);
    if (row)
        step(all, &row->doing[activity], time_ps, by);
}

static void act_for(sp_recording *all, sp_switch_log *log, const sp_event *event,
                    sp_activity activity, uint64_t from_ps, uint64_t ps)
{
    if (!ps)
        return;
    act(all, log, event, activity, from_ps, 1);
    act(all, log, event, activity, from_ps + ps, -1);
}

static void halve_matrix(sp_switch_log *log)
{
    for (uint32_t i = 0; i < log->side; i++) {
        for (uint32_t j = 0; j < log->side; j++) {
            double moved = log->queued_byte_ps[i * log->side + j];
            log->queued_byte_ps[i * log->side + j] = 0;
            log->queued_byte_ps[i / 2 * log->side + j / 2] += moved;
        }
    }
    log->shift++;
}

static void note_queueing(sp_recording *all, sp_switch_log *log, const sp_event *event)
{
    log->ports = (uint32_t)sp_max(log->ports, sp_max(event->input, event->output) + 1);
    while ((log->ports - 1) >> log->shift >= log->side)
        halve_matrix(log);
    uint64_t ps =
        in_window(all, event->time_ps + event->buffered_ps) - in_window(all, event->time_ps);
    log->queued_byte_ps[(event->input >> log->shift) * log->side + (event->output >> log->shift)] +=
        (double)event->bytes * (double)ps;
    pulse(all, &log->gauges[SP_HELD_BYTES], event->time_ps, event->buffered_ps,
          (double)event->bytes);
    act_for(all, log, event, SP_QUEUEING, event->time_ps, event->duration_ps);
}

static void note_departure(sp_recording *all, sp_switch_log *log, const sp_event *event)
{
    pulse(all, &log->gauges[SP_SENT_GBPS], event->time_ps, event->duration_ps,
          8e3 * (double)event->bytes / (double)sp_max(event->duration_ps, 1));
    act_for(all, log, event, SP_QUEUEING, event->time_ps - event->waited_ps, event->waited_ps);
    if (!all->is_finite)
        act_for(all, log, event, SP_COMMUNICATING, event->time_ps, event->duration_ps);
}

/* A RESUME with no PAUSE before it ends one that began before the window. */
static void note_frame(sp_recording *all, sp_switch_log *log, const sp_event *event)
{
    uint8_t bit = (uint8_t)(1U << event->priority);
    uint8_t *paused = &log->paused[event->input];
    bool is_pause = event->kind == SP_EVENT_PFC_PAUSE;
    if (!(*paused & bit)) {
        step(all, &log->gauges[SP_PAUSES], is_pause ? event->time_ps : 0, 1);
        act(all, log, event, SP_PAUSED, is_pause ? event->time_ps : 0, 1);
    }
    if (!is_pause) {
        step(all, &log->gauges[SP_PAUSES], event->time_ps, -1);
        act(all, log, event, SP_PAUSED, event->time_ps, -1);
    }
    *paused = is_pause ? *paused | bit : *paused & (uint8_t)~bit;
}

static void note_switch(sp_recording *all, sp_switch_log *log, const sp_event *event)
{
    switch (event->kind) {
    case SP_EVENT_PACKET_ENQUEUE:
        note_queueing(all, log, event);
        break;
    case SP_EVENT_SCHEDULE:
        act_for(all, log, event, SP_SCHEDULING, event->time_ps, event->duration_ps);
        break;
    case SP_EVENT_PACKET_DEPART:
        note_departure(all, log, event);
        break;
    case SP_EVENT_PFC_PAUSE:
    case SP_EVENT_PFC_RESUME:
        note_frame(all, log, event);
        break;
    case SP_EVENT_ECN_MARK:
    case SP_EVENT_PACKET_DROP:
        step(all, &log->gauges[event->kind == SP_EVENT_ECN_MARK ? SP_MARKS : SP_DROPS],
             event->time_ps, 1);
        break;
    default:
        break;
    }
}

static void note_event(void *context, const sp_event *event)
{
    sp_recording *all = context;
    sp_event_kind kind = event->kind;
    if (sp_is_host_event(kind)) {
        bool computes = kind == SP_EVENT_COMPUTE_START || kind == SP_EVENT_COMPUTE_END;
        act(all, NULL, event, computes ? SP_COMPUTING : SP_COMMUNICATING, event->time_ps,
            kind == SP_EVENT_COMPUTE_START || kind == SP_EVENT_COMM_START ? 1 : -1);
        return;
    }
    sp_switch_log *log = log_of(all, event->node);
    if (!log)
        note_broken(all);
    if (log)
        note_switch(all, log, event);
}

sp_recording *sp_recording_create(const sp_scenario *scenario)
{
    bool is_fabric = scenario->system == SP_FABRIC;
    if (!is_fabric &&
        (scenario->system != SP_SWITCH || !sp_scenario_check_runnable(scenario, NULL)))
        return NULL;
    sp_recording *all = calloc(1, sizeof *all);
    if (!all) {
        sp_memory_note_shortage();
        return NULL;
    }
    const sp_switch_config *config =
        is_fabric ? &scenario->fabric.switch_config : &scenario->switch_config;
    all->is_fabric = is_fabric;
    all->is_finite = sp_traffic_is_finite(&scenario->traffic);
    all->start_ps = sp_ps_of_ns(!all->is_finite ? (double)scenario->warmup_cycles * 1e3 /
                                                      config->clock_frequency_mhz
                                : is_fabric ? scenario->fabric.warmup_ns
                                            : 0);
    all->gantt_ps = all->is_finite ? UINT64_MAX : FABRIC_GANTT_PS;
    if (!all->is_finite && !is_fabric) {
        sp_estimates estimates;
        sp_estimate_scenario(scenario, &estimates);
        all->gantt_ps =
            sp_ps_of_ns(GANTT_LATENCIES * sp_estimates_get(&estimates, "mean_idle_latency").value);
    }
    return all;
}

sp_observer sp_recording_observer(sp_recording *recording)
{
    return (sp_observer){note_event, recording};
}

const sp_switch_log *sp_recorded_switch(const sp_recording *recording, size_t node)
{
    return recording && node < recording->switch_count ? recording->switches[node] : NULL;
}

uint64_t sp_recorded_ps(const sp_recording *recording, const sp_metrics *metrics)
{
    return sp_max(sp_max(recording->last_ps, 1), sp_ps_of_ns(metrics->total.window.ns.value));
}

void sp_recording_free(sp_recording *recording)
{
    if (!recording)
        return;
    for (size_t node = 0; node < recording->switch_count; node++) {
        sp_switch_log *log = recording->switches[node];
        for (sp_gauge each = 0; log && each < SP_GAUGES; each++)
            sp_series_free(&log->gauges[each]);
        if (log)
            free_row(&log->row);
        free(log);
    }
    for (size_t i = 0; i < recording->row_count; i++)
        free_row(&recording->rows[i]);
    free(recording->switches);
    free(recording);
}
