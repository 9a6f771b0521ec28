/* Message sizes that vary: a mix, an exponential, or a distribution. */
#ifndef SP_TRAFFIC_SIZES_H
#define SP_TRAFFIC_SIZES_H

#include "switchproof/scenario.h"

bool sp_sizes_vary(const sp_traffic_config *traffic);

/* The payload of the next message, where sizes vary. `mean_bytes` is the exponential's. */
uint64_t sp_size_draw(const sp_traffic_config *traffic, uint32_t mean_bytes, uint64_t *random);

#endif
