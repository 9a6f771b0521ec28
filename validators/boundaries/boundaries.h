/* Layer 5: extreme cases, each with a value from theory. table.c states each law. */
#ifndef SP_VALIDATORS_BOUNDARIES_H
#define SP_VALIDATORS_BOUNDARIES_H

#include "validators/support/probes.h"

/* idle.c */
void sp_check_no_traffic(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_one_packet(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_packet_sizes(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_cut_through(sp_experiment *experiment, sp_verdict *verdict);

/* saturated.c */
void sp_check_full_load(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_padding(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_backplane(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_credit_loop(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_one_port(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_odd_ports(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_overload(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_one_packet_buffer(sp_experiment *experiment, sp_verdict *verdict);

/* bursts.c */
void sp_check_incast(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_lossless_incast(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_headroom(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_reset(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_pause_storm(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_deadlock(sp_experiment *experiment, sp_verdict *verdict);

/* The probes, in ports.c, thresholds.c and sources.c */
void sp_check_every_port(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_transfers(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_thresholds(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_headroom_shares(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_sources(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_destinations(sp_experiment *experiment, sp_verdict *verdict);

#endif
