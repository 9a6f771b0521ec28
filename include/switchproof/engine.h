/* The settings of the engine that runs fabrics and graphs. Only max_time_ns can change a result. */
#ifndef SWITCHPROOF_ENGINE_H
#define SWITCHPROOF_ENGINE_H

#include "switchproof/value.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SP_MAX_THREADS = 256 };

typedef struct {
    sp_real max_time_ns;  /* absent: until nothing is left to do */
    sp_real time_step_ns; /* absent: the smallest latency between two parts */
    uint32_t threads;     /* 0 counts as 1 */
    bool affinity;        /* pin each thread to one of the cores that the process may use */
} sp_engine_config;

#ifdef __cplusplus
}
#endif

#endif
