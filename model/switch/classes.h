/* Chooses among the eight priorities of one output. Sets of priorities are bit masks.
 *
 * The size of the next packet is not known until the arbiter has chosen an input, so a class is
 * picked first and charged afterwards: DWRR lets a deficit go below zero, and WFQ orders by start
 * tags. A class that is backlogged, but whose inputs are busy, keeps its claim for later. */
#ifndef SP_SWITCH_CLASSES_H
#define SP_SWITCH_CLASSES_H

#include "scenario/workload/traffic.h"
#include "switchproof/scenario.h"

typedef struct {
    sp_scheduling_policy policy;
    int64_t weight[SP_PRIORITIES];
    int64_t lightest, largest_bytes;
} sp_class_rules;

typedef struct {
    int64_t balance[SP_PRIORITIES]; /* DWRR: the deficit. WFQ: the start tag */
    uint32_t turn;
} sp_class_state;

sp_class_rules sp_class_rules_of(const sp_output_queue_config *config,
                                 const sp_traffic_profile *profile);

/* `ready` is the part of `backlogged` that could be served now, and is not empty. */
uint32_t sp_class_pick(const sp_class_rules *rules, sp_class_state *state, uint32_t ready,
                       uint32_t backlogged);
void sp_class_charge(const sp_class_rules *rules, sp_class_state *state, uint32_t priority,
                     uint32_t bytes);

#endif
