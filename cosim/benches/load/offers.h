/* The packets that a scenario's traffic offers to each input. Each is made only when the one before
 * it has been started, so an input that is held back takes no memory. */
#ifndef SP_COSIM_BENCHES_LOAD_OFFERS_H
#define SP_COSIM_BENCHES_LOAD_OFFERS_H

#include "cosim/benches/load/system.h"

#define SP_NO_OFFER UINT64_MAX

/* Plain data: a copy makes the same packets. */
typedef struct {
    uint64_t cycle; /* in which the next packet arrives, or SP_NO_OFFER */
    uint32_t output, bits, channel;
    size_t flow; /* of finite traffic: the packet's */

    uint32_t input, favourite;
    double load, time;
    uint64_t random, gap_random;
    bool in_burst;
    size_t place;       /* in `order` */
    uint64_t bits_left; /* of its flow */
} sp_offer;

typedef struct {
    const sp_load_system *system;
    const sp_scenario *scenario;
    uint32_t fixed_bits; /* of every packet, or the most of a flow's; 0 for a mix */
    double mean_beats, most_beats;
    bool *connects;  /* by input, then output */
    sp_offer *first; /* of each input */
    sp_flow *flows;  /* finite traffic, also where a pattern gives it */
    size_t *order;   /* of the flows: by input, then by time */
    size_t flow_count;
} sp_offers_plan;

/* Refuses traffic that the design cannot be sent. */
bool sp_offers_plan_init(sp_offers_plan *plan, const sp_load_system *system,
                         const sp_scenario *scenario, sp_arena **arena, sp_error *error);

void sp_offer_advance(sp_offer *offer, const sp_offers_plan *plan);

/* The cycle in which a flow is ready to be sent. */
uint64_t sp_offers_flow_cycle(const sp_offers_plan *plan, const sp_flow *flow);

#endif
