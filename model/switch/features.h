/* The hot functions take `may`: the features that might be in use. Where it is a constant, the
 * compiler drops the code of the others, so one source gives the general switch and, for common
 * cases, a leaner build of the same. tests/model/property_test.c holds the builds to one digest. */
#ifndef SP_SWITCH_FEATURES_H
#define SP_SWITCH_FEATURES_H

#include "model/engine/ports.h"
#include "switchproof/scenario.h"

typedef enum {
    SP_MAY_DELAY = 1,   /* a pipeline, or waiting for more than a packet's first bit */
    SP_MAY_LIMIT = 2,   /* a pool, a queue limit, ECN, PFC or credits */
    SP_MAY_VARY = 4,    /* anything but Bernoulli arrivals of exactly one cell */
    SP_MAY_BE_RARE = 8, /* over 64 ports, several classes, no VOQs, speed-up, a slow backplane or
                         * port, paused outputs, or a period that is no whole picosecond */
    SP_IN_FABRIC = 16,  /* not a "may": the switch is in a fabric. See linked.h */
    SP_SLOTTED_BUILD = 0,
    SP_COMMON = SP_MAY_DELAY | SP_MAY_LIMIT | SP_MAY_VARY,
    SP_GENERAL = SP_COMMON | SP_MAY_BE_RARE,
    SP_EVENT_DRIVEN = SP_COMMON | SP_IN_FABRIC /* also needs iSLIP, and store and forward */
} sp_features;

/* The leanest of the three builds that can run the scenario. */
sp_features sp_features_of(const sp_scenario *scenario);

/* Tells the compiler that a port's bit is in the first word of a set. */
SP_INLINE uint32_t sp_narrow(uint32_t port, sp_features may)
{
    return may & SP_MAY_BE_RARE ? port : port % 64;
}

#endif
