/* One switch between its sources and a monitor. run.c has the plain loop that steps it, and
 * model/fast/switch_loops.c has the fast ones. */
#ifndef SP_RUN_TESTBED_H
#define SP_RUN_TESTBED_H

#include "model/run/flows.h"
#include "model/run/paths.h"
#include "switchproof/run.h"

typedef struct {
    const sp_scenario *scenario;
    const sp_observer *observer; /* NULL until the window opens */
    sp_switch *sw;
    sp_monitor *monitor;
    sp_traffic_profile profile;
    unsigned fast_paths; /* see model/fast/paths.h */
    uint64_t now, next;  /* the cycle that was stepped last, and the next that has work */
    size_t next_event;
    sp_flows flows;
    sp_journey *journeys; /* each flow's last packet, or the slowest of endless traffic */
    size_t journey_count;
    uint64_t notable_ps; /* a delivery with less latency than this is only counted */
    sp_arena *storage;
    sp_sources sources;
} sp_testbed;

/* Steps every cycle that has work, up to and including `end`. Finite traffic stops earlier, when it
 * is done or can go no further. */
void sp_testbed_run_as(sp_testbed *bed, uint64_t end, sp_features may);
/* The same on the fast paths SP_FAST_LEAN and SP_FAST_SLOTTED. */
void sp_testbed_run_lean(sp_testbed *bed, uint64_t end);
void sp_testbed_run_slotted(sp_testbed *bed, uint64_t end);

/* Passes a delivered packet on to the observer, its flow and the reported paths, as they need. */
void sp_testbed_note_delivery(sp_testbed *bed, const sp_packet *packet,
                              const sp_departure *departure);

#endif
