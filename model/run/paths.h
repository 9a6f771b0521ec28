/* The packets whose latency through the switch is reported, stage by stage. */
#ifndef SP_RUN_PATHS_H
#define SP_RUN_PATHS_H

#include "model/switch/switch.h"

typedef struct {
    uint32_t input, output, bytes; /* 0 bytes mean that there is no packet */
    sp_timeline timeline;
} sp_journey;

bool sp_paths_report(const sp_journey *journeys, size_t count, sp_metrics *metrics);

#endif
