#include "formats/import/record.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"

static bool add_warnings(const sp_import *in, sp_metrics *metrics)
{
    sp_texts *warnings = &metrics->scenario.warnings;
    const char **all =
        sp_arena_take(&metrics->storage, warnings->count + in->warning_count + 1, sizeof *all);
    if (!all)
        return false;
    for (size_t i = 0; i < warnings->count; i++)
        all[i] = warnings->items[i];
    for (size_t i = 0; i < in->warning_count; i++)
        if (!(all[warnings->count + i] = sp_arena_text(&metrics->storage, in->warnings[i])))
            return false;
    *warnings = (sp_texts){all, warnings->count + in->warning_count};
    return true;
}

bool sp_import_finish_record(sp_import *in, sp_texts settings, sp_metrics *metrics)
{
    *metrics = (sp_metrics){0};
    bool ok = !in->failed && sp_metrics_read(in->root, settings, &in->nodes, metrics, in->error);
    if (ok && !add_warnings(in, metrics)) {
        sp_metrics_free(metrics);
        ok = sp_fail(in->error, "out of memory");
    }
    sp_arena_free(&in->nodes);
    return ok;
}

bool sp_import_option(sp_import *in, const char *input, const char *const *known, sp_node *options)
{
    if (!strchr(input, '=') || access(input, F_OK) == 0)
        return false;
    sp_node *option = sp_import_setting(in, input + strspn(input, "-"));
    if (!option)
        return in->failed;
    sp_node *earlier = sp_node_member(options, option->key);
    if (sp_name_index(known, option->key) < 0) {
        char names[512] = "";
        sp_append_names(names, sizeof names, known);
        sp_import_fail(in, option, "%s: expected %s", option->key, names);
    } else if (earlier) {
        earlier->text = option->text;
        earlier->file = option->file;
        earlier->line = option->line;
    } else {
        sp_node_append(options, option->key, option);
    }
    return true;
}

uint64_t sp_import_option_count(sp_import *in, const sp_node *options, const char *key,
                                uint64_t fallback, uint64_t least, uint64_t most)
{
    const sp_node *option = sp_node_member(options, key);
    return option ? sp_import_count(in, option, key, option->text, least, most) : fallback;
}

const char *sp_import_option_text(const sp_node *options, const char *key, const char *fallback)
{
    const sp_node *option = sp_node_member(options, key);
    return option ? option->text : fallback;
}
