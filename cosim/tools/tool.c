#include "cosim/tools/tool.h"

#include "base/process.h"

#include <stdlib.h>
#include <string.h>

bool sp_tool_run(sp_tool *tool, sp_error *error)
{
    const char *arguments[SP_WORDS_MAX + 1] = {0};
    const char *name = sp_word(&tool->arguments, 0);
    char path[SP_PATH_SIZE];
    sp_tool_free(tool);
    if (tool->arguments.overflowed)
        return sp_fail(error, "%s: too many or too long arguments", name);
    if (!sp_process_find(name, tool->directory, path))
        return sp_fail(error, "missing tool: %s is not in PATH (Debian package %s)", name,
                       tool->package);
    for (size_t i = 0; i < tool->arguments.count; i++)
        arguments[i] = sp_word(&tool->arguments, i);

    const char *root = getenv("VERILATOR_ROOT");
    const char *bare[] = {root && SP_PRINT(path, "VERILATOR_ROOT=%s", root) ? path : NULL, NULL};
    sp_process process = {arguments, tool->directory, tool->bare_environment ? bare : NULL,
                          .processor_seconds = tool->limit_seconds};
    sp_process_end end;
    if (!sp_process_run(&process, &end, error)) {
        sp_process_end_free(&end);
        return false;
    }
    tool->succeeded = end.fate == SP_EXITED && end.code == 0;
    tool->timed_out = end.fate == SP_TIMED_OUT;
    tool->output = end.output.text;
    tool->diagnostics = end.diagnostics.text;
    return true;
}

bool sp_tool_require(sp_tool *tool, const char *doing, sp_error *error)
{
    static const char *const marks[] = {"%Error", "ERROR", "error", ""};

    if (!sp_tool_run(tool, error))
        return false;
    if (tool->succeeded)
        return true;
    char complaint[400] = "";
    for (size_t i = 0; i < SP_LENGTH(marks) && !complaint[0]; i++)
        sp_line_with(tool->diagnostics, marks[i], complaint, sizeof complaint);
    return sp_fail(error, "%s: %s", doing, tool->timed_out ? "it ran out of time" : complaint);
}

bool sp_tool_ask(sp_tool *tool, char *answer, size_t size, sp_error *error)
{
    bool ok = sp_tool_require(tool, sp_word(&tool->arguments, 0), error);
    if (ok)
        sp_line_with(tool->output, "", answer, size);
    sp_tool_free(tool);
    return ok;
}

void sp_tool_free(sp_tool *tool)
{
    free(tool->output);
    free(tool->diagnostics);
    tool->output = tool->diagnostics = NULL;
}

bool sp_line_with(const char *text, const char *needle, char *line, size_t size)
{
    const char *found = strstr(text, needle);
    line[0] = '\0';
    if (!found)
        return false;
    while (found > text && found[-1] != '\n')
        found--;
    sp_format(line, size, "%.*s", (int)strcspn(found, "\n"), found);
    return true;
}

char *sp_file_read_in(const char *directory, const char *name)
{
    char path[SP_PATH_SIZE];
    return sp_path_join(path, directory, name, NULL) ? sp_file_read(path, NULL, NULL) : NULL;
}

bool sp_file_write_in(const char *directory, const char *name, const char *text, sp_error *error)
{
    char path[SP_PATH_SIZE];
    return sp_path_join(path, directory, name, error) &&
           sp_file_write(path, text, strlen(text), error);
}
