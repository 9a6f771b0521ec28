/* What the manual says that a scenario's traffic asks for: sizes, ports and rates. The model has
 * its own versions in scenario/workload/, and the checks compare the two through what a run shows.
 */
#ifndef SP_THEORY_TRAFFIC_H
#define SP_THEORY_TRAFFIC_H

#include "switchproof/scenario.h"

/* An exponential size is cut off at this many times its mean. */
enum { SP_THEORY_EXPONENTIAL_CAP = 26 };

/* What a switch must be built to carry. */
typedef struct {
    uint32_t priorities; /* a mask, never empty */
    uint32_t largest_bytes;
    uint32_t senders; /* how many inputs send */
} sp_theory_traffic_profile;

sp_theory_traffic_profile sp_theory_traffic_profile_of(const sp_scenario *scenario);
uint32_t sp_theory_priorities_of(const sp_traffic_config *traffic);

/* Sizes are on the wire, overhead included. A message is one arrival, and is one packet unless it
 * is cut at the MTU. */
typedef struct {
    bool stated; /* false if the scenario gives no size, and these rest on the default */
    uint32_t smallest_bytes, largest_bytes;                      /* of a packet */
    double mean_bytes, mean_square_bytes, largest_message_bytes; /* of a message */
    double mean_packets;                                         /* in a message */
} sp_theory_size_facts;

/* Over all the traffic, and for one class of it. `class` may be NULL. */
sp_theory_size_facts sp_theory_size_facts_of(const sp_scenario *scenario);
sp_theory_size_facts sp_theory_class_size_facts(const sp_scenario *scenario,
                                                const sp_traffic_class *class);

uint32_t sp_theory_mtu_bytes(const sp_traffic_config *traffic);
/* How many packets a message is cut into, and its bytes with the overhead of each. */
uint64_t sp_theory_packets_of(const sp_traffic_config *traffic, uint64_t message_bytes);
uint64_t sp_theory_wire_bytes(const sp_traffic_config *traffic, uint64_t message_bytes);

uint32_t sp_theory_incast_senders(const sp_scenario *scenario);

/* Whether the pattern gives an input anything to send. */
bool sp_theory_input_sends(const sp_scenario *scenario, uint32_t input);

/* The share of its line rate that an input offers under a pattern, at the scenario's load. */
double sp_theory_input_load(const sp_scenario *scenario, uint32_t input);

/* The share of an input's traffic that goes to an output. A permutation is given as the shift by
 * one, which loads every port as any other would. */
double sp_theory_pattern_share(const sp_scenario *scenario, uint32_t input, uint32_t output);

typedef struct {
    uint32_t inputs, outputs;       /* how many carry traffic */
    double input_gbps, output_gbps; /* their line rates together */
    double offered_gbps;
    double busiest_input, busiest_output; /* loads, as shares of those ports' line rates */
} sp_theory_port_loads;

/* Loads are 0 for finite traffic. With no traffic given, every port counts. */
sp_theory_port_loads sp_theory_port_loads_of(const sp_scenario *scenario);

#endif
