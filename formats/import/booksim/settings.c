/* BookSim's settings: `key = value;` with // comments. A log repeats its config between two marker
 * lines, and each KEY=VALUE argument on a line of its own. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "formats/import/booksim/booksim.h"
#include "formats/text/encoding.h"
#include "switchproof/program.h"

#define BEGIN "BEGIN Configuration File"
#define END "END Configuration File"
#define OVERRIDE "OVERRIDE Parameter: "

enum { MOST_SETTINGS = 1000 };

typedef struct {
    const char *at, *end;
    sp_node place; /* the file and line reached */
    sp_arena **nodes;
} scanner;

static void skip_space(scanner *in)
{
    for (bool is_comment = false; in->at < in->end; in->at++) {
        is_comment = *in->at != '\n' && (is_comment || strncmp(in->at, "//", 2) == 0);
        if (!is_comment && !isspace((unsigned char)*in->at))
            return;
        in->place.line += *in->at == '\n';
    }
}

static const char *take_word(scanner *in)
{
    skip_space(in);
    const char *start = in->at;
    while (in->at < in->end && isgraph((unsigned char)*in->at) && !strchr("=;", *in->at) &&
           strncmp(in->at, "//", 2) != 0)
        in->at++;
    char *word = sp_arena_take(in->nodes, (size_t)(in->at - start) + 1, 1);
    return word ? memcpy(word, start, (size_t)(in->at - start)) : "";
}

static bool take_sign(scanner *in, char sign)
{
    skip_space(in);
    bool is_there = in->at < in->end && *in->at == sign;
    in->at += is_there;
    return is_there;
}

static bool read_statements(scanner *in, sp_node *settings, sp_error *error)
{
    for (skip_space(in); in->at < in->end; skip_space(in)) {
        sp_node place = in->place;
        const char *start = in->at;
        const char *key = take_word(in);
        const char *value = take_sign(in, '=') ? take_word(in) : "";
        /* A log repeats the last character of a config, which may be its last semicolon. */
        bool is_closed = take_sign(in, ';');
        while (take_sign(in, ';'))
            continue;
        if (!*key || !*value || !(is_closed || in->at == in->end))
            return sp_node_fail(&place, error,
                                "%.60s%sexpected a BookSim setting, `key = value;`%s", key,
                                *key ? ": " : "", sp_text_hint(start));
        sp_node *node = sp_node_member(settings, key);
        if (!node && settings->count == MOST_SETTINGS)
            return sp_node_fail(&place, error, "expected at most %d settings", MOST_SETTINGS);
        if (!node && (node = sp_node_new(in->nodes, SP_NODE_SCALAR, &place)))
            sp_node_append(settings, key, node);
        if (!node)
            return sp_fail(error, "out of memory");
        node->text = value;
        node->file = place.file;
        node->line = place.line;
    }
    return true;
}

bool sp_booksim_read_settings(const char *text, const char *name, sp_node *settings,
                              sp_arena **nodes, sp_error *error)
{
    scanner in = {text, text + strlen(text), {.file = name, .line = 1}, nodes};
    if (!sp_booksim_is_log(text))
        return read_statements(&in, settings, error);
    bool has_results = false;
    for (const char *line = text, *next; line < in.end; line = next, in.place.line++) {
        next = line + strcspn(line, "\n");
        next += *next == '\n';
        scanner part = {next, next, in.place, nodes};
        if (strncmp(line, BEGIN, strlen(BEGIN)) == 0) {
            const char *end = memmem(next, (size_t)(in.end - next), END, strlen(END));
            if (!end)
                return sp_node_fail(&in.place, error, "the log is cut short; expected \"" END "\"");
            part.end = end;
            part.place.line++;
        } else if (strncmp(line, OVERRIDE, strlen(OVERRIDE)) == 0) {
            part.at = line + strlen(OVERRIDE);
        }
        bool has_settings = part.at < part.end;
        has_results |= strncmp(line, "Class ", 6) == 0;
        if (has_settings && has_results) /* another run begins, from BookSim's defaults */
            *settings = (sp_node){SP_NODE_MAP, .file = settings->file, .text = ""};
        has_results &= !has_settings;
        if (!read_statements(&part, settings, error))
            return false;
    }
    return true;
}

typedef struct {
    sp_node *settings;
    sp_arena *nodes;
    char *log;
    const char *log_name;
} inputs_read;

static bool read_input(const char *input, inputs_read *all, sp_error *error)
{
    if (strchr(input, '=') && !strchr(input, '/') && access(input, F_OK) != 0)
        return sp_booksim_read_settings(input, "the command line", all->settings, &all->nodes,
                                        error);
    char *text = sp_text_read(input, error);
    bool ok = text && sp_booksim_read_settings(text, input, all->settings, &all->nodes, error);
    if (ok && sp_booksim_is_log(text) && all->log)
        ok = sp_fail(error, "%s: expected one log at a time, and %s is one", input, all->log_name);
    if (ok && sp_booksim_is_log(text)) {
        sp_text_plain_spaces(text);
        all->log = text;
        all->log_name = input;
    } else {
        free(text);
    }
    return ok;
}

bool sp_booksim_import(sp_texts inputs, sp_metrics *metrics, bool *has_results, sp_error *error)
{
    *metrics = (sp_metrics){0};
    sp_node settings = {SP_NODE_MAP, .line = 1, .file = inputs.count ? inputs.items[0] : "",
                        .text = ""};
    inputs_read all = {.settings = &settings};
    bool ok = true;
    for (size_t i = 0; ok && i < inputs.count; i++)
        ok = read_input(inputs.items[i], &all, error);
    *has_results = all.log != NULL;
    if (ok && !all.log && !settings.count)
        ok = sp_node_fail(&settings, error, "expected a BookSim config or log, got nothing");
    ok = ok && sp_booksim_scenario(&settings, all.log ? sp_booksim_count_results(all.log) : 0,
                                   &metrics->scenario, error);
    const sp_node *queuing = sp_node_member(&settings, "include_queuing");
    if (all.log && queuing && strcmp(queuing->text, "0") == 0)
        metrics->scenario.conventions.latency_starts = SP_FROM_INJECTION;
    metrics->storage = metrics->scenario.storage;
    metrics->scenario.storage = NULL;
    ok = ok && (!all.log || sp_booksim_read_results(all.log, all.log_name, metrics, error));
    free(all.log);
    sp_arena_free(&all.nodes);
    if (!ok)
        sp_metrics_free(metrics);
    return ok;
}
