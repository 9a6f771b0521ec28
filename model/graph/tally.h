/* What a run counts. Each figure has one writer and stays 0 in every other process, so the tallies
 * of several processes are joined by adding their words. */
#ifndef SP_GRAPH_TALLY_H
#define SP_GRAPH_TALLY_H

#include "model/stats/histogram.h"
#include "switchproof/graph.h"

/* A queue's depth over time. A depth that lasts no time does not count as a peak. */
typedef struct {
    uint64_t depth, since_ps, peak;
    double area;
} sp_level;

static inline void sp_level_move(sp_level *level, uint64_t now_ps, int change)
{
    if (now_ps > level->since_ps) {
        level->area += (double)level->depth * (double)(now_ps - level->since_ps);
        level->peak = sp_max(level->peak, level->depth);
        level->since_ps = now_ps;
    }
    level->depth += (uint64_t)(int64_t)change;
}

/* The union of spans that begin in the order of time. */
typedef struct {
    uint64_t total_ps, until_ps;
} sp_busy_time;

static inline void sp_busy_add(sp_busy_time *busy, uint64_t now_ps, uint64_t until_ps)
{
    busy->total_ps += until_ps - sp_min(until_ps, sp_max(now_ps, busy->until_ps));
    busy->until_ps = sp_max(busy->until_ps, until_ps);
}

typedef struct {
    uint64_t count, least_ps, most_ps;
    double total_ps;
} sp_spread;

static inline void sp_spread_join(sp_spread *spread, sp_spread more)
{
    if (!more.count)
        return;
    *spread = (sp_spread){spread->count + more.count,
                          spread->count ? sp_min(spread->least_ps, more.least_ps) : more.least_ps,
                          sp_max(spread->most_ps, more.most_ps), spread->total_ps + more.total_ps};
}

static inline void sp_spread_add(sp_spread *spread, uint64_t ps)
{
    sp_spread_join(spread, (sp_spread){1, ps, ps, (double)ps});
}

typedef struct {
    uint64_t p50_ps, p95_ps, p99_ps;
} sp_percentiles;

/* Of a node or a subgraph. The counts of a subgraph are summed from its nodes' at the end. */
typedef struct {
    uint64_t activations, events, sent, dropped;
    sp_spread latency; /* its count is of the messages taken */
    sp_percentiles percentiles;
    sp_level queue;
    sp_busy_time busy;
} sp_activity_tally;

typedef struct {
    sp_activity_tally activity;
    uint64_t digest, held, last_value, is_blocked, logged;
    uint64_t arrivals, first_arrival_ps, last_arrival_ps, last_take_ps, last_event_ps;
} sp_node_tally;

typedef struct {
    uint64_t sent, blocked; /* the sender writes these and the backlog */
    sp_level backlog;
    uint64_t received, in_flight;
    sp_spread latency;
} sp_channel_tally;

/* A node's latencies. Most nodes see few, so they are listed until a histogram would be smaller.
 * Start from {0}. */
typedef struct {
    uint64_t *listed;
    size_t count;
    sp_histogram *histogram;
} sp_samples;

bool sp_samples_add(sp_samples *samples, uint64_t ps);
void sp_samples_pour(const sp_samples *samples, sp_histogram *into);
void sp_samples_free(sp_samples *samples);
/* Takes the buckets from the histogram, and the count and the ends from the spread. */
sp_percentiles sp_percentiles_of(sp_histogram *histogram, const sp_spread *spread);

#endif
