/* Textbook formulas. Waits are in mean service times and leave out the service itself; `rho` is the
 * load, below 1 unless the queue is finite. */
#ifndef SP_THEORY_QUEUEING_H
#define SP_THEORY_QUEUEING_H

#include <stdint.h>

/* Pollaczek and Khinchine, with `moment` = E[S^2] / E[S]^2: 1 gives M/D/1, and 2 gives M/M/1. */
double sp_mg1_wait(double rho, double moment);

/* Service takes a geometric number of slots, from 1 up, with this mean. */
double sp_mgeo1_wait(double rho, double mean_slots);

/* K counts the customer in service. */
typedef struct {
    double loss, length, wait;
} sp_finite_queue;

sp_finite_queue sp_mm1k(double rho, uint64_t k);

/* An output-queued cell switch under uniform Bernoulli arrivals. */
double sp_output_queued_wait(uint32_t ports, double rho);

/* Throughput with every queue backlogged and uniform destinations. FIFO is solved from its Markov
 * chain up to 16 ports; above, the excess over 2 - sqrt(2) is taken to fall as 1 / ports. */
double sp_fifo_saturation(uint32_t ports);
double sp_pim_saturation(uint32_t ports);

double sp_ring_all_reduce_ns(uint32_t ranks, double bytes, double gbps, double latency_ns);

#endif
