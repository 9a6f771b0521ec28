/* A case's result as bytes: its verdicts member by member, its metrics as JSON, and a hash of both.
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "formats/scenario/scenario.h"
#include "switchproof/cases.h"

void sp_case_result_free(sp_case_result *result)
{
    sp_verdicts_free(&result->verdicts);
    sp_metrics_free(&result->metrics);
    *result = (sp_case_result){0};
}

/* One walk over the members both packs and unpacks: it writes to `out` if that is set, and
 * otherwise reads from `at`. */
typedef struct {
    FILE *out;
    const char *at, *end;
    bool is_broken;
} coder;

static void code(coder *bytes, void *value, size_t size)
{
    if (bytes->out) {
        bytes->is_broken |= fwrite(value, size, 1, bytes->out) != 1;
    } else if (size <= (size_t)(bytes->end - bytes->at)) {
        memcpy(value, bytes->at, size);
        bytes->at += size;
    } else {
        bytes->is_broken = true;
    }
}

#define CODE(bytes, member) code(bytes, &(member), sizeof(member))
#define CODE_NUMBER(bytes, member) (CODE(bytes, (member).known), CODE(bytes, (member).value))

/* A text that is read points into the bytes. */
static void code_text(coder *bytes, const char **text)
{
    size_t size = bytes->out && *text ? strlen(*text) + 1 : 0;
    CODE(bytes, size);
    if (!size)
        return;
    if (bytes->out) {
        code(bytes, (char *)*text, size);
    } else if (size <= (size_t)(bytes->end - bytes->at) && !bytes->at[size - 1]) {
        *text = bytes->at;
        bytes->at += size;
    } else {
        bytes->is_broken = true;
    }
}

static void code_check(coder *bytes, sp_verdict *check)
{
    const char *message = check->message;
    code_text(bytes, &check->id);
    code_text(bytes, &check->law);
    code_text(bytes, &check->subject);
    code_text(bytes, &message);
    code_text(bytes, &check->waiver);
    CODE(bytes, check->waived_outcome);
    CODE(bytes, check->does_not_apply);
    CODE(bytes, check->layer);
    CODE(bytes, check->outcome);
    CODE_NUMBER(bytes, check->measured);
    CODE_NUMBER(bytes, check->expected);
    CODE_NUMBER(bytes, check->margin);
    if (!bytes->out)
        sp_verdict_set(check, check->outcome, "%s", message);
}

static void code_fact(coder *bytes, sp_fact *fact)
{
    code_text(bytes, &fact->key);
    code_text(bytes, &fact->text);
    CODE_NUMBER(bytes, fact->count);
    CODE_NUMBER(bytes, fact->real);
}

/* Writes `from`, or reads into `into`. */
static void code_verdicts(coder *bytes, sp_verdicts from, sp_verdicts *into)
{
    CODE(bytes, from.check_count);
    CODE(bytes, from.not_checked_count);
    CODE(bytes, from.fact_count);
    CODE(bytes, from.entry_count);
    CODE(bytes, from.incomplete);
    for (size_t i = 0; i < from.check_count && !bytes->is_broken; i++) {
        sp_verdict check = into ? (sp_verdict){0} : from.checks[i];
        code_check(bytes, &check);
        if (into)
            sp_verdicts_add(into, &check);
    }
    for (size_t i = 0; i < from.not_checked_count && !bytes->is_broken; i++) {
        const char *sentence = into ? "" : from.not_checked[i];
        code_text(bytes, &sentence);
        if (into)
            sp_verdicts_add_not_checked(into, sentence);
    }
    for (size_t i = 0; i < from.fact_count && !bytes->is_broken; i++) {
        sp_fact fact = into ? (sp_fact){.key = ""} : from.facts[i];
        code_fact(bytes, &fact);
        if (into)
            sp_verdicts_add_fact(into, fact);
    }
    for (size_t i = 0; i < from.entry_count && !bytes->is_broken; i++) {
        sp_entry entry = into ? (sp_entry){"", ""} : from.entries[i];
        code_text(bytes, &entry.list);
        code_text(bytes, &entry.json);
        if (into)
            sp_verdicts_add_entry(into, entry);
    }
    if (into)
        into->incomplete |= from.incomplete;
}

char *sp_case_pack(const sp_case_result *result, size_t *size)
{
    char *packed = NULL;
    coder bytes = {open_memstream(&packed, size), .is_broken = false};
    if (!bytes.out)
        return NULL;
    json_t *record = sp_keys_write(sp_metrics_keys, &result->metrics, NULL);
    char *json = json_dumps(record, JSON_COMPACT | JSON_REAL_PRECISION(17));
    json_decref(record);
    code_verdicts(&bytes, result->verdicts, NULL);
    code_text(&bytes, &(const char *){json});
    bytes.is_broken |= !json || sp_memory_was_short() || fflush(bytes.out) != 0;
    free(json);

    sp_hash seal = {{0}};
    if (!bytes.is_broken)
        sp_hash_add_bytes(&seal, packed, *size);
    CODE(&bytes, seal);
    if (fclose(bytes.out) == 0 && !bytes.is_broken)
        return packed;
    free(packed);
    return NULL;
}

static bool read_metrics(const char *json, sp_metrics *metrics)
{
    sp_error error;
    sp_arena *nodes = NULL;
    sp_node *root = sp_document_parse(json, strlen(json), "a saved case", &nodes, &error);
    bool ok = root && sp_keys_read(&(sp_key_reader){&metrics->storage, &error}, root, "",
                                   sp_metrics_keys, metrics);
    sp_arena_free(&nodes);
    return ok;
}

bool sp_case_unpack(const char *bytes, size_t size, sp_case_result *result)
{
    *result = (sp_case_result){0};
    sp_hash seal = {{0}};
    if (size < sizeof seal)
        return false;
    coder in = {.at = bytes, .end = bytes + size - sizeof seal};
    sp_hash_add_bytes(&seal, bytes, size - sizeof seal);
    if (memcmp(seal.hex, in.end, sizeof seal.hex) != 0)
        return false;
    const char *json = "";
    code_verdicts(&in, (sp_verdicts){0}, &result->verdicts);
    code_text(&in, &json);
    if (!in.is_broken && read_metrics(json, &result->metrics))
        return true;
    sp_case_result_free(result);
    return false;
}
