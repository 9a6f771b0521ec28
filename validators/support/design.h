/* The laws of a design that is known only by its pins. None of them assumes an architecture. */
#ifndef SP_VALIDATORS_SUPPORT_DESIGN_H
#define SP_VALIDATORS_SUPPORT_DESIGN_H

#include "validators/experiment.h"

extern const sp_check sp_design_theory_checks[];
extern const sp_check sp_design_consistency_checks[];
extern const sp_check sp_design_trend_checks[];
extern const sp_check sp_design_boundary_checks[];

/* The user's design under uniform traffic of its shortest packets, in a short window. */
sp_scenario sp_design_case(const sp_scenario *scenario, double load);

/* A record's pairs, summed for each input and for each output. */
typedef struct {
    double offered[SP_DESIGN_MOST_NODES], received[SP_DESIGN_MOST_NODES];
} sp_port_flits;
void sp_design_port_flits(const sp_metrics *metrics, sp_port_flits *inputs, sp_port_flits *outputs);

#endif
