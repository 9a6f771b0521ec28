/* The shortest commands that repeat one check of a sweep or a sign-off. */
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "cli/cli.h"

static void add_word(char text[SP_COMMAND_SIZE], const char *option, const char *word)
{
    sp_append(text, SP_COMMAND_SIZE, "%s", option);
    cli_append_word(text, SP_COMMAND_SIZE, word);
}

static void add_settings(char text[SP_COMMAND_SIZE], sp_texts settings)
{
    for (size_t i = 0; i < settings.count; i++)
        add_word(text, " --set", settings.items[i]);
}

static bool is_whole(const char text[SP_COMMAND_SIZE])
{
    return strlen(text) < SP_COMMAND_SIZE - 1;
}

bool cli_repeat_point(const void *context, const sp_verdict *check, char text[SP_COMMAND_SIZE])
{
    const cli_sweep_scope *scope = context;
    const sp_sweep *sweep = scope->sweep;
    for (size_t i = 0; check->subject && i < sweep->point_count; i++) {
        if (strcmp(sweep->points[i].label, check->subject) != 0)
            continue;
        text[0] = '\0';
        add_word(text,
                 sweep->points[i].program.command.count ? "switchproof validate --layer 1,2"
                                                        : "switchproof run",
                 scope->arguments->operands.items[0]);
        add_settings(text, scope->arguments->seeded);
        for (size_t a = 0; a < sweep->axis_count; a++) {
            char setting[SP_COMMAND_SIZE];
            sp_format(setting, sizeof setting, "%s=%s", sweep->axes[a].name,
                      sweep->points[i].values[a]);
            add_word(text, " --set", setting);
        }
        return is_whole(text);
    }
    return false;
}

/* Returns NULL unless exactly one of the plan's scenarios has the name. */
static const char *file_named(const sp_plan *plan, const char *name)
{
    const char *found = NULL;
    for (size_t i = 0; name && i < plan->scenarios.count; i++) {
        char stem[SP_PATH_SIZE];
        const char *file = plan->scenarios.items[i].file;
        sp_path_stem(stem, file);
        if (strcmp(stem, name) != 0)
            continue;
        if (found && strcmp(found, file) != 0)
            return NULL;
        found = file;
    }
    return found;
}

bool cli_repeat_planned(const void *context, const sp_verdict *check, char text[SP_COMMAND_SIZE])
{
    const cli_plan_scope *scope = context;
    const char *file = file_named(scope->plan, check->subject);
    const char *seed = cli_value(scope->arguments, "seed");
    text[0] = '\0';
    if (sp_starts_with(check->id, "regression.") && scope->plan->golden) {
        add_word(text, "switchproof golden check --golden", scope->plan->golden);
        if (seed)
            add_word(text, " --seed", seed);
        return is_whole(text);
    }
    if (check->layer == SP_LAYER_RTL || !file)
        return false;
    add_word(text, "switchproof validate", file);
    sp_append(text, SP_COMMAND_SIZE, " --layer %d", check->layer > SP_LAYERS ? 1 : check->layer);
    add_settings(text, scope->arguments->seeded);
    return is_whole(text);
}
