/* The table behind sp_plan_load, which the schema is also made from. */
#ifndef SP_FORMATS_PROJECT_PLAN_H
#define SP_FORMATS_PROJECT_PLAN_H

#include "formats/keys/keys.h"
#include "switchproof/plan.h"

extern const sp_key sp_plan_keys[];

#endif
