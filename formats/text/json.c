#include "formats/text/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "formats/results/record.h"
#include "switchproof/files.h"

json_t *sp_json_count(sp_count count)
{
    if (!count.known)
        return NULL;
    return count.value <= INT64_MAX ? json_integer((json_int_t)count.value)
                                    : json_real((double)count.value);
}

json_t *sp_json_real(sp_real real)
{
    if (!real.known)
        return NULL;
    if (isfinite(real.value))
        return json_real(real.value);
    return json_string(isnan(real.value) ? "NaN" : "infinite");
}

json_t *sp_json_text(const char *text)
{
    char *clean = text ? strdup(text) : NULL;
    if (text && !clean)
        sp_memory_note_shortage();
    for (char *at = clean; at && *at; at += sp_utf8_length(at))
        if (!sp_utf8_length(at))
            *at = '?';
    json_t *value = clean ? json_string(clean) : NULL;
    free(clean);
    return value;
}

void sp_json_put(json_t *object, const char *path, json_t *value)
{
    for (const char *dot; value && (dot = strchr(path, '.')); path = dot + 1) {
        size_t length = (size_t)(dot - path);
        if (!json_object_getn(object, path, length))
            json_object_setn_new(object, path, length, json_object());
        object = json_object_getn(object, path, length);
    }
    if (value)
        json_object_set_new(object, path, value);
}

static json_t *or_null(json_t *value)
{
    return value ? value : json_null();
}

static json_t *verdict_json(const sp_verdict *verdict)
{
    json_t *object = json_object();
    sp_json_put(object, "id", sp_json_text(verdict->id));
    sp_json_put(object, "layer", json_integer(verdict->layer));
    sp_json_put(object, "subject", sp_json_text(verdict->subject));
    sp_json_put(object, "verdict", json_string(sp_outcome_names[verdict->outcome]));
    sp_json_put(object, "measured", or_null(sp_json_real(verdict->measured)));
    sp_json_put(object, "expected", or_null(sp_json_real(verdict->expected)));
    sp_json_put(object, "margin", sp_json_real(verdict->margin));
    sp_json_put(object, "message", sp_json_text(verdict->message));
    sp_json_put(object, "applies", verdict->does_not_apply ? json_false() : NULL);
    if (verdict->waiver) {
        sp_json_put(object, "waiver", sp_json_text(verdict->waiver));
        sp_json_put(object, "waived_verdict",
                    json_string(sp_outcome_names[verdict->waived_outcome]));
    }
    sp_json_put(object, "law", sp_json_text(verdict->law));
    return object;
}

json_t *sp_verdicts_json(const sp_verdicts *verdicts)
{
    json_t *object = json_pack("{s:s}", "verdict", sp_outcome_names[sp_verdicts_overall(verdicts)]);
    json_t *requirements = sp_record_list(verdicts, "requirements");
    if (json_array_size(requirements))
        json_object_set(object, "requirements", requirements);
    json_decref(requirements);
    sp_json_put(object, "record", sp_record_json(verdicts, false));
    for (size_t i = 0; i < verdicts->fact_count; i++) {
        const sp_fact *fact = &verdicts->facts[i];
        sp_json_put(object, fact->key,
                    fact->text          ? sp_json_text(fact->text)
                    : fact->count.known ? sp_json_count(fact->count)
                                        : sp_json_real(fact->real));
    }
    json_t *checks = json_array();
    json_t *not_checked = json_array();
    for (size_t i = 0; i < verdicts->check_count; i++)
        json_array_append_new(checks, verdict_json(&verdicts->checks[i]));
    for (size_t i = 0; i < verdicts->not_checked_count; i++)
        json_array_append_new(not_checked, sp_json_text(verdicts->not_checked[i]));
    sp_json_put(object, "checks", checks);
    sp_json_put(object, "not_checked", not_checked);
    return object;
}

json_t *sp_results_json(const sp_metrics *metrics, const sp_verdicts *verdicts)
{
    json_t *object = metrics ? sp_metrics_json(metrics) : json_pack("{s:i}", "format", 1);
    if (verdicts)
        json_object_update_new(object, sp_verdicts_json(verdicts));
    return object;
}

bool sp_json_write_results(const char *path, const sp_metrics *metrics, const sp_verdicts *verdicts,
                           sp_error *error)
{
    return sp_json_write(path, sp_results_json(metrics, verdicts), error);
}
