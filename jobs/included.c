/* Decides what an earlier report may add to a sign-off. */
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/results/record.h"
#include "formats/text/document.h"
#include "switchproof/hash.h"
#include "switchproof/identity.h"
#include "switchproof/targets.h"

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* What a YAML or JSON file says is in the resolved settings, so its comments do not matter. */
void sp_identify_scenario(sp_verdicts *verdicts, const char *path, const sp_scenario *scenario,
                          const sp_program *program)
{
    char name[SP_PATH_SIZE];
    sp_hash hash = {0};
    sp_verdicts record = {0};
    sp_path_stem(name, path);
    sp_record_scenario(&record, name, scenario, program);
    json_t *files = sp_record_list(&record, "inputs");
    for (size_t i = 0; i < json_array_size(files); i++)
        if (!sp_path_is_document(text_at(json_array_get(files, i), "path")))
            sp_hash_add(&hash, text_at(json_array_get(files, i), "xxh128"));
    for (size_t i = 0; program && i < program->command.count; i++)
        sp_hash_add(&hash, program->command.items[i]);
    bool ok = !record.incomplete && !sp_has_rtl(scenario) && sp_hash_add_scenario(&hash, scenario);
    sp_record_subject(verdicts, name, ok ? hash.hex : NULL, scenario->expect);
    json_decref(files);
    sp_verdicts_free(&record);
}

static const json_t *subject_named(const json_t *subjects, const char *name)
{
    for (size_t i = 0; i < json_array_size(subjects); i++)
        if (strcmp(text_at(json_array_get(subjects, i), "name"), name) == 0)
            return json_array_get(subjects, i);
    return NULL;
}

static bool has_identity(const json_t *subjects, const json_t *wanted)
{
    for (size_t i = 0; i < json_array_size(subjects); i++) {
        const json_t *each = json_array_get(subjects, i);
        if (strcmp(text_at(each, "name"), text_at(wanted, "name")) == 0 &&
            strcmp(text_at(each, "identity"), text_at(wanted, "identity")) == 0)
            return true;
    }
    return false;
}

/* Leaves `why` empty if the report is of the plan's own subjects. */
static void find_doubt(const json_t *planned, const json_t *reported, char why[SP_MESSAGE_SIZE])
{
    sp_format(why, SP_MESSAGE_SIZE, "%s",
              json_array_size(reported) ? "" : "does not identify a scenario or design");
    for (size_t i = 0; !*why && i < json_array_size(reported); i++) {
        const json_t *each = json_array_get(reported, i);
        const char *name = text_at(each, "name");
        const json_t *ours = subject_named(planned, name);
        if (!ours)
            sp_format(why, SP_MESSAGE_SIZE, "is of %s, which is not in the plan", name);
        else if (!*text_at(each, "identity") || !*text_at(ours, "identity"))
            sp_format(why, SP_MESSAGE_SIZE,
                      "cannot be shown to be of this %s, as not all of its sources can be hashed",
                      name);
        else if (!has_identity(planned, each))
            sp_format(why, SP_MESSAGE_SIZE,
                      "is of another %s: this sign-off has other sources, parameters or settings",
                      name);
    }
}

/* Whether a check would be credited to a subject of the plan that the report did not judge, or to
 * a target that has changed since. */
static bool is_misleading(const sp_verdict *check, const json_t *planned, const json_t *reported)
{
    for (size_t i = 0; i < json_array_size(planned); i++) {
        const json_t *ours = json_array_get(planned, i);
        if (!sp_verdict_is_of(check, text_at(ours, "name")))
            continue;
        if (!has_identity(reported, ours))
            return true;
        if (!sp_starts_with(check->id, "expect."))
            continue;
        const char *key = check->id + strlen("expect.");
        const json_t *theirs = subject_named(reported, text_at(ours, "name"));
        if (!json_equal(json_object_get(json_object_get(ours, "expect"), key),
                        json_object_get(json_object_get(theirs, "expect"), key)))
            return true;
    }
    return false;
}

static bool has_verdict_like(const sp_verdicts *verdicts, size_t count, const sp_verdict *check)
{
    for (const sp_verdict *each = verdicts->checks; count--; each++)
        if (strcmp(each->id, check->id) == 0 && each->subject && check->subject &&
            strcmp(each->subject, check->subject) == 0)
            return true;
    return false;
}

/* The requirements of an earlier plan are left out, and so are the settings of another subject. */
static void add_record(sp_verdicts *verdicts, const sp_verdicts *report, bool counts)
{
    sp_verdicts rest = {.not_checked = report->not_checked,
                        .not_checked_count = report->not_checked_count,
                        .facts = report->facts,
                        .fact_count = counts ? report->fact_count : 0,
                        .incomplete = report->incomplete};
    sp_verdicts_merge(verdicts, &rest);
    for (size_t i = 0; counts && i < report->entry_count; i++)
        if (strcmp(report->entries[i].list, "requirements") != 0)
            sp_verdicts_add_entry(verdicts, report->entries[i]);
}

void sp_verdicts_include(sp_verdicts *verdicts, const sp_verdicts *planned,
                         const sp_verdicts *report, const char *path)
{
    char why[SP_MESSAGE_SIZE];
    json_t *ours = sp_record_list(planned, "subjects");
    json_t *theirs = sp_record_list(report, "subjects");
    size_t earlier = verdicts->check_count;
    bool is_refused = false;
    find_doubt(ours, theirs, why);
    for (size_t i = 0; i < report->check_count; i++) {
        sp_verdict check = report->checks[i];
        if (!check.subject && json_array_size(theirs) == 1)
            check.subject = text_at(json_array_get(theirs, 0), "name");
        /* The fault matrix judges the checks themselves, and no subject of a plan. */
        bool is_of_checks = strcmp(check.id, "faults.caught") == 0;
        if (*why && !is_of_checks) {
            is_refused = true;
            check = (sp_verdict){check.id, check.layer, check.law, check.subject,
                                 .does_not_apply = check.does_not_apply};
            sp_verdict_set(&check, SP_NOT_RUN, "%s %s", path, why);
        } else if (!is_of_checks && is_misleading(&check, ours, theirs)) {
            continue;
        }
        /* What the report lacks is no gap if this sign-off has it. */
        if (check.layer != SP_LAYER_REQUIREMENTS &&
            !(sp_verdict_is_gap(&check) && has_verdict_like(verdicts, earlier, &check)))
            sp_verdicts_add(verdicts, &check);
    }
    sp_verdict refusal = {"signoff.included", SP_LAYER_RTL,
                          .law = "An included report is of the subjects that are signed off"};
    sp_verdict_set(&refusal, SP_INCONCLUSIVE, "%s %s. Make that report again, or leave it out",
                   path, why);
    if (is_refused)
        sp_verdicts_add(verdicts, &refusal);
    add_record(verdicts, report, !is_refused);
    sp_record_file(verdicts, path);
    json_decref(ours);
    json_decref(theirs);
}
