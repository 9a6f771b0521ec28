/* Layer 2 for a mesh's record. */
#include "validators/support/mesh.h"

static void check_progress(const sp_check_context *context, sp_verdict *verdict)
{
    const char *cycle = context->groups->congestion.deadlock;
    if (context->metrics->state == SP_DEADLOCKED)
        sp_verdict_set(verdict, SP_FAIL, "deadlocked: %s", cycle ? cycle : "no cycle is given");
    else if (context->metrics->state)
        sp_verdict_set(verdict, SP_PASS, "%s",
                       context->metrics->state == SP_SATURATED ? "saturated, and still moving"
                                                               : "stable");
    sp_otherwise_needs(verdict, "state");
}

const sp_check sp_mesh_consistency_checks[] = {
    {"consistency.progress", "No channels of a mesh wait for each other in a cycle",
     .judge = check_progress},
    {0}};
