/* Which baseline belongs to which scenario, and whether that scenario has changed since. */
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "formats/results/golden.h"
#include "formats/scenario/scenario.h"
#include "switchproof/files.h"
#include "switchproof/identity.h"

/* A scenario that is at most FEW_KEYS from a baseline whose file is gone may be that file, renamed
 * and edited. */
enum { NAMED_KEYS = 6, FEW_KEYS = 3, VALUE_SIZE = 48, LONGEST_NAME = 200 };

/* The seed, labels, and keys that only say how a run is judged. */
static bool is_ignored(const char *path)
{
    static const char *const paths[] = {"seed",
                                        "tolerances",
                                        "expect",
                                        "waivers",
                                        "design.file",
                                        "design.settings",
                                        "design.sources",
                                        "switch.name",
                                        "switch.type",
                                        "fabric.switch.name",
                                        "fabric.switch.type",
                                        "fabric.topology.name",
                                        NULL};
    return sp_name_index(paths, path) >= 0 || sp_name_index(sp_note_keys, path) >= 0;
}

typedef struct {
    bool is_exact; /* a baseline that does not name its file may have only 15 digits */
    size_t count;
    char text[SP_MESSAGE_SIZE / 2];
} changes;

static void describe(const json_t *value, char text[VALUE_SIZE])
{
    if (json_is_real(value))
        sp_json_format_real(text, json_real_value(value), true);
    else if (json_is_integer(value))
        sp_format(text, VALUE_SIZE, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else if (json_is_array(value))
        sp_format(text, VALUE_SIZE, "%zu items", json_array_size(value));
    else
        sp_format(text, VALUE_SIZE, "%s",
                  json_is_string(value)   ? json_string_value(value)
                  : json_is_object(value) ? "a section"
                  : json_is_true(value)   ? "true"
                  : json_is_false(value)  ? "false"
                                          : "nothing");
}

static bool is_rounded(const json_t *before, const json_t *now)
{
    char text[SP_REAL_SIZE];
    double rounded;
    if (!json_is_real(before) || !json_is_real(now))
        return false;
    sp_json_format_real(text, json_real_value(now), false);
    return sp_parse_real(text, &rounded) && rounded == json_real_value(before);
}

static void compare(json_t *before, json_t *now, const char *path, changes *found);

static void compare_members(json_t *before, json_t *now, const char *path, changes *found)
{
    json_t *sides[] = {before, now};
    for (size_t side = 0; side < SP_LENGTH(sides); side++)
        for (void *at = json_object_iter(sides[side]); at;
             at = json_object_iter_next(sides[side], at)) {
            char inner[SP_KEY_PATH_SIZE];
            const char *name = json_object_iter_key(at);
            sp_key_path(inner, path, name);
            if (!is_ignored(inner) && !(side && json_object_get(before, name)))
                compare(json_object_get(before, name), json_object_get(now, name), inner, found);
        }
}

static void compare(json_t *before, json_t *now, const char *path, changes *found)
{
    if (json_equal(before, now) || (!found->is_exact && is_rounded(before, now)))
        return;
    if (json_is_object(before) && json_is_object(now)) {
        compare_members(before, now, path, found);
    } else if (json_array_size(now) && json_array_size(before) == json_array_size(now)) {
        for (size_t i = 0; i < json_array_size(now); i++) {
            char inner[SP_KEY_PATH_SIZE];
            sp_format(inner, sizeof inner, "%s[%zu]", path, i);
            compare(json_array_get(before, i), json_array_get(now, i), inner, found);
        }
    } else if (found->count++ < NAMED_KEYS) {
        char values[2][VALUE_SIZE];
        describe(before, values[0]);
        describe(now, values[1]);
        sp_append(found->text, sizeof found->text, "%s%s from %s to %s", *found->text ? "; " : "",
                  path, values[0], values[1]);
    }
}

static changes changes_since(const sp_baseline *baseline, json_t *now)
{
    changes found = {.is_exact = baseline->file};
    json_t *before = sp_scenario_json(&baseline->scenario);
    compare(before, now, "", &found);
    json_decref(before);
    if (found.count > NAMED_KEYS)
        sp_append(found.text, sizeof found.text, "; and %zu more", found.count - NAMED_KEYS);
    return found;
}

static void mark_stale(sp_golden *golden, sp_baseline *baseline, const char *path, const char *how)
{
    char text[SP_MESSAGE_SIZE];
    sp_format(text, sizeof text, "%s has changed since its baseline was made: %s", path, how);
    const char *kept = sp_arena_text(&golden->storage, text);
    baseline->changes = kept ? kept : "its scenario has changed";
}

static bool is_orphan(const sp_baseline *baseline)
{
    return baseline->digest && !(baseline->file && sp_path_is_regular(baseline->file));
}

static bool has_name_of(const sp_baseline *baseline, const char *path)
{
    char name[SP_PATH_SIZE];
    char own[SP_PATH_SIZE];
    sp_path_stem(name, path);
    sp_path_stem(own, baseline->file ? baseline->file : baseline->path);
    return strcmp(name, own) == 0;
}

/* Whether a baseline that does not match the file seems to have been made from it. */
static bool was_made_from(const sp_baseline *baseline, const char *path, const changes *found)
{
    if (!is_orphan(baseline))
        return baseline->digest && sp_paths_are_same(baseline->file, path);
    return has_name_of(baseline, path) || (baseline->file && found->count <= FEW_KEYS);
}

static bool has_match(const sp_golden *golden, json_t *scenario)
{
    for (size_t i = 0; i < golden->count; i++)
        if (golden->items[i].digest && !changes_since(&golden->items[i], scenario).count)
            return true;
    return false;
}

bool sp_golden_covers(const sp_golden *golden, const sp_scenario *scenario)
{
    json_t *wanted = sp_scenario_json(scenario);
    bool found = has_match(golden, wanted);
    json_decref(wanted);
    return found;
}

void sp_golden_keep_for_file(sp_golden *golden, const sp_scenario *scenario, const char *path)
{
    json_t *wanted = sp_scenario_json(scenario);
    bool wants_stale = path && !has_match(golden, wanted);
    size_t kept = 0;
    for (size_t i = 0; i < golden->count; i++) {
        sp_baseline *baseline = &golden->items[i];
        changes found = changes_since(baseline, wanted);
        if (found.count && wants_stale && was_made_from(baseline, path, &found))
            mark_stale(golden, baseline, path, found.text);
        /* It is the design that was asked about that runs, wherever the baseline's file was. */
        baseline->scenario.design.file = scenario->design.file;
        baseline->scenario.design.settings = scenario->design.settings;
        if (!found.count || baseline->changes)
            golden->items[kept++] = *baseline;
        else
            sp_scenario_free(&baseline->scenario);
    }
    golden->count = kept;
    json_decref(wanted);
}

void sp_golden_keep_matching(sp_golden *golden, const sp_scenario *scenario)
{
    sp_golden_keep_for_file(golden, scenario, NULL);
}

static json_t *load_json(const char *path, sp_texts settings, sp_error *error)
{
    sp_input_file file;
    if (!sp_runnable_file_load(path, settings, &file, error))
        return NULL;
    json_t *scenario = sp_scenario_json(&file.scenario);
    sp_scenario_free(&file.scenario);
    return scenario;
}

static bool compare_with_own_file(sp_golden *golden, sp_baseline *baseline, sp_texts more)
{
    sp_texts all = {
        sp_arena_take(&golden->storage, baseline->settings.count + more.count + 1, sizeof(char *)),
        0};
    if (!all.items)
        return false;
    for (size_t i = 0; i < baseline->settings.count; i++)
        all.items[all.count++] = baseline->settings.items[i];
    for (size_t i = 0; i < more.count; i++)
        all.items[all.count++] = more.items[i];
    sp_error error = {"out of memory"};
    json_t *now = load_json(baseline->file, all, &error);
    changes found = now ? changes_since(baseline, now) : (changes){.count = 1};
    if (found.count)
        mark_stale(golden, baseline, baseline->file, now ? found.text : error.message);
    json_decref(now);
    return true;
}

/* `scenarios` has the JSON of each file, or null for one that already has a baseline. */
static void compare_with_files(sp_golden *golden, sp_baseline *baseline, sp_texts files,
                               json_t *scenarios)
{
    for (size_t i = 0; i < files.count && !baseline->changes; i++) {
        json_t *now = json_array_get(scenarios, i);
        if (!json_is_object(now) || sp_paths_are_same(baseline->file, files.items[i]))
            continue;
        changes found = changes_since(baseline, now);
        if (has_name_of(baseline, files.items[i]) ||
            was_made_from(baseline, files.items[i], &found))
            mark_stale(golden, baseline, files.items[i], found.text);
    }
}

bool sp_golden_find_changes(sp_golden *golden, sp_texts settings, sp_texts files, sp_error *error)
{
    bool *is_used = sp_arena_take(&golden->storage, golden->count + 1, sizeof *is_used);
    bool ok = is_used;
    json_t *unmatched = json_array();
    for (size_t f = 0; ok && f < files.count; f++) {
        json_t *now = load_json(files.items[f], settings, &(sp_error){""});
        bool is_matched = !now;
        for (size_t i = 0; now && i < golden->count; i++) {
            const sp_baseline *baseline = &golden->items[i];
            bool matches = baseline->digest && !changes_since(baseline, now).count;
            is_used[i] |= matches || sp_paths_are_same(baseline->file, files.items[f]);
            is_matched |= matches;
        }
        json_array_append(unmatched, is_matched ? json_null() : now);
        json_decref(now);
    }
    for (size_t i = 0; ok && i < golden->count; i++) {
        sp_baseline *baseline = &golden->items[i];
        if (baseline->digest && !is_orphan(baseline))
            ok = compare_with_own_file(golden, baseline, settings);
        if (baseline->digest && !is_used[i])
            compare_with_files(golden, baseline, files, unmatched);
    }
    json_decref(unmatched);
    return (ok && !sp_memory_was_short()) || sp_fail(error, "out of memory");
}

static bool attribute(sp_golden *golden, sp_baseline *baseline, const sp_plan_inputs *inputs)
{
    bool has_namesake = false;
    for (size_t i = 0; i < inputs->plan->scenarios.count; i++) {
        char stem[SP_PATH_SIZE];
        const char *path = inputs->plan->scenarios.items[i].file;
        sp_path_stem(stem, path);
        bool is_named = strcmp(stem, baseline->name) == 0;
        bool is_its_file = baseline->file && sp_paths_are_same(baseline->file, path);
        if (inputs->programs && inputs->programs[i].command.count) {
            has_namesake |= is_named; /* the plan's baselines are of our model */
            continue;
        }
        if (!is_named && !(is_its_file && !baseline->settings.count))
            continue;
        json_t *now = sp_scenario_json(&inputs->scenarios[i]);
        changes found = changes_since(baseline, now);
        json_decref(now);
        if (!found.count)
            return true;
        if (was_made_from(baseline, path, &found)) {
            mark_stale(golden, baseline, path, found.text);
            return true;
        }
        has_namesake |= is_named;
    }
    if (!has_namesake)
        return true;
    char name[SP_PATH_SIZE];
    sp_format(name, sizeof name, "another scenario named %s", baseline->name);
    const char *kept = sp_arena_text(&golden->storage, name);
    baseline->name = kept ? kept : baseline->name;
    return kept;
}

bool sp_golden_attribute(sp_golden *golden, const sp_plan_inputs *inputs, sp_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < golden->count; i++)
        ok = golden->items[i].changes || attribute(golden, &golden->items[i], inputs);
    return (ok && !sp_memory_was_short()) || sp_fail(error, "out of memory");
}

/* A baseline that names no file, or the same scenario's after a move, may be replaced. */
static bool is_taken(const sp_golden *golden, const char *name, json_t *scenario)
{
    for (size_t i = 0; i < golden->count; i++) {
        const sp_baseline *other = &golden->items[i];
        if (other->digest && other->file && strcasecmp(other->name, name) == 0 &&
            (!is_orphan(other) || changes_since(other, scenario).count))
            return true;
    }
    return false;
}

void sp_baseline_name(char name[SP_PATH_SIZE], const sp_golden *golden, const char *path,
                      const sp_scenario *scenario)
{
    for (size_t i = 0; i < golden->count; i++)
        if (golden->items[i].digest && sp_paths_are_same(golden->items[i].file, path)) {
            sp_format(name, SP_PATH_SIZE, "%s", golden->items[i].name);
            return;
        }
    char stem[SP_PATH_SIZE];
    sp_path_stem(stem, path);
    if (*stem == '.') /* a hidden baseline would not be read */
        *stem = '_';
    json_t *wanted = sp_scenario_json(scenario);
    sp_format(name, SP_PATH_SIZE, "%.*s", LONGEST_NAME, stem);
    for (size_t number = 2; is_taken(golden, name, wanted); number++)
        sp_format(name, SP_PATH_SIZE, "%.*s-%zu", LONGEST_NAME, stem, number);
    json_decref(wanted);
}
