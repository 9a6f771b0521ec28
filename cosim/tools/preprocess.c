#include "cosim/tools/design.h"

#include "cosim/tools/tokens.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

/* Copies one `line mark, with the file's directory removed and its name reduced to harmless
 * characters. A design thus has the same hash in any directory, and no later tool sees a quote in a
 * path. */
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

/* A design may not silence the warning by which circular logic is noticed. */
static void remove_lint_waiver(char *text)
{
    static const char SILENCED[] = "lint_off UNOPTFLAT";
    for (char *found = strstr(text, SILENCED); found; found = strstr(found, SILENCED))
        memcpy(found, "lint_on  UNOPTFLAT", sizeof SILENCED - 1);
}

static char *preprocess(const sp_design_spec *spec, bool for_synthesis, sp_error *error)
{
    sp_process verilator;
    sp_toolchain_verilator(&verilator, "/");
    sp_words *arguments = &verilator.arguments;
    sp_words_split(arguments,
                   for_synthesis ? "-E -Wno-fatal -DSYNTHESIS --pp-comments" : "-E -Wno-fatal");
    sp_words_extend(arguments, "-D", &spec->defines);

    char *text = NULL;
    if (add_paths(arguments, &spec->include_dirs, false, error) &&
        add_paths(arguments, &spec->sources, true, error) &&
        sp_process_require(&verilator, "Verilator cannot read the design", error)) {
        text = verilator.output.text;
        verilator.output.text = NULL;
        shorten_marks(text);
        remove_lint_waiver(text);
    }
    sp_process_free(&verilator);
    return text;
}

static bool defines_module(const char *text, sp_token name)
{
    for (sp_token token = sp_token_first(text); token.length;) {
        bool is_keyword = sp_token_in(token, "module interface");
        token = sp_token_next(token);
        if (is_keyword && token.length == name.length &&
            memcmp(token.text, name.text, name.length) == 0)
            return true;
    }
    return false;
}

static void add_file_of(sp_design_spec *spec, const char *text, sp_token name)
{
    for (size_t n = 0; n < 2 * spec->include_dirs.count; n++) {
        char path[SP_PATH_BYTES];
        SP_PRINT(path, "%s/%.*s.%s", sp_word(&spec->include_dirs, n / 2), (int)name.length,
                 name.text, n % 2 ? "v" : "sv");
        if (access(path, F_OK) != 0)
            continue;
        bool listed = false;
        for (size_t i = 0; i < spec->sources.count; i++)
            listed |= strcmp(sp_word(&spec->sources, i), path) == 0;
        if (!listed && !defines_module(text, name))
            sp_words_add(&spec->sources, "%s", path);
        return;
    }
}

/* Verilator would find a missing module in an include directory only after the hash was taken, so
 * that search is done here. An instance is `name #` or `name other_name (`. */
static bool add_missing_modules(sp_design_spec *spec, const char *text)
{
    size_t before = spec->sources.count;
    for (sp_token token = sp_token_first(text); token.length; token = sp_token_next(token)) {
        sp_token second = sp_token_next(token);
        if (isalpha((unsigned char)*token.text) &&
            (sp_token_in(second, "#") ||
             (isalpha((unsigned char)*second.text) && sp_token_in(sp_token_next(second), "( ["))))
            add_file_of(spec, text, token);
    }
    return spec->sources.count > before;
}

char *sp_design_preprocess(const sp_design_spec *spec, bool for_synthesis, sp_error *error)
{
    char *text = spec->text ? strdup(spec->text) : preprocess(spec, for_synthesis, error);
    if (spec->text && !text)
        sp_error_set(error, "out of memory");
    if (spec->text || !spec->include_dirs.count)
        return text;

    sp_design_spec whole = *spec;
    while (text && add_missing_modules(&whole, text)) {
        free(text);
        text = preprocess(&whole, for_synthesis, error);
    }
    return text;
}
