/* Valid switches and traffic, drawn at random. */
#ifndef SP_TESTS_RANDOM_SCENARIO_H
#define SP_TESTS_RANDOM_SCENARIO_H

#include "tests/support.h"

/* One seed gives one scenario. `settings` gets what repeats it over the ToR preset. */
sp_scenario *random_scenario(uint64_t seed, const char **settings);

/* The same for a small fabric, over this. */
#define TOR_FABRIC "fabric: {switch: {preset_id: tor_400g_32port}}\n"
sp_scenario *random_fabric(uint64_t seed, const char **settings);

#endif
