#include "formats/project/sources.h"

#include "base/text.h"
#include "formats/project/dut.h"
#include "formats/project/file_list.h"

#include <stdlib.h>
#include <string.h>

/* Reads the name after a dollar sign, and returns what follows it. NULL if there is no name. */
static const char *read_variable(const char *text, char *name, size_t size)
{
    static const char LETTERS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";
    const char *close = *text == '{' ? "}" : *text == '(' ? ")" : "";
    text += strlen(close);
    size_t length = strspn(text, LETTERS);
    sp_format(name, size, "%.*s", (int)length, text);
    return length && sp_starts_with(text + length, close) ? text + length + strlen(close) : NULL;
}

bool sp_expand_variables(const char *text, char out[SP_PATH_SIZE], sp_error *error)
{
    out[0] = '\0';
    for (const char *at = text; *at;) {
        char name[256] = "HOME";
        bool is_home = at == text && *at == '~' && (!at[1] || at[1] == '/');
        const char *after = is_home      ? at + 1
                            : *at == '$' ? read_variable(at + 1, name, sizeof name)
                                         : NULL;
        const char *value = after ? getenv(name) : NULL;
        if (after && !value)
            return sp_fail(error, "%s: the environment variable %s is not set", text, name);
        if (!(value ? sp_append(out, SP_PATH_SIZE, "%s", value)
                    : sp_append(out, SP_PATH_SIZE, "%c", *at)))
            return sp_fail(error, "%s: the path is too long", text);
        at = after ? after : at + 1;
    }
    return true;
}

static bool blame(const sp_node *root, const char *key, size_t index, sp_error *error)
{
    char path[SP_KEY_PATH_SIZE];
    if (!root)
        return false;
    sp_format(path, sizeof path, "%s[%zu]", key, index);
    sp_error_prefix(error, "%s: ", key);
    sp_node_locate(sp_node_nearest(root, path), error);
    return false;
}

bool sp_dut_resolve_sources(sp_dut *dut, const sp_node *root, sp_error *error)
{
    sp_file_list list;
    if (!sp_file_list_start(&list, dut->path, dut->defines, &dut->storage, error))
        return false;
    for (size_t i = 0; i < dut->include_dirs.count; i++) {
        if (!sp_file_list_add_folder(&list, dut->include_dirs.items[i], error))
            return blame(root, "dut.include_dirs", i, error);
    }
    for (size_t i = 0; i < dut->sources.count; i++) {
        if (!sp_file_list_add_entry(&list, dut->sources.items[i], error))
            return blame(root, "dut.sources", i, error);
    }
    if (!list.sources.count) {
        sp_error_set(error, "expected at least one source file; the file lists name none");
        return blame(root, "dut.sources", 0, error);
    }
    dut->sources = list.sources;
    dut->include_dirs = list.folders;
    dut->defines = list.defines;
    return true;
}
