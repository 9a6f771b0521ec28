#include "formats/project/dut_scenario.h"

#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/keys/expectations.h"
#include "formats/project/dut.h"
#include "formats/scenario/scenario.h"

#define EXAMPLE "`traffic: {pattern: uniform, load: 0.5}`"

static const sp_key judging_keys[] = {
    SP_EXPECT_KEY(offsetof(sp_scenario, expect), sp_read_design_targets),
    SP_WAIVERS_KEY(offsetof(sp_scenario, waivers)),
    {0}};

static bool check_suits(const sp_dut *dut, const sp_node *root, sp_error *error)
{
    if (!sp_dut_is_stream(dut))
        return sp_node_fail(sp_node_nearest(root, "dut.kind"), error,
                            "dut.kind: only a stream_switch or a router carries traffic; "
                            "`switchproof cosim`, `prove` and `mutate` judge this design");
    if (dut->next_set)
        return sp_fail(error,
                       "%s: parameter_sets: a run takes one design; choose it with --set "
                       "parameter_set=1, or compare them with `sweep --vary parameter_set=1,2`",
                       dut->path);
    if (!sp_node_member(root, "traffic") && !dut->stream.mesh.columns)
        return sp_node_fail(root, error,
                            "traffic: missing; expected it for a run, such as " EXAMPLE
                            ". `switchproof cosim` judges the design without it");
    return true;
}

/* Moves a member, if there is one, from the DUT file's tree to the scenario's. */
static bool take(const sp_node *from, const char *key, sp_node *to, sp_arena **nodes)
{
    const sp_node *node = sp_node_member(from, key);
    sp_node *copy = node ? sp_node_new(nodes, node->kind, node) : NULL;
    if (copy) {
        *copy = *node;
        copy->next = NULL;
        sp_node_append(to, key, copy);
    }
    return copy || !node;
}

static bool set_if_absent(sp_node *root, const char *path, uint64_t number, sp_arena **nodes,
                          sp_error *error)
{
    char text[32];
    sp_format(text, sizeof text, "%llu", (unsigned long long)number);
    return sp_node_find(root, path) || sp_node_set(root, path, text, nodes, error);
}

/* A mesh costs a simulation of each router, so its window is a tenth of a switch's. */
static bool fill_tree(const sp_dut *dut, const sp_node *from, sp_node *to, sp_arena **nodes,
                      sp_error *error)
{
    const sp_node *run = sp_node_member(from, "run");
    sp_node *window = sp_node_new(nodes, SP_NODE_MAP, run ? run : from);
    sp_node *design = sp_node_new(nodes, SP_NODE_MAP, from);
    if (!window || !design || !take(from, "traffic", to, nodes) || !take(from, "seed", to, nodes) ||
        !take(run, "warmup_cycles", window, nodes) || !take(run, "measure_cycles", window, nodes) ||
        !take(run, "clock_frequency_mhz", design, nodes))
        return sp_fail(error, "out of memory");
    sp_node_append(to, "run", window);
    sp_node_append(to, "design", design);
    if (!sp_node_member(to, "traffic") && !sp_node_set(to, "traffic.load", "0.1", nodes, error))
        return false;
    bool is_finite = sp_node_find(to, "traffic.flows") || sp_node_find(to, "traffic.trace");
    if (!is_finite && !sp_node_find(to, "traffic.pattern") && !sp_node_find(to, "traffic.matrix") &&
        !sp_node_set(to, "traffic.pattern", "uniform", nodes, error))
        return false;
    uint64_t columns = dut->stream.mesh.columns;
    uint64_t routers = columns * dut->stream.mesh.rows;
    if (routers > SP_DESIGN_MOST_NODES)
        return sp_node_fail(sp_node_member(from, "mesh"), error,
                            "mesh: it has %llu routers; expected at most %d for a run",
                            (unsigned long long)routers, SP_DESIGN_MOST_NODES);
    return set_if_absent(to, "design.inputs", routers ? routers : dut->inputs, nodes, error) &&
           set_if_absent(to, "design.outputs", routers ? routers : dut->outputs, nodes, error) &&
           set_if_absent(to, "design.columns", columns, nodes, error) &&
           set_if_absent(to, "design.rows", dut->stream.mesh.rows, nodes, error) &&
           (!routers || is_finite || sp_node_find(to, "traffic.flow_bytes") ||
            (set_if_absent(to, "run.warmup_cycles", 2000, nodes, error) &&
             set_if_absent(to, "run.measure_cycles", 20000, nodes, error)));
}

static bool append_text(sp_texts *list, const char *text, sp_arena **arena)
{
    const char **items = sp_arena_take(arena, list->count + 1, sizeof *items);
    if (!items || !(items[list->count] = sp_arena_text(arena, text)))
        return false;
    for (size_t i = 0; i < list->count; i++)
        items[i] = list->items[i];
    *list = (sp_texts){items, list->count + 1};
    return true;
}

static bool describe(const sp_dut *dut, sp_texts settings, sp_input_file *file, sp_error *error)
{
    sp_scenario *scenario = &file->scenario;
    sp_design_config *design = &scenario->design;
    sp_arena **arena = &scenario->storage;
    char name[SP_PATH_SIZE];
    char golden[SP_PATH_SIZE];
    sp_path_stem(name, dut->path);
    sp_append(name, sizeof name, ".golden");
    if (!sp_path_beside(golden, dut->path, name, error))
        return false;
    design->file = sp_arena_text(arena, dut->path);
    design->top = sp_arena_text(arena, dut->top);
    design->parameter_set = dut->parameter_set.number;
    design->channels = dut->stream.channels;
    design->credits = dut->stream.ingress.credits;
    design->routes_y_first = dut->stream.routing == SP_DUT_ROUTING_YX;
    design->may_starve =
        (dut->properties.fair_is_stated && !dut->properties.fair) || dut->stream.drops.when_full;
    file->program.golden = sp_arena_text(arena, golden);
    bool ok = design->file && design->top && file->program.golden;
    for (size_t i = 0; ok && i < settings.count; i++)
        ok = append_text(&design->settings, settings.items[i], arena);
    for (size_t i = 0; ok && i < dut->sources.count; i++)
        ok = append_text(&scenario->files, dut->sources.items[i], arena);
    return ok || sp_fail(error, "out of memory");
}

static bool read_scenario(const sp_dut *dut, const sp_node *root, sp_arena **nodes,
                          sp_scenario *scenario, sp_error *error)
{
    sp_node *tree = sp_node_new(nodes, SP_NODE_MAP, root);
    sp_node *judging = sp_node_new(nodes, SP_NODE_MAP, root);
    if (!tree || !judging || !take(root, "expect", judging, nodes) ||
        !take(root, "waivers", judging, nodes))
        return sp_fail(error, "out of memory");
    return fill_tree(dut, root, tree, nodes, error) &&
           sp_scenario_read(tree, "", true, nodes, scenario, error) &&
           sp_keys_read(&(sp_key_reader){&scenario->storage, error}, judging, "", judging_keys,
                        scenario) &&
           (sp_node_member(root, "traffic") ||
            append_text(&scenario->warnings,
                        "the DUT file has no `traffic`, so its mesh gets uniform traffic at a "
                        "load of 0.1; add one such as " EXAMPLE,
                        &scenario->storage) ||
            sp_fail(error, "out of memory"));
}

bool sp_dut_scenario_load(const char *path, sp_texts settings, sp_input_file *file, sp_error *error)
{
    sp_dut dut;
    sp_arena *nodes = NULL;
    *file = (sp_input_file){.is_scenario = true};
    if (!sp_dut_load(&dut, path, settings, error))
        return false;
    const sp_node *root =
        sp_dut_load_tree(&dut, path, settings, dut.parameter_set.number, &nodes, error);
    bool ok = root && check_suits(&dut, root, error) &&
              read_scenario(&dut, root, &nodes, &file->scenario, error) &&
              describe(&dut, settings, file, error);
    if (!ok)
        sp_scenario_free(&file->scenario);
    sp_arena_free(&nodes);
    sp_dut_free(&dut);
    return ok;
}
