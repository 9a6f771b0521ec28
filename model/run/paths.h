/* The packets whose way through the switch is reported, part by part. */
#ifndef SP_RUN_PATHS_H
#define SP_RUN_PATHS_H

#include "model/switch/switch.h"

typedef struct {
    uint32_t input, output, bytes; /* no bytes: no packet */
    sp_timeline timeline;
} sp_journey;

bool sp_paths_report(const sp_journey *journeys, size_t count, sp_metrics *metrics);

#endif
