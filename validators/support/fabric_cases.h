/* The small fabrics that layers 4 and 5 make from the user's. */
#ifndef SP_VALIDATORS_SUPPORT_FABRIC_CASES_H
#define SP_VALIDATORS_SUPPORT_FABRIC_CASES_H

#include "validators/experiment.h"

enum { SP_CASE_FLOWS = 256, SP_CASE_SWITCHES = 5, SP_CASE_LINKS = 16 };

/* The scenario points into the rest, so a case must stay where it was made. */
typedef struct {
    sp_scenario scenario;
    uint64_t packet_bytes;
    double slot_ns; /* a packet on a link */
    sp_flow flows[SP_CASE_FLOWS];
    sp_named_switch switches[SP_CASE_SWITCHES];
    sp_listed_link links[SP_CASE_LINKS];
} sp_fabric_case;

/* A star of so many hosts, with no traffic yet. The user's switch keeps its clock, rate and
 * pipeline, stores and forwards, and has no buffer limit. The NICs keep their latencies and have no
 * congestion control. Packets are whole cells, and a cable is 4 packets long. */
void sp_fabric_case_make(sp_fabric_case *plain, const sp_experiment *experiment, uint32_t hosts);

void sp_case_two_leaves(sp_fabric_case *plain, uint32_t hosts_per_leaf, uint32_t spines);
/* Switches called a, b, c and so on, in a line or a ring. `homes` has each host's, as a letter. */
void sp_case_chain(sp_fabric_case *plain, const char *homes, bool is_ring);

void sp_case_add_flow(sp_fabric_case *plain, uint32_t from, uint32_t to, uint64_t packets);
/* Replaces the traffic, with a vector of so many packets. */
void sp_case_collective(sp_fabric_case *plain, sp_collective_op op,
                        sp_collective_algorithm algorithm, uint64_t packets);

/* Gives each switch a pool of so many packets. With PFC, that is beside the headroom of `ports`. */
void sp_case_pool(sp_fabric_case *plain, double packets, bool has_pfc, uint32_t ports);

/* A message of whole packets, alone across so many switches. */
double sp_case_lone_ns(const sp_fabric_case *plain, uint32_t switches, double packets);

/* When a run's traffic ended, from whichever key gives it. The run may be NULL. */
double sp_experiment_completion_ns(sp_experiment *experiment, const sp_metrics *metrics);
double sp_experiment_flow_ns(sp_experiment *experiment, const sp_metrics *metrics, size_t flow);
double sp_case_time_ns(sp_experiment *experiment, const sp_fabric_case *plain);

/* Runs it, and expects it to end within `slack_ns` of a time, plus the subject's tolerance. */
const sp_metrics *sp_case_expect_time(sp_experiment *experiment, sp_verdict *verdict,
                                      const sp_fabric_case *plain, double ns, double slack_ns,
                                      const char *what);

#endif
