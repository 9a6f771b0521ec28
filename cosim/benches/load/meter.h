/* Turns what the bench sees into the sums of a result. */
#ifndef SP_COSIM_BENCHES_LOAD_METER_H
#define SP_COSIM_BENCHES_LOAD_METER_H

#include "cosim/agents/stream_agent.h"
#include "cosim/benches/load/bench.h"

typedef struct {
    const sp_offers_plan *plan;
    sp_load_result *result;
    bool is_open; /* the window */
    sp_load_sum level, leaving;
} sp_load_meter;

/* A packet's `context` is its cycle of arrival or, in finite traffic, its flow. */
void sp_meter_entered(sp_load_meter *meter, uint32_t flits);
void sp_meter_finished(sp_load_meter *meter, const sp_stream_packet *packet);
void sp_meter_offered(sp_load_meter *meter, const sp_offer *offer);
void sp_meter_end_cycle(sp_load_meter *meter);
void sp_meter_end_batch(sp_load_meter *meter);

/* Visits every packet that has begun to enter and has not finished. */
void sp_meter_census(const sp_load_meter *meter, const sp_stream_scoreboard *board,
                     const sp_stream_source *sources, sp_load_sum *count, sp_load_sum *ages);

#endif
