/* Loads and writes metrics records. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/import/record.h"
#include "formats/keys/expectations.h"
#include "formats/project/dut_scenario.h"
#include "formats/project/subject.h"

static bool apply_settings(sp_node *root, sp_texts settings, sp_arena **nodes, sp_error *error)
{
    for (size_t i = 0; i < settings.count; i++) {
        bool is_inner = sp_setting_is_scenario_key(settings.items[i]) &&
                        !sp_setting_is_expectation(settings.items[i]);
        if (is_inner && !sp_node_member(root, "scenario") &&
            !sp_node_set(root, "scenario", "{}", nodes, error))
            return false;
        sp_node *target = is_inner ? sp_node_member(root, "scenario") : root;
        if (!sp_scenario_apply(target, (sp_texts){&settings.items[i], 1}, nodes, error))
            return false;
    }
    return true;
}

bool sp_metrics_read(sp_node *root, sp_texts settings, sp_arena **nodes, sp_metrics *metrics,
                     sp_error *error)
{
    if (!apply_settings(root, settings, nodes, error))
        return false;
    sp_node *scenario = sp_node_member(root, "scenario");
    if (!scenario)
        sp_keys_default(sp_scenario_keys, &metrics->scenario);
    else if (!sp_scenario_read(scenario, "scenario", false, nodes, &metrics->scenario, error))
        return false;
    metrics->storage = metrics->scenario.storage;
    metrics->scenario.storage = NULL;
    if (sp_keys_read(&(sp_key_reader){&metrics->storage, error}, root, "", sp_metrics_keys,
                     metrics) &&
        sp_scenario_note_files(root, &metrics->storage, &metrics->scenario, error))
        return true;
    sp_metrics_free(metrics);
    return false;
}

bool sp_metrics_load(const char *path, sp_texts settings, sp_metrics *metrics, sp_error *error)
{
    *metrics = (sp_metrics){0};
    sp_arena *nodes = NULL;
    sp_node *root = sp_document_load(path, &nodes, error);
    bool ok = root && sp_metrics_read(root, settings, &nodes, metrics, error);
    sp_arena_free(&nodes);
    return ok;
}

static bool read_either(sp_node *root, sp_texts settings, sp_arena **nodes, sp_input_file *file,
                        sp_error *error)
{
    static const char *const marks[] = {"switch", "mesh", "fabric", "graph", "traffic"};
    if (sp_node_member(root, "subject"))
        return sp_subject_file_read(root, settings, nodes, file, error);
    for (size_t i = 0; i < SP_LENGTH(marks); i++)
        file->is_scenario |= sp_node_member(root, marks[i]) != NULL;
    if (!file->is_scenario)
        return sp_metrics_read(root, settings, nodes, &file->metrics, error);
    return sp_scenario_apply(root, settings, nodes, error) &&
           sp_scenario_read(root, "", true, nodes, &file->scenario, error);
}

static bool load_either(const char *path, sp_texts settings, bool must_run, sp_input_file *file,
                        sp_error *error)
{
    *file = (sp_input_file){.is_scenario = must_run};
    sp_arena *nodes = NULL;
    sp_node *root = sp_document_load(path, &nodes, error);
    bool ok =
        root && (sp_node_member(root, "dut") ? sp_dut_scenario_load(path, settings, file, error)
                                             : read_either(root, settings, &nodes, file, error));
    sp_arena_free(&nodes);
    return ok;
}

bool sp_input_file_load(const char *path, sp_texts settings, sp_input_file *file, sp_error *error)
{
    return load_either(path, settings, false, file, error);
}

bool sp_runnable_file_load(const char *path, sp_texts settings, sp_input_file *file,
                           sp_error *error)
{
    return load_either(path, settings, true, file, error);
}

json_t *sp_metrics_json(const sp_metrics *metrics)
{
    json_t *object = json_pack("{s:i}", "format", 1);
    json_t *warnings = json_array();
    for (size_t i = 0; i < metrics->scenario.warnings.count; i++)
        json_array_append_new(warnings, sp_json_text(metrics->scenario.warnings.items[i]));
    sp_json_put(object, "scenario", sp_scenario_json_streamed(&metrics->scenario));
    json_object_update_new(object, sp_keys_stream(sp_metrics_keys, metrics, NULL));
    sp_json_put(object, "warnings", warnings);
    return object;
}

sp_real sp_metrics_get(const sp_metrics *metrics, const char *key)
{
    json_t *record = json_object();
    for (const sp_key *row = sp_metrics_keys; row->path; row++) {
        if (row->type == SP_KEY_LIST && !sp_starts_with(key, row->path)) /* it may be long */
            continue;
        json_t *part = sp_keys_write((sp_key[]){*row, {0}}, metrics, NULL);
        json_object_update_recursive(record, part);
        json_decref(part);
    }
    json_t *value = record;
    while (*key) {
        size_t length = strcspn(key, ".[]");
        value = json_is_array(value) ? json_array_get(value, strtoul(key, NULL, 10))
                                     : json_object_getn(value, key, length);
        key += length + strspn(key + length, ".[]");
    }
    sp_real found = {json_is_number(value), json_number_value(value)};
    json_decref(record);
    return found;
}
