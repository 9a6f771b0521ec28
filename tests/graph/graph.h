/* What the tests of graphs share. */
#ifndef SP_TESTS_GRAPH_H
#define SP_TESTS_GRAPH_H

#include "tests/support.h"

/* `a` is node 0 and sends at 100 ns; `b` is node 1 and ticks every 10 ns. */
#define PAIR                                                      \
    "graph:\n"                                                    \
    "  nodes:\n"                                                  \
    "    - {id: a, impl: trace_source, times_ns: [100]}\n"        \
    "    - {id: b, impl: sink}\n"                                 \
    "  subgraphs:\n"                                              \
    "    - {id: 0, nodes: [a]}\n"                                 \
    "    - {id: 1, mode: tick, tick_period_ns: 10, nodes: [b]}\n" \
    "  channels:\n"                                               \
    "    - {from: a.out, to: b.in, base_latency_ns: 3}\n"
#define CHANNEL "graph.channels[0]."

/* NaN if the record has no such number. */
static inline double figure(const sp_metrics *metrics, const char *key)
{
    sp_real found = sp_metrics_get(metrics, key);
    return found.known ? found.value : NAN;
}

#define expect_figure(metrics, key, expected) expect_near(figure(metrics, key), expected, 1e-9)

/* Why the scenario cannot be loaded or run; "" if it can. */
static inline const char *refusal_of(const char *text, const char *settings, sp_graph_kinds kinds)
{
    sp_error error = {""};
    sp_scenario scenario;
    sp_metrics metrics = {0};
    if (sp_scenario_parse(text, "g.yaml", settings_of(settings), &scenario, &error))
        sp_run_with(&scenario, &(sp_run_options){.kinds = kinds}, &metrics, &error);
    sp_metrics_free(&metrics);
    sp_scenario_free(&scenario);
    return text_of("%s", error.message);
}

#endif
