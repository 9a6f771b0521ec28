/* A switch or router in RTL as the system of a scenario, and what is measured at its pins. Members
 * carry the names of their keys. docs/switches.md explains them. */
#ifndef SWITCHPROOF_DESIGN_H
#define SWITCHPROOF_DESIGN_H

#include "switchproof/value.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SP_DESIGN_MOST_NODES = 256 };

/* Loading a DUT file as a scenario fills this in. In a mesh, each node is an input and an output.
 */
typedef struct {
    const char *file; /* the DUT file */
    sp_texts settings;
    const char *top;
    uint32_t parameter_set;
    uint32_t inputs, outputs;
    uint32_t columns, rows; /* 0 for one instance */
    uint32_t channels, credits;
    bool routes_y_first, may_starve;
    double clock_frequency_mhz;
    const char *sources; /* in a baseline: the hash of what it was made from */
} sp_design_config;

/* The window's traffic from one input to one output. A flit is a beat at the ingress. */
typedef struct {
    uint32_t from, to;
    sp_count offered_flits, received_flits, received_packets;
    sp_real latency_cycles;
} sp_pair_metrics;

typedef struct {
    const char *sources; /* a hash of the preprocessed sources, the wrapper and the parameters */
    sp_count input_bits, output_bits, least_flits, most_flits;
    sp_count checked_packets, bench_wait_cycles;
    /* A run that fails gives nothing but these and the figures above. */
    const char *failed_check, *failure;
    sp_count failure_cycle;
    bool broke_assumption;
    SP_LIST(sp_pair_metrics) pairs;
} sp_design_metrics;

/* A curve of theory or of our model, at the loads of a design's own curve. */
enum { SP_REFERENCE_POINTS = 24, SP_MOST_REFERENCES = 3 };
typedef struct {
    char name[96];
    size_t count;
    double load[SP_REFERENCE_POINTS];
    sp_real latency_cycles[SP_REFERENCE_POINTS], utilization_ratio[SP_REFERENCE_POINTS];
} sp_reference_curve;

/* How a design compares with the architectures that we model. Zeroed, it says nothing. */
typedef struct {
    char sentence[400];
    sp_reference_curve curves[SP_MOST_REFERENCES];
    size_t curve_count;
    sp_real limit; /* a load at which theory says that it must saturate */
    const char *limit_name;
} sp_comparison;

#ifdef __cplusplus
}
#endif

#endif
