#include "cosim/host/tool.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CANNOT_EXECUTE = 127 };

bool sp_tool_find(const char *name, const char *package, char path[SP_PATH_BYTES], sp_error *error)
{
    const char *search = getenv("PATH");
    if (strchr(name, '/')) {
        search = NULL;
        if (sp_print_at(path, SP_PATH_BYTES, 0, "%s", name) && access(path, X_OK) == 0)
            return true;
    }
    while (search && *search) {
        size_t length = strcspn(search, ":");
        if (search[0] == '/' &&
            sp_print_at(path, SP_PATH_BYTES, 0, "%.*s/%s", (int)length, search, name) &&
            access(path, X_OK) == 0)
            return true;
        search += length + (search[length] == ':');
    }
    return sp_fail(error, "missing tool: %s is not in PATH (Debian package %s)", name, package);
}

_Noreturn static void become(const sp_tool *tool, const char *program, FILE *output,
                             FILE *diagnostics)
{
    char *arguments[SP_WORDS_MAX + 1] = {0};
    for (size_t i = 0; i < tool->arguments.count; i++)
        arguments[i] = (char *)sp_word(&tool->arguments, i);

    char root[SP_PATH_BYTES];
    char *bare[2] = {0};
    const char *root_value = getenv("VERILATOR_ROOT");
    if (root_value && SP_PRINT(root, "VERILATOR_ROOT=%s", root_value))
        bare[0] = root;

    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    if (tool->limit_seconds)
        setrlimit(RLIMIT_CPU, &(struct rlimit){tool->limit_seconds, tool->limit_seconds + 1});
    if (dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0 &&
        dup2(fileno(output), STDOUT_FILENO) >= 0 && dup2(fileno(diagnostics), STDERR_FILENO) >= 0 &&
        (!tool->directory || chdir(tool->directory) == 0))
        execve(program, arguments, tool->bare_environment ? bare : environ);
    _exit(CANNOT_EXECUTE);
}

static bool run_captured(sp_tool *tool, const char *program, FILE *output, FILE *diagnostics)
{
    pid_t child = fork();
    if (child < 0)
        return false;
    if (child == 0)
        become(tool, program, output, diagnostics);

    int status = 0;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR)
            return false;
    }
    tool->succeeded = WIFEXITED(status) && WEXITSTATUS(status) == 0;
    tool->timed_out = tool->limit_seconds && WIFSIGNALED(status) &&
                      (WTERMSIG(status) == SIGXCPU || WTERMSIG(status) == SIGKILL);
    tool->output = sp_slurp(output);
    tool->diagnostics = sp_slurp(diagnostics);
    return tool->output && tool->diagnostics;
}

bool sp_tool_run(sp_tool *tool, sp_error *error)
{
    const char *name = sp_word(&tool->arguments, 0);
    char program[SP_PATH_BYTES];
    sp_tool_free(tool);
    if (tool->arguments.overflowed)
        return sp_fail(error, "%s: too many or too long arguments", name);
    if (!sp_tool_find(name, tool->package, program, error))
        return false;

    FILE *output = tmpfile();
    FILE *diagnostics = tmpfile();
    bool ran = output && diagnostics && run_captured(tool, program, output, diagnostics);
    if (!ran)
        sp_fail(error, "cannot run %s: %s", name, strerror(errno));
    if (output)
        (void)fclose(output);
    if (diagnostics)
        (void)fclose(diagnostics);
    return ran;
}

bool sp_tool_require(sp_tool *tool, const char *doing, sp_error *error)
{
    static const char *const marks[] = {"%Error", "ERROR", "error", ""};

    if (!sp_tool_run(tool, error))
        return false;
    if (tool->succeeded)
        return true;
    char complaint[400] = "";
    for (size_t i = 0; i < sizeof marks / sizeof *marks && !complaint[0]; i++)
        sp_line_with(tool->diagnostics, marks[i], complaint, sizeof complaint);
    return sp_fail(error, "%s: %s", doing, tool->timed_out ? "it ran out of time" : complaint);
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
    sp_print_at(line, size, 0, "%.*s", (int)strcspn(found, "\n"), found);
    return true;
}

char *sp_slurp(FILE *stream)
{
    long size = fseek(stream, 0, SEEK_END) == 0 ? ftell(stream) : -1;
    if (size < 0 || fseek(stream, 0, SEEK_SET) != 0)
        return NULL;
    char *text = malloc((size_t)size + 1);
    if (text)
        text[fread(text, 1, (size_t)size, stream)] = '\0';
    return text;
}

char *sp_slurp_path(const char *directory, const char *name)
{
    char path[SP_PATH_BYTES];
    FILE *stream = SP_PRINT(path, "%s/%s", directory, name) ? fopen(path, "re") : NULL;
    if (!stream)
        return NULL;
    char *text = sp_slurp(stream);
    (void)fclose(stream);
    return text;
}

bool sp_spill(const char *directory, const char *name, const char *text, sp_error *error)
{
    char path[SP_PATH_BYTES];
    FILE *stream = SP_PRINT(path, "%s/%s", directory, name) ? fopen(path, "we") : NULL;
    bool written = stream && fputs(text, stream) >= 0;
    if (stream && fclose(stream) != 0)
        written = false;
    return written || sp_fail(error, "cannot write %s: %s", path, strerror(errno));
}
