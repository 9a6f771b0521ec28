/* Shares a graph's parts among the workers, and has the coordinator run them. */
#include "model/graph/run.h"

#include "model/fast/paths.h"
#include "model/graph/kinds/kinds.h"
#include "model/graph/state.h"

/* A part goes where the file puts one of its subgraphs. The others keep their order, since
 * neighbours in a file tend to talk, and fill the workers evenly by their nodes. */
static void choose_workers(const sp_graph *graph, uint32_t worker_count, uint16_t *worker_of)
{
    const sp_graph_layout *layout = &graph->layout;
    uint64_t before = 0;
    for (uint32_t p = 0; p < layout->part_count; p++) {
        uint64_t middle = 2 * before + graph->parts[p].node_count;
        worker_of[p] =
            (uint16_t)sp_min(middle * worker_count / (2 * layout->node_count), worker_count - 1);
        before += graph->parts[p].node_count;
    }
    for (uint32_t s = layout->subgraph_count; s--;)
        if (layout->subgraphs[s].thread.known)
            worker_of[layout->part_of[s]] =
                (uint16_t)(layout->subgraphs[s].thread.value % worker_count);
}

static bool coordinate(sp_graph *graph, const sp_run_options *options, sp_run_progress *progress,
                       sp_error *error)
{
    const sp_engine_config *engine = &graph->config->engine;
    uint32_t count = graph->layout.part_count;
    sp_part *parts = sp_arena_take(&graph->storage, count, sizeof *parts);
    uint16_t *worker_of = sp_arena_take(&graph->storage, count, sizeof *worker_of);
    if (!parts || !worker_of)
        return sp_fail(error, "out of memory");
    for (uint32_t p = 0; p < count; p++)
        parts[p] = (sp_part){&sp_graph_part_kind, &graph->parts[p]};
    sp_run_options own = *options;
    own.threads = (uint32_t)sp_min(sp_workers_of(engine, options).threads, count);
    choose_workers(graph, sp_worker_count(sp_workers_of(engine, &own)), worker_of);

    sp_coordinator *coordinator = sp_coordinator_create(
        &(sp_part_list){parts, worker_of, count, graph->layout.lookahead_ps, NULL}, engine, &own,
        error);
    uint64_t until_ps =
        engine->max_time_ns.known ? sp_ps_of_ns(engine->max_time_ns.value) : SP_END_OF_TIME_PS;
    bool ok = coordinator && sp_coordinator_run(coordinator, until_ps, error);
    if (ok)
        *progress = sp_coordinator_progress(coordinator);
    sp_coordinator_destroy(coordinator);
    return ok;
}

/* Only the switch and router nodes have fast paths. */
static unsigned fast_paths_of(const sp_graph *graph)
{
    unsigned allowed = sp_allowed_fast_paths(graph->scenario);
    unsigned paths = 0;
    for (uint32_t n = 0; n < graph->layout.node_count; n++) {
        const sp_graph_node *node = &graph->nodes[n];
        if (node->kind == &sp_switch_kind)
            paths |= sp_arbiter_fast_paths(allowed, node->setup.config->switch_config);
        else if (node->kind == &sp_router_kind)
            paths |= sp_mesh_fast_paths(allowed, node->setup.config->mesh);
    }
    return paths;
}

bool sp_graph_run(const sp_scenario *scenario, const sp_run_options *options, sp_metrics *metrics,
                  sp_error *error)
{
    if (options->observer)
        return sp_fail(error, "graph: it has a log, not a trace; expected graph.logging.enabled");
    sp_graph graph;
    sp_run_progress progress;
    sp_log_record *log = NULL;
    size_t log_count = 0;
    bool ok = sp_graph_build(&graph, scenario, options->kinds, error) &&
              coordinate(&graph, options, &progress, error) &&
              sp_graph_gather(&graph, options->cluster, &log, &log_count, error);
    if (ok && options->crossings)
        *options->crossings = progress.crossings;
    if (ok && options->cluster && options->cluster->rank) {
        metrics->declined = "process 0 has the result";
    } else if (ok) {
        metrics->engine.windows = sp_count_of(progress.windows);
        metrics->engine.events = sp_count_of(progress.events);
        metrics->engine.messages = sp_count_of(progress.messages);
        ok = (sp_graph_report(&graph, progress.next_ps == SP_NEVER, metrics) &&
              sp_report_code_path(metrics, fast_paths_of(&graph)) &&
              sp_graph_report_log(&graph, log, log_count, metrics)) ||
             sp_fail(error, "out of memory");
    }
    sp_graph_free(&graph);
    if (!ok)
        sp_metrics_free(metrics);
    return ok;
}
