#include "cosim/design/design.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool add_paths(sp_words *arguments, const sp_words *paths, bool are_sources, sp_error *error)
{
    for (size_t i = 0; i < paths->count; i++) {
        char *path = realpath(sp_word(paths, i), NULL);
        if (!path)
            return sp_fail(error, "%s: %s", sp_word(paths, i), strerror(errno));
        if (are_sources) {
            sp_words_add(arguments, "%s", path);
            strrchr(path, '/')[1] = '\0';
        }
        sp_words_add(arguments, "-I%s", path);
        free(path);
    }
    arguments->overflowed |= paths->overflowed;
    return true;
}

/* Copies one `line mark, keeping only the file's own name, in harmless characters. So a design
 * has one hash wherever it lies, and no later tool meets a quote in a path. */
static char *copy_mark(char *to, const char *line, size_t length)
{
    const char *open = memchr(line, '"', length);
    const char *close = memrchr(line, '"', length);
    const char *slash = memrchr(line, '/', length);
    for (const char *c = line; c < line + length; c++) {
        bool in_path = open && c > open && c < close;
        if (!in_path)
            *to++ = *c;
        else if (!slash || c > slash)
            *to++ = isalnum((unsigned char)*c) || strchr(".-", *c) ? *c : '_';
    }
    return to;
}

static void shorten_marks(char *text)
{
    char *to = text;
    for (const char *line = text; *line;) {
        size_t length = strcspn(line, "\n");
        length += line[length] == '\n';
        if (strncmp(line, "`line ", strlen("`line ")) == 0)
            to = copy_mark(to, line, length);
        else
            to = (char *)memmove(to, line, length) + length;
        line += length;
    }
    *to = '\0';
}

char *sp_design_preprocess(const sp_design_spec *spec, bool for_synthesis, sp_error *error)
{
    sp_tool verilator;
    sp_toolchain_verilator(&verilator, "/");
    sp_words *arguments = &verilator.arguments;
    sp_words_split(arguments, for_synthesis ? "-E -Wno-fatal -DSYNTHESIS" : "-E -Wno-fatal");
    sp_words_extend(arguments, "-D", &spec->defines);

    char *text = NULL;
    if (add_paths(arguments, &spec->include_dirs, false, error) &&
        add_paths(arguments, &spec->sources, true, error) &&
        sp_tool_require(&verilator, "Verilator cannot read the design", error)) {
        text = verilator.output;
        verilator.output = NULL;
        shorten_marks(text);
    }
    sp_tool_free(&verilator);
    return text;
}
