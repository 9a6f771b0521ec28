/* Presets: built in, or a file. A preset may itself name another. */
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/scenario/scenario.h"

enum { LONGEST_CHAIN = 8 };

static void mark_as_preset(sp_node *node)
{
    node->is_preset = true;
    SP_FOR_EACH_CHILD (child, node)
        mark_as_preset(child);
}

static sp_node *load_preset(const sp_node *id, sp_arena **nodes, sp_error *error)
{
    char path[SP_PATH_SIZE];
    int index = sp_name_index(sp_preset_names, id->text);
    if (index >= 0) {
        sp_format(path, sizeof path, "preset %s", sp_preset_names[index]);
        const char *text = sp_preset_texts[index];
        return sp_document_parse(text, strlen(text), path, nodes, error);
    }
    if (*id->text && sp_path_beside(path, id->file, id->text, error) && access(path, F_OK) == 0)
        return sp_document_load(path, nodes, error);
    char expected[512] = "the path of a file that exists, ";
    sp_append_names(expected, sizeof expected, sp_preset_names);
    sp_keys_refuse(&(sp_key_reader){nodes, error}, id, "switch.preset_id", expected);
    return NULL;
}

bool sp_preset_apply(sp_node *config, sp_arena **nodes, sp_error *error)
{
    const sp_node *id = sp_node_member(config, "preset_id");
    for (int depth = 0; id; depth++) {
        if (depth == LONGEST_CHAIN)
            return sp_node_fail(id, error,
                                "switch.preset_id: expected a chain of at most %d presets",
                                LONGEST_CHAIN);
        sp_node *preset = load_preset(id, nodes, error);
        if (!preset)
            return false;
        if (preset->kind != SP_NODE_MAP)
            return sp_node_fail(preset, error, "expected the keys of a switch");
        id = sp_node_member(preset, "preset_id");
        mark_as_preset(preset);
        sp_node_inherit(config, preset);
    }
    return true;
}
