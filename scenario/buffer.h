/* How a switch's pool is divided, and what its queues then hold. */
#ifndef SP_SCENARIO_BUFFER_H
#define SP_SCENARIO_BUFFER_H

#include "scenario/switch.h"
#include "scenario/workload/traffic.h"

enum { SP_PAUSE_FRAME_BYTES = 64 };

/* A queue may grow to queue_base_bytes + alpha x free. PFC and ECN, which count by port, use
 * port_base_bytes. Static partitioning is the case alpha = 0. */
typedef struct {
    uint64_t pool_bytes, shared_bytes;
    uint64_t headroom_bytes; /* for each sending input and lossless priority */
    uint64_t needed_headroom_bytes;
    double queue_base_bytes, port_base_bytes, alpha;
    uint64_t queue_count;
    uint32_t lossless; /* a mask of priorities */
} sp_buffer_plan;

sp_buffer_plan sp_buffer_plan_of(const sp_switch_config *config, const sp_traffic_profile *profile);

/* From the decision to pause until the last packet that may still begin has begun to arrive. */
double sp_pause_delay_ns(const sp_switch_config *config, double port_gbps);

#endif
