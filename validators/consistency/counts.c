/* Laws that hold exactly. Sums are 128 bits wide, so that no count can wrap into agreement. */
#include <inttypes.h>

#include "base/text.h"
#include "base/units.h"
#include "theory/buffer.h"
#include "validators/consistency/consistency.h"
#include "validators/foreign/foreign.h"
#include "validators/support/fabric.h"

/* `came` and `went` should be equal. `what` names the things counted, and `sums` shows the terms.
 */
static void balance(sp_verdict *verdict, sp_wide came, sp_wide went, const char *what,
                    const char *sums)
{
    sp_wide gap = came > went ? came - went : went - came;
    if (gap)
        sp_compare(verdict, false, (double)went, (double)came, "%s%" PRIu64 " %s %s: %s",
                   gap > UINT64_MAX ? "over " : "", gap > UINT64_MAX ? UINT64_MAX : (uint64_t)gap,
                   what, came > went ? "lost" : "duplicated", sums);
    else
        sp_compare(verdict, true, (double)went, (double)came, "%s balance: %s", what, sums);
}

/* A window on endless traffic opens and closes with some inside. If the record does not say how
 * many, a gap is no loss as long as the mesh can hold it. */
static void judge_gap(const sp_check_context *context, sp_verdict *verdict, double gap,
                      const char *what, const char *sums)
{
    double capacity = sp_mesh_capacity_flits(context->scenario);
    if (isinf(capacity))
        sp_doubt(verdict, gap, 0,
                 "%.0f %s are not accounted for: %s; give %s.in_flight_start and in_flight_end, or "
                 "mesh.buffer_flits",
                 gap, what, sums, what);
    else
        sp_compare_by(verdict, gap <= capacity, capacity - gap, gap, capacity,
                      "%.0f %s are not accounted for, and the mesh holds %.0f flits: %s; "
                      "%s.in_flight_start and in_flight_end make this exact",
                      gap, what, capacity, sums, what);
}

static void conserve(const sp_check_context *context, sp_verdict *verdict, const sp_counts *counts,
                     const char *what)
{
    if (!counts->sent.known || !counts->received.known)
        return;
    sp_wide came = (sp_wide)counts->sent.value + counts->in_flight_start.value;
    sp_wide went =
        (sp_wide)counts->received.value + counts->dropped.value + counts->in_flight_end.value;
    if (came == went && verdict->outcome)
        return;
    char sums[256];
    sp_format(sums, sizeof sums,
              "sent %" PRIu64 ", received %" PRIu64 ", dropped %" PRIu64 ", in flight %" PRIu64
              " then %" PRIu64,
              counts->sent.value, counts->received.value, counts->dropped.value,
              counts->in_flight_start.value, counts->in_flight_end.value);
    if (came != went && sp_mesh_lacks_in_flight(context, counts))
        judge_gap(context, verdict, fabs((double)came - (double)went), what, sums);
    else
        balance(verdict, came, went, what, sums);
}

void sp_check_conservation(const sp_check_context *context, sp_verdict *verdict)
{
    conserve(context, verdict, &context->groups->flits, "flits");
    conserve(context, verdict, &context->groups->packets, "packets");
    sp_otherwise_needs(verdict, "flits.sent and flits.received");
}

void sp_check_routers(const sp_check_context *context, sp_verdict *verdict)
{
    for (size_t i = 0; i < context->metrics->routers.count; i++) {
        const sp_router_metrics *router = &context->metrics->routers.items[i];
        if (!router->received.known || !router->forwarded.known || !router->local.known) {
            if (verdict->outcome != SP_FAIL)
                sp_verdict_set(verdict, SP_NOT_RUN,
                               "needs routers[%zu].received, forwarded and local", i);
            continue;
        }
        sp_wide went = (sp_wide)router->forwarded.value + router->local.value + router->held.value;
        if (went == router->received.value && verdict->message[0])
            continue;
        char sums[256];
        sp_format(sums, sizeof sums,
                  "routers[%zu] received %" PRIu64 ", forwarded %" PRIu64 ", delivered %" PRIu64
                  " and holds %" PRIu64,
                  i, router->received.value, router->forwarded.value, router->local.value,
                  router->held.value);
        balance(verdict, router->received.value, went,
                context->scenario->system == SP_SWITCH ? "packets" : "flits", sums);
    }
    sp_otherwise_needs(verdict, "routers");
}

void sp_check_identity(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_groups *groups = context->groups;
    const sp_mesh_config *mesh = &context->scenario->mesh;
    /* In a mesh, packets may overtake on another route or virtual channel. */
    bool is_mesh = context->scenario->system == SP_MESH;
    bool is_adaptive = is_mesh && (mesh->routing == SP_ROUTING_ADAPTIVE ||
                                   context->scenario->conventions.routes > SP_ROUTES_AS_ROUTING);
    if (context->fabric) {
        sp_fabric_check_identity(context, verdict);
        return;
    }
    sp_expect_none(verdict, "packets", "lost", groups->packets.lost);
    sp_expect_none(verdict, "packets", "duplicated", groups->packets.duplicated);
    if (!is_adaptive && !(is_mesh && (mesh->vcs > 1 || mesh->topology != SP_MESH_OPEN ||
                                      mesh->routing != SP_ROUTING_XY)))
        sp_expect_none(verdict, "packets", "reordered", groups->packets.reordered);
    sp_expect_none(verdict, "flits", "lost", groups->flits.lost);
    sp_expect_none(verdict, "flits", "duplicated", groups->flits.duplicated);
    if (!is_adaptive || context->is_exact)
        sp_expect_none(verdict, "flits", "reordered", groups->flits.reordered);
    sp_otherwise_needs(verdict, "packets.lost, duplicated or reordered");
}

void sp_check_credits(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_groups *groups = context->groups;
    sp_wide found = (sp_wide)groups->credits.available.value + groups->credits.in_use.value +
                    groups->credits.returning.value;
    if (groups->credits.total.known && groups->credits.available.known &&
        (found != groups->credits.total.value || !verdict->outcome)) {
        char sums[256];
        sp_format(sums, sizeof sums,
                  "of %" PRIu64 ", %" PRIu64 " are available, %" PRIu64 " in use and %" PRIu64
                  " returning",
                  groups->credits.total.value, groups->credits.available.value,
                  groups->credits.in_use.value, groups->credits.returning.value);
        balance(verdict, groups->credits.total.value, found, "credits", sums);
    }
    sp_otherwise_needs(verdict, "credits.total and credits.available");
}

void sp_check_lossless(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_groups *groups = context->groups;
    if (context->fabric)
        sp_fabric_check_lossless(context, verdict);
    if (context->fabric || context->is_part)
        return;
    sp_expect_none(verdict, "congestion", "lossless_drops", groups->congestion.lossless_drops);
    if (scenario->system == SP_SWITCH && !scenario->events.count) {
        sp_theory_traffic_profile profile = sp_theory_traffic_profile_of(scenario);
        if (sp_theory_buffer_plan_of(&scenario->switch_config, &profile).lossless ==
            profile.priorities) {
            sp_expect_none(verdict, "packets", "dropped", groups->packets.dropped);
            sp_expect_none(verdict, "flits", "dropped", groups->flits.dropped);
        }
    }
    if (verdict->outcome == SP_FAIL)
        sp_append(verdict->message, sizeof verdict->message, ", although PFC is on");
    sp_otherwise_needs(verdict, "a switch with PFC, and packets.dropped");
}
