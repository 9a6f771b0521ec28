/* The files that a scenario was read from, for the record of a report. */
#include <string.h>
#include <unistd.h>

#include "formats/scenario/scenario.h"

/* A node may also come from --set, from text or from a built-in preset, none of which is a file. */
static bool note_file(const char *path, sp_arena **arena, sp_texts *files)
{
    for (size_t i = 0; i < files->count; i++)
        if (strcmp(files->items[i], path) == 0)
            return true;
    if (access(path, F_OK) != 0)
        return true;
    const char **items = sp_arena_take(arena, files->count + 1, sizeof *items);
    if (!items || !(items[files->count] = sp_arena_text(arena, path)))
        return false;
    for (size_t i = 0; i < files->count; i++)
        items[i] = files->items[i];
    *files = (sp_texts){items, files->count + 1};
    return true;
}

static bool note_below(const sp_node *node, const char *noted, sp_arena **arena, sp_texts *files)
{
    if (node->file && node->file != noted && !note_file(node->file, arena, files))
        return false;
    SP_FOR_EACH_CHILD (child, node)
        if (!note_below(child, node->file, arena, files))
            return false;
    return true;
}

bool sp_scenario_note_files(const sp_node *root, sp_arena **arena, sp_scenario *scenario,
                            sp_error *error)
{
    return note_below(root, NULL, arena, &scenario->files) || sp_fail(error, "out of memory");
}
