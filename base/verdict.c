#include "switchproof/verdict.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/array.h"

const char *const sp_outcome_names[] = {[SP_NOT_RUN] = "not_run",
                                        [SP_PASS] = "pass",
                                        [SP_INCONCLUSIVE] = "inconclusive",
                                        [SP_FAIL] = "fail",
                                        NULL};

int sp_outcome_rank(sp_outcome outcome)
{
    static const int ranks[] = {
        [SP_NOT_RUN] = 0, [SP_PASS] = 1, [SP_INCONCLUSIVE] = 2, [SP_FAIL] = 3};
    return ranks[outcome];
}

bool sp_outcome_is_problem(sp_outcome outcome)
{
    return outcome == SP_INCONCLUSIVE || outcome == SP_FAIL;
}

void sp_verdict_set(sp_verdict *verdict, sp_outcome outcome, const char *format, ...)
{
    verdict->outcome = outcome;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(verdict->message, sizeof verdict->message, format, arguments);
    va_end(arguments);
}

static const char *keep(sp_verdicts *verdicts, const char *text)
{
    if (!text)
        return NULL;
    const char *copy = sp_arena_text(&verdicts->storage, text);
    verdicts->incomplete |= !copy;
    return copy ? copy : "";
}

static void *grow(sp_verdicts *verdicts, void *items, size_t count, size_t size)
{
    void *grown = sp_array_grow(items, count, size);
    verdicts->incomplete |= !grown;
    return grown;
}

void sp_verdicts_add(sp_verdicts *verdicts, const sp_verdict *verdict)
{
    sp_verdict copy = *verdict;
    sp_verdict *checks = grow(verdicts, verdicts->checks, verdicts->check_count, sizeof *checks);
    if (!checks)
        return;
    copy.id = keep(verdicts, copy.id);
    copy.law = keep(verdicts, copy.law);
    copy.subject = keep(verdicts, copy.subject);
    copy.waiver = keep(verdicts, copy.waiver);
    checks[verdicts->check_count++] = copy;
    verdicts->checks = checks;
}

void sp_verdicts_add_not_checked(sp_verdicts *verdicts, const char *sentence)
{
    for (size_t i = 0; i < verdicts->not_checked_count; i++)
        if (strcmp(verdicts->not_checked[i], sentence) == 0)
            return;
    const char **sentences =
        grow(verdicts, verdicts->not_checked, verdicts->not_checked_count, sizeof *sentences);
    if (!sentences)
        return;
    sentences[verdicts->not_checked_count++] = keep(verdicts, sentence);
    verdicts->not_checked = sentences;
}

const sp_fact *sp_verdicts_fact(const sp_verdicts *verdicts, const char *key)
{
    for (size_t i = 0; i < verdicts->fact_count; i++)
        if (strcmp(verdicts->facts[i].key, key) == 0)
            return &verdicts->facts[i];
    return NULL;
}

void sp_verdicts_add_fact(sp_verdicts *verdicts, sp_fact fact)
{
    if (sp_verdicts_fact(verdicts, fact.key))
        return;
    sp_fact *facts = grow(verdicts, verdicts->facts, verdicts->fact_count, sizeof *facts);
    if (!facts)
        return;
    fact.key = keep(verdicts, fact.key);
    fact.text = keep(verdicts, fact.text);
    facts[verdicts->fact_count++] = fact;
    verdicts->facts = facts;
}

void sp_verdicts_add_entry(sp_verdicts *verdicts, sp_entry entry)
{
    for (size_t i = 0; i < verdicts->entry_count; i++)
        if (strcmp(verdicts->entries[i].json, entry.json) == 0 &&
            strcmp(verdicts->entries[i].list, entry.list) == 0)
            return;
    sp_entry *entries = grow(verdicts, verdicts->entries, verdicts->entry_count, sizeof *entries);
    if (!entries)
        return;
    entries[verdicts->entry_count++] =
        (sp_entry){keep(verdicts, entry.list), keep(verdicts, entry.json)};
    verdicts->entries = entries;
}

void sp_verdicts_merge(sp_verdicts *into, const sp_verdicts *from)
{
    for (size_t i = 0; i < from->check_count; i++)
        sp_verdicts_add(into, &from->checks[i]);
    for (size_t i = 0; i < from->not_checked_count; i++)
        sp_verdicts_add_not_checked(into, from->not_checked[i]);
    for (size_t i = 0; i < from->fact_count; i++)
        sp_verdicts_add_fact(into, from->facts[i]);
    for (size_t i = 0; i < from->entry_count; i++)
        sp_verdicts_add_entry(into, from->entries[i]);
    into->incomplete |= from->incomplete;
}

void sp_verdicts_free(sp_verdicts *verdicts)
{
    free(verdicts->checks);
    free(verdicts->not_checked);
    free(verdicts->facts);
    free(verdicts->entries);
    sp_arena_free(&verdicts->storage);
    *verdicts = (sp_verdicts){0};
}

size_t sp_verdicts_count(const sp_verdicts *verdicts, sp_outcome outcome)
{
    size_t count = 0;
    for (size_t i = 0; i < verdicts->check_count; i++)
        count += verdicts->checks[i].outcome == outcome;
    return count;
}

sp_outcome sp_verdicts_overall(const sp_verdicts *verdicts)
{
    if (sp_verdicts_count(verdicts, SP_FAIL))
        return SP_FAIL;
    if (verdicts->incomplete || sp_verdicts_count(verdicts, SP_INCONCLUSIVE))
        return SP_INCONCLUSIVE;
    /* A figure that meets its target is worth nothing until some check vouches for the run. */
    for (size_t i = 0; i < verdicts->check_count; i++)
        if (verdicts->checks[i].outcome == SP_PASS && verdicts->checks[i].layer <= SP_LAYERS)
            return SP_PASS;
    return SP_INCONCLUSIVE;
}
