#include "theory/queueing.h"

#include <math.h>

double sp_mg1_wait(double rho, double moment)
{
    return rho * moment / (2 * (1 - rho));
}

double sp_mgeo1_wait(double rho, double mean_slots)
{
    return sp_mg1_wait(rho, 2 - 1 / mean_slots);
}

/* The chance of n customers is in proportion to rho^n. Summing from the likelier end, with a ratio
 * of at most 1, never overflows and needs no case for rho = 1. */
sp_finite_queue sp_mm1k(double rho, uint64_t k)
{
    double ratio = rho > 1 ? 1 / rho : rho;
    double total = 0;
    double moment = 0;
    double term = 1;
    double last = 0;
    for (uint64_t n = 0; n <= k; n++) {
        total += term;
        moment += term * (double)n;
        last = term;
        term = term > 1e-300 ? term * ratio : 0;
    }
    sp_finite_queue queue = {.loss = (rho > 1 ? 1 : last) / total,
                             .length = rho > 1 ? (double)k - moment / total : moment / total};
    queue.wait = rho > 0 ? queue.length / (rho * (1 - queue.loss)) - 1 : 0;
    return queue;
}

double sp_output_queued_wait(uint32_t ports, double rho)
{
    return (ports - 1.0) / ports * sp_mg1_wait(rho, 1);
}

double sp_pim_saturation(uint32_t ports)
{
    return 1 - pow(1 - 1.0 / ports, ports);
}

double sp_ring_all_reduce_ns(uint32_t ranks, double bytes, double gbps, double latency_ns)
{
    return 2 * (ranks - 1.0) * (8 * bytes / gbps / ranks + latency_ns);
}
