/* The checks of layer 4 that turn the settings of classes and congestion. */
#ifndef SP_VALIDATORS_TRENDS_H
#define SP_VALIDATORS_TRENDS_H

#include "validators/experiment.h"

void sp_check_ecn_curve(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_weights(sp_experiment *experiment, sp_verdict *verdict);
void sp_check_strict_priority(sp_experiment *experiment, sp_verdict *verdict);

#endif
