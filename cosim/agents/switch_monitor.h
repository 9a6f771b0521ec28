/* Makes a metrics record from a switch top's pins alone, with no help from the model. A packet is
 * identified by its input and tag. Its length is the number of cells that come out with that
 * tag. */
#ifndef SP_COSIM_AGENTS_SWITCH_MONITOR_H
#define SP_COSIM_AGENTS_SWITCH_MONITOR_H

#include "cosim/agents/switch_pins.h"
#include "cosim/benches/switch/stimulus.h"
#include "switchproof/metrics.h"

typedef struct sp_switch_monitor sp_switch_monitor;

/* Tags must be wide enough to tell the packets in flight apart. */
enum { SP_MONITOR_TAG_W = 13 };

/* Returns NULL if memory runs out. */
sp_switch_monitor *sp_switch_monitor_create(const sp_switch_pins *pins,
                                            const sp_switch_settings *settings);

/* Observes the cycle that the RTL has just run. Do not call it during a reset. */
void sp_switch_monitor_cycle(sp_switch_monitor *self, const sp_sim *sim,
                             const sp_switch_stimulus *stimulus);

/* Call this once the switch has drained: the pins do not show what is inside, so any packet that
 * has not come out counts as lost. It frees the monitor, and returns false if memory ran out. */
bool sp_switch_monitor_finish(sp_switch_monitor *monitor, uint64_t cycle, sp_groups *groups);

#endif
