/* A confidence interval from the means of equal stretches of the window. */
#ifndef SP_STATS_BATCHES_H
#define SP_STATS_BATCHES_H

#include "switchproof/value.h"

enum { SP_BATCHES = 20 };

/* Each batch measures a ratio, such as latency summed over packets counted. */
typedef struct {
    double sum[SP_BATCHES], weight[SP_BATCHES];
    uint32_t count;
} sp_batches;

typedef struct {
    sp_real ci95;        /* half the width of the 95% interval of the overall ratio */
    sp_real correlation; /* between neighbouring batches; near 1, the interval is too narrow */
} sp_interval;

/* Absent unless there are SP_BATCHES batches and each has some weight. */
sp_interval sp_batches_interval(const sp_batches *batches);

/* The same, where each batch holds the running totals at its end. */
sp_interval sp_interval_of_totals(sp_batches totals);

#endif
