/* Reads the verdicts of a report.json back. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "formats/results/record.h"
#include "formats/text/document.h"
#include "switchproof/files.h"

static const char *text_at(const sp_node *map, const char *key)
{
    const sp_node *node = sp_node_member(map, key);
    return node && node->kind == SP_NODE_SCALAR && !node->is_null ? node->text : NULL;
}

static sp_real real_at(const sp_node *map, const char *key)
{
    const char *text = text_at(map, key);
    sp_real real = {text != NULL, 0};
    if (text && !sp_parse_real(text, &real.value))
        real.value = NAN;
    return real;
}

static int outcome_at(const sp_node *map)
{
    const char *text = text_at(map, "verdict");
    return text ? sp_name_index(sp_outcome_names, text) : -1;
}

static bool read_check(const sp_node *node, sp_verdicts *verdicts, sp_error *error)
{
    const char *layer_text = text_at(node, "layer");
    const char *message = text_at(node, "message");
    uint64_t layer;
    if (!text_at(node, "id") || !layer_text || !sp_parse_count(layer_text, &layer) ||
        layer > SP_LAST_LAYER || outcome_at(node) < 0)
        return sp_node_fail(node, error,
                            "checks: expected each with an id, a layer from 0 to 7 and a verdict");
    sp_verdict check = {text_at(node, "id"),
                        (int)layer,
                        text_at(node, "law"),
                        text_at(node, "subject"),
                        .measured = real_at(node, "measured"),
                        .expected = real_at(node, "expected"),
                        .margin = real_at(node, "margin")};
    const char *applies = text_at(node, "applies");
    const char *waived = text_at(node, "waived_verdict");
    int waived_outcome = waived ? sp_name_index(sp_outcome_names, waived) : -1;
    if (outcome_at(node) == SP_NOT_RUN) {
        check.does_not_apply = applies && strcmp(applies, "false") == 0;
        check.waiver = text_at(node, "waiver");
        check.waived_outcome = waived_outcome < 0 ? SP_NOT_RUN : (sp_outcome)waived_outcome;
    }
    sp_verdict_set(&check, (sp_outcome)outcome_at(node), "%s", message ? message : "");
    sp_verdicts_add(verdicts, &check);
    return true;
}

static void read_facts(const sp_node *root, const char *group, sp_verdicts *verdicts)
{
    const sp_node *map = sp_node_member(root, group);
    for (const sp_node *each = map && map->kind == SP_NODE_MAP ? map->first : NULL; each;
         each = each->next) {
        char key[SP_MESSAGE_SIZE];
        sp_fact fact = {.key = key};
        sp_format(key, sizeof key, "%s.%s", group, each->key);
        fact.count.known =
            strcmp(group, "mutants") == 0 && sp_parse_count(each->text, &fact.count.value);
        fact.text = fact.count.known ? NULL : each->text;
        if (each->kind == SP_NODE_SCALAR)
            sp_verdicts_add_fact(verdicts, fact);
    }
}

static bool read_all(const sp_node *root, sp_verdicts *verdicts, sp_error *error)
{
    const sp_node *checks = sp_node_member(root, "checks");
    const sp_node *not_checked = sp_node_member(root, "not_checked");
    if (!checks || checks->kind != SP_NODE_LIST || outcome_at(root) < 0)
        return sp_node_fail(root, error, "expected a report.json, with `verdict` and `checks`");
    sp_verdicts own = {0};
    bool ok = true;
    for (const sp_node *check = checks->first; ok && check; check = check->next)
        ok = read_check(check, &own, error);
    for (const sp_node *each = not_checked ? not_checked->first : NULL; each; each = each->next)
        sp_verdicts_add_not_checked(&own, each->text);
    read_facts(root, "mutants", &own);
    read_facts(root, "sources", &own);
    read_facts(root, "tools", &own);
    own.incomplete |= outcome_at(root) != SP_PASS || sp_verdicts_overall(&own) != SP_PASS;
    if (ok)
        sp_verdicts_merge(verdicts, &own);
    sp_verdicts_free(&own);
    return ok;
}

bool sp_verdicts_load(const char *path, sp_verdicts *verdicts, sp_error *error)
{
    sp_arena *nodes = NULL;
    const sp_node *root = sp_document_load(path, &nodes, error);
    bool ok = root && read_all(root, verdicts, error);
    bool has_record = ok && sp_node_member(root, "record");
    sp_arena_free(&nodes);
    if (has_record) {
        json_t *report = json_load_file(path, 0, NULL);
        sp_record_include(verdicts, report);
        json_decref(report);
    }
    if (ok)
        sp_record_file(verdicts, path);
    return ok;
}
