/* Makes a metrics record from a switch top's pins alone, with no help from the model. A packet is
 * known by its input and tag, and is as long as the cells that come out with it. */
#ifndef SP_COSIM_AGENTS_SWITCH_MONITOR_H
#define SP_COSIM_AGENTS_SWITCH_MONITOR_H

#include "cosim/agents/switch_pins.h"
#include "cosim/benches/switch/stimulus.h"
#include "switchproof/metrics.h"

typedef struct sp_probe sp_probe;

/* Tags must be wide enough to tell the packets in flight apart. */
enum { SP_PROBE_TAG_W = 13 };

/* NULL for want of memory. */
sp_probe *sp_probe_create(const sp_switch_pins *pins, const sp_switch_settings *settings);

/* The cycle that the RTL has just been through, which must not be a reset. */
void sp_probe_cycle(sp_probe *probe, const sp_sim *sim, const sp_switch_stimulus *stimulus);

/* Pins do not show what is inside, so the switch must have drained: whatever has not come out by
 * now is lost. Frees the probe. False for want of memory. */
bool sp_probe_finish(sp_probe *probe, uint64_t cycle, sp_groups *groups);

#endif
