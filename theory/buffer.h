/* How the manual says that a switch's pool is divided, and what its queues then hold. */
#ifndef SP_THEORY_BUFFER_H
#define SP_THEORY_BUFFER_H

#include "theory/switch.h"
#include "theory/traffic.h"

/* A queue may grow to queue_base_bytes + alpha x free. PFC and ECN count by port, and use
 * port_base_bytes instead. Static partitioning is the case alpha = 0. */
typedef struct {
    uint64_t pool_bytes, shared_bytes; /* the whole pool, and what the headroom leaves of it */
    uint64_t headroom_bytes;           /* for each sending input and lossless priority */
    uint64_t needed_headroom_bytes;
    double queue_base_bytes, port_base_bytes, alpha;
    uint64_t queue_count;
    uint32_t lossless; /* a mask of priorities */
} sp_theory_buffer_plan;

sp_theory_buffer_plan sp_theory_buffer_plan_of(const sp_switch_config *config,
                                               const sp_theory_traffic_profile *profile);

/* From the decision to pause until the last packet that may still begin has begun to arrive. */
double sp_theory_pause_delay_ns(const sp_switch_config *config, double port_gbps);

/* What each of `saturated` queues holds under a dynamic threshold (Choudhury and Hahne). */
double sp_threshold_share_bytes(const sp_theory_buffer_plan *plan, uint32_t saturated);

/* The chance of an ECN mark at a backlog, given the two thresholds in the same unit. */
double sp_ecn_probability(double backlog, double kmin, double kmax, double pmax);

#endif
