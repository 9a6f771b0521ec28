/* Writes Noxim's config, and reads what it prints. */
#ifndef SP_FORMATS_IMPORT_NOXIM_NOXIM_H
#define SP_FORMATS_IMPORT_NOXIM_NOXIM_H

#include <stdio.h>

#include "switchproof/metrics.h"

/* Noxim's router and conventions, as YAML. A flit takes a cycle in a router and one on a link, and
 * a link waits for its acknowledgement before it takes the next. */
#define SP_NOXIM_ROUTER                                                                  \
    "{route_cycles: 0, vc_alloc_cycles: 0, switch_alloc_cycles: 1, crossbar_cycles: 0, " \
    "link_cycles: 1, credit_cycles: 0}"
#define SP_NOXIM_CONVENTIONS \
    "{self_packets: redrawn, latency_ends: head, cycles_per_flit: 2, smallest_packet_flits: 2}"

/* write.c. NULL if Noxim can run the scenario, and otherwise "KEY: REASON". */
const char *sp_noxim_lacks(const sp_scenario *scenario);
/* The one file at `path` serves as Noxim's config, its table of power and its table of traffic. */
void sp_noxim_write_config(FILE *out, const sp_scenario *scenario, const char *path);

/* log.c. The record's scenario must be filled in, as far as it is known. */
bool sp_noxim_read_results(const char *text, const char *name, sp_metrics *metrics,
                           sp_error *error);

#endif
