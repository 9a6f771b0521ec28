/* A kind of node of one's own: a token bucket, which lets a burst pass and then one message each
 * period. It never polls: with a message and no token, it asks for the time of the next token. */
#include <stdio.h>
#include <switchproof/files.h>
#include <switchproof/run.h>

typedef struct {
    uint64_t period_ps, depth_ps;
    uint64_t full_ps; /* when the bucket will be full again */
} bucket;

static bool create(sp_graph_setup *setup, sp_error *error)
{
    double period_ns = 100;
    double burst = 1;
    if (!sp_graph_param(setup, "period_ns", 1, 1e9, &period_ns, error) ||
        !sp_graph_param(setup, "burst", 1, 1e6, &burst, error))
        return false;
    bucket *self = setup->state;
    self->period_ps = (uint64_t)(period_ns * 1e3);
    self->depth_ps = self->period_ps * ((uint64_t)burst - 1);
    setup->forwards = true;
    return sp_graph_name_ports(setup, "in", "out", error);
}

static uint64_t activate(void *state, sp_graph_node *node)
{
    bucket *self = state;
    uint64_t now_ps = sp_graph_now(node);
    sp_graph_message message;
    while (sp_graph_peek(node, 0, &message) && sp_graph_can_send(node, 0)) {
        if (self->full_ps > now_ps + self->depth_ps)
            return self->full_ps - self->depth_ps;
        self->full_ps = (self->full_ps > now_ps ? self->full_ps : now_ps) + self->period_ps;
        sp_graph_take(node, 0, &message);
        sp_graph_send(node, 0, &message, 0);
    }
    return SP_NO_WAKE;
}

static const char *const params[] = {"period_ns", "burst", NULL};
static const sp_graph_kind token_bucket = {"token_bucket", sizeof(bucket), create, activate,
                                           .params = params};

static const char text[] =
    "graph:\n"
    "  nodes:\n"
    "    - {id: burst, impl: trace_source, times_ns: [0, 0, 0, 0, 0]}\n"
    "    - {id: shaper, impl: token_bucket, params: {period_ns: 50, burst: 2}}\n"
    "    - {id: end, impl: sink}\n"
    "  edges: [{from: burst.out, to: shaper.in}, {from: shaper.out, to: end.in}]\n";

int main(void)
{
    sp_error error;
    sp_scenario scenario;
    sp_metrics metrics = {0};
    sp_run_options options = {.kinds = {&token_bucket, 1}};
    bool ok = sp_scenario_parse(text, "example", (sp_texts){0}, &scenario, &error) &&
              sp_run_with(&scenario, &options, &metrics, &error);
    if (ok)
        printf("the last of five messages came at %g ns\n",
               sp_metrics_get(&metrics, "nodes.end.last_arrival_ns").value);
    else
        (void)fprintf(stderr, "%s\n", error.message);
    sp_metrics_free(&metrics);
    sp_scenario_free(&scenario);
    return !ok;
}
