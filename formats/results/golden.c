/* The files of a golden directory. */
#include "formats/results/golden.h"

#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/scenario/scenario.h"

static const sp_key figure_keys[] = {
    {"key", SP_KEY_TEXT, offsetof(sp_figure, key), .required = true},
    {"value", SP_KEY_REAL, offsetof(sp_figure, value), .required = true},
    {"tolerance", SP_KEY_REAL, offsetof(sp_figure, tolerance), .most = 1e300, .required = true},
    {"own_seed_only", SP_KEY_BOOL, offsetof(sp_figure, own_seed_only), .fallback = "false"},
    {0}};
static const sp_key figure = {.type = SP_KEY_RECORD, .members = figure_keys};
static const sp_key setting = {.type = SP_KEY_TEXT};

static const sp_key baseline_keys[] = {
    SP_FORMAT_KEY,
    {"source", SP_KEY_TEXT, offsetof(sp_baseline, source), .required = false},
    {"digest", SP_KEY_TEXT, offsetof(sp_baseline, digest), .required = false},
    {"scenario", SP_KEY_ELSEWHERE, 0, .required = true},
    {"figures", SP_KEY_LIST, offsetof(sp_baseline, figures), .least = 1, .most = 1000,
     .required = true, .item = &figure, .item_size = sizeof(sp_figure)},
    {"made_from.file", SP_KEY_TEXT, offsetof(sp_baseline, file), .required = false},
    {"made_from.settings", SP_KEY_LIST, offsetof(sp_baseline, settings), .item = &setting,
     .item_size = sizeof(char *)},
    {0}};

/* A baseline names its file by the way from its own folder, so that the two can move together. */
static bool resolve_file(sp_baseline *baseline, sp_arena **storage, sp_error *error)
{
    char joined[SP_PATH_SIZE];
    char shortest[SP_PATH_SIZE];
    if (!baseline->file)
        return true;
    if (!sp_path_beside(joined, baseline->path, baseline->file, error))
        return false;
    baseline->file =
        sp_arena_text(storage, sp_path_from(shortest, ".", joined) ? shortest : joined);
    return baseline->file || sp_fail(error, "out of memory");
}

static bool read_baseline(const char *path, const char *mark, sp_texts settings, sp_arena **nodes,
                          sp_arena **storage, sp_baseline *baseline, sp_error *error)
{
    sp_node *root = sp_document_load(path, nodes, error);
    if (!root || !sp_keys_read(&(sp_key_reader){storage, error}, root, "", baseline_keys, baseline))
        return false;
    if (!sp_node_member(root, mark) || (baseline->source && baseline->digest))
        return sp_node_fail(root, error,
                            "%s: expected a digest in a baseline, and a source in a "
                            "published figure",
                            mark);
    char name[SP_PATH_SIZE];
    sp_path_stem(name, path);
    baseline->path = path;
    baseline->name = sp_arena_text(storage, name);
    if (!baseline->name)
        return sp_fail(error, "out of memory");
    sp_node *scenario = sp_node_member(root, "scenario");
    if (!resolve_file(baseline, storage, error) ||
        !sp_scenario_apply(scenario, settings, nodes, error) ||
        !sp_scenario_read(scenario, "scenario", true, nodes, &baseline->scenario, error))
        return false;
    if (baseline->scenario.system == SP_DESIGN && baseline->file)
        baseline->scenario.design.file = baseline->file;
    return true;
}

/* Hidden files are skipped, as they belong to an editor or a file manager. */
static bool list_folder(const char *directory, const char *name, sp_arena **arena, sp_texts *paths,
                        sp_error *error)
{
    char folder[SP_PATH_SIZE];
    sp_texts all = {0};
    if (!sp_path_join(folder, directory, name, error) ||
        (access(folder, F_OK) == 0 && !sp_directory_list(folder, "", arena, &all, error)))
        return false;
    *paths = (sp_texts){all.items, 0};
    for (size_t i = 0; i < all.count; i++)
        if (sp_path_is_document(all.items[i]) && strrchr(all.items[i], '/')[1] != '.')
            paths->items[paths->count++] = all.items[i];
    return true;
}

static bool load_all(const char *directory, sp_texts settings, sp_golden *golden, sp_error *error)
{
    sp_texts baselines = {0};
    sp_texts published = {0};
    if (access(directory, F_OK) != 0)
        return sp_fail(error, "%s: no such directory; expected one with baselines/ in it",
                       directory);
    if (!list_folder(directory, "baselines", &golden->storage, &baselines, error) ||
        !list_folder(directory, "published", &golden->storage, &published, error))
        return false;
    size_t count = baselines.count + published.count;
    golden->items = sp_arena_take(&golden->storage, count, sizeof *golden->items);
    bool ok = golden->items || sp_fail(error, "out of memory");
    for (size_t i = 0; ok && i < count; i++) {
        sp_arena *nodes = NULL;
        bool is_own = i < baselines.count;
        ok = read_baseline(is_own ? baselines.items[i] : published.items[i - baselines.count],
                           is_own ? "digest" : "source", settings, &nodes, &golden->storage,
                           &golden->items[golden->count++], error);
        sp_arena_free(&nodes);
    }
    return ok;
}

bool sp_golden_load(const char *directory, sp_texts settings, sp_golden *golden, sp_error *error)
{
    *golden = (sp_golden){0};
    char own[SP_PATH_SIZE];
    if ((directory || sp_path_of_data(own, "golden", error)) &&
        load_all(directory ? directory : own, settings, golden, error))
        return true;
    sp_golden_free(golden);
    return false;
}

void sp_golden_free(sp_golden *golden)
{
    for (size_t i = 0; i < golden->count; i++)
        sp_scenario_free(&golden->items[i].scenario);
    sp_arena_free(&golden->storage);
    *golden = (sp_golden){0};
}

bool sp_baseline_write(const sp_baseline *baseline, const char *directory, sp_error *error)
{
    char own[SP_PATH_SIZE];
    char path[SP_PATH_SIZE];
    if ((!directory && !sp_path_of_data(own, "golden", error)) ||
        !sp_path_join(path, directory ? directory : own,
                      baseline->source ? "published" : "baselines", error) ||
        !sp_directory_make(path, error))
        return false;
    char file[SP_PATH_SIZE];
    sp_baseline stored = *baseline;
    stored.file = baseline->file && sp_path_from(file, path, baseline->file) ? file : NULL;
    if (!sp_append(path, sizeof path, "/%s.json", baseline->name))
        return sp_fail(error, "%s: the path is too long", baseline->name);
    json_t *object = json_pack("{s:i}", "format", 1);
    json_object_update_new(object, sp_keys_write(baseline_keys, &stored, NULL));
    sp_json_put(object, "scenario", sp_scenario_json_streamed(&baseline->scenario));
    return sp_json_write(path, object, error);
}
