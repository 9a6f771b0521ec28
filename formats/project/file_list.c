#include "formats/project/file_list.h"

#include "base/text.h"
#include "formats/project/dut.h"
#include "formats/project/sources.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_ITEMS = 1024, DEEPEST_NESTING = 16, MOST_LISTS = 1024 };

/* The text of one list. A relative path is looked for beside each of `places` in turn. */
typedef struct {
    sp_file_list *list;
    const char *at;
    uint32_t line, depth;
    const char *places[3]; /* the unused ones are NULL */
} reader;

typedef enum { SOURCE, FOLDER, MACRO, LIST_FROM_ORIGIN, LIST_FROM_ITSELF, IGNORED } meaning;

/* How an option takes its argument. */
typedef enum { NEXT_WORD, ATTACHED, PLUS_SEPARATED } spelling;

static const struct {
    const char *name;
    spelling spelling;
    meaning meaning;
} OPTIONS[] = {{"-f", NEXT_WORD, LIST_FROM_ORIGIN},
               {"-file", NEXT_WORD, LIST_FROM_ORIGIN},
               {"-F", NEXT_WORD, LIST_FROM_ITSELF},
               {"-v", NEXT_WORD, SOURCE},
               {"-y", NEXT_WORD, FOLDER},
               {"-incdir", NEXT_WORD, FOLDER},
               {"-I", NEXT_WORD, FOLDER},
               {"-I", ATTACHED, FOLDER},
               {"+incdir+", PLUS_SEPARATED, FOLDER},
               {"-define", NEXT_WORD, MACRO},
               {"-D", NEXT_WORD, MACRO},
               {"-D", ATTACHED, MACRO},
               {"+define+", PLUS_SEPARATED, MACRO},
               /* These do not change the logic, or the DUT file says the same. */
               {"-top", NEXT_WORD, IGNORED},
               {"--top", NEXT_WORD, IGNORED},
               {"--top-module", NEXT_WORD, IGNORED},
               {"-timescale", NEXT_WORD, IGNORED},
               {"--timescale", NEXT_WORD, IGNORED},
               {"-timescale=", ATTACHED, IGNORED},
               {"+libext+", ATTACHED, IGNORED},
               {"-sv", ATTACHED, IGNORED},
               {"+v2k", ATTACHED, IGNORED},
               {"-W", ATTACHED, IGNORED}};

static bool has_extension(const char *path, const char *const *extensions)
{
    const char *dot = strrchr(path, '.');
    return dot && sp_name_index(extensions, dot + 1) >= 0;
}

static bool find_as_written(const reader *in, const char *name, bool is_folder,
                            char path[SP_PATH_SIZE])
{
    for (size_t i = 0; i < SP_LENGTH(in->places) && in->places[i]; i++) {
        struct stat status;
        if (sp_path_beside(path, in->places[i], name, &(sp_error){0}) && stat(path, &status) == 0 &&
            (is_folder ? S_ISDIR(status.st_mode) : S_ISREG(status.st_mode)))
            return true;
    }
    return false;
}

/* A file may have a dollar sign in its own name, so that is tried before any variable. */
static bool find(const reader *in, const char *name, bool is_folder, char path[SP_PATH_SIZE],
                 sp_error *error)
{
    char expanded[SP_PATH_SIZE];
    struct stat status;
    if (find_as_written(in, name, is_folder, path))
        return true;
    if (!sp_expand_variables(name, expanded, error))
        return false;
    if (find_as_written(in, expanded, is_folder, path))
        return true;
    if (!sp_path_beside(path, in->places[0], expanded, error))
        return false;
    bool exists = stat(path, &status) == 0;
    return sp_fail(error, "expected a %s at %s%s%s", is_folder ? "folder" : "file", path,
                   exists ? "" : ": ", exists ? "" : strerror(errno));
}

static bool is_same_file(const char *path, const struct stat *other)
{
    struct stat status;
    return stat(path, &status) == 0 && status.st_dev == other->st_dev &&
           status.st_ino == other->st_ino;
}

static bool add_path(const reader *in, sp_texts *paths, const char *path, sp_error *error)
{
    struct stat status = {0};
    (void)stat(path, &status);
    for (size_t i = 0; i < paths->count; i++) {
        if (is_same_file(paths->items[i], &status))
            return true;
    }
    if (paths->count == MOST_ITEMS)
        return sp_fail(error, "expected at most %d files", MOST_ITEMS);
    paths->items[paths->count] = sp_arena_text(in->list->arena, path);
    return paths->items[paths->count++] || sp_fail(error, "out of memory");
}

static bool add_macro(sp_file_list *list, const char *definition, sp_error *error)
{
    /* A value may name a system function, such as $clog2, which is no variable. */
    char expanded[SP_PATH_SIZE];
    bool has_variable = strstr(definition, "${") || strstr(definition, "$(");
    if (!sp_expand_variables(definition, expanded, error) &&
        (has_variable || !sp_format(expanded, sizeof expanded, "%s", definition)))
        return false;
    char *name = sp_arena_text(list->arena, expanded);
    if (!name)
        return sp_fail(error, "out of memory");
    char *value = name + strcspn(name, "=");
    if (*value)
        *value++ = '\0';
    if (!sp_is_identifier(name))
        return sp_fail(error, "expected a macro as NAME or NAME=VALUE, got '%s'", definition);

    size_t place = 0;
    while (place < list->defines.count && strcmp(list->defines.items[place].name, name) != 0)
        place++;
    if (place == list->own_defines + MOST_ITEMS)
        return sp_fail(error, "expected at most %d macros", MOST_ITEMS);
    if (place >= list->own_defines)
        ((sp_dut_pair *)list->defines.items)[place] = (sp_dut_pair){name, value};
    list->defines.count += place == list->defines.count;
    return true;
}

/* The length of the blank or comment at the start of the text, or 0. */
static size_t gap_length(const char *text)
{
    if (sp_starts_with(text, "/*")) {
        const char *end = strstr(text + 2, "*/");
        return end ? (size_t)(end - text) + 2 : strlen(text);
    }
    if (sp_starts_with(text, "//") || *text == '#')
        return strcspn(text, "\n");
    return isspace((unsigned char)*text) || (*text == '\\' && isspace((unsigned char)text[1]));
}

/* Quotes at the start of a word hold its blanks. Others are a macro's, and stay. */
static bool next_word(reader *in, char word[SP_PATH_SIZE])
{
    for (size_t gap; (gap = gap_length(in->at)); in->at += gap)
        in->line += (uint32_t)sp_count_letter(in->at, gap, '\n');
    bool is_quoted = *in->at == '"';
    size_t length = 0;
    for (bool inside = false;
         *in->at && *in->at != '\n' && (inside || !isspace((unsigned char)*in->at)); in->at++) {
        inside ^= *in->at == '"';
        bool is_dropped = (is_quoted && *in->at == '"') || sp_starts_with(in->at, "\\\"");
        if (!is_dropped && length + 1 < SP_PATH_SIZE)
            word[length++] = *in->at;
    }
    word[length] = '\0';
    return length || is_quoted;
}

static bool read_words(reader *in, sp_error *error);

/* Simulators take the paths of a -f list from where they were started, which for us is the DUT
 * file's folder, and those of a -F list from the list's own. Where one finds no file, the other is
 * tried, and then the current folder. */
// NOLINTNEXTLINE(misc-no-recursion): lists nest, to a limit.
static bool read_list(const reader *outer, const char *path, meaning kind, sp_error *error)
{
    const char *origin = outer->list->origin;
    if (outer->depth == DEEPEST_NESTING || ++outer->list->lists_read > MOST_LISTS)
        return sp_fail(error, "%s: too many file lists; does one include itself?", path);
    char *text = sp_file_read(path, NULL, error);
    reader in = {outer->list, text, 1, outer->depth + 1, {path, origin, ""}};
    if (kind == LIST_FROM_ORIGIN) {
        in.places[0] = origin;
        in.places[1] = path;
    }
    bool ok = text && read_words(&in, error);
    if (text && !ok && !strstr(error->message, "too many file lists"))
        sp_error_prefix(error, "%s:%u: ", path, in.line);
    free(text);
    return ok;
}

// NOLINTNEXTLINE(misc-no-recursion)
static bool add(const reader *in, meaning kind, const char *argument, sp_error *error)
{
    static const char *const lists[] = {"f",   "flist", "filelist", "files", "list",
                                        "lst", "vf",    "vc",       NULL};
    static const char *const lint_waivers[] = {"vlt", NULL};
    char path[SP_PATH_SIZE];
    if (kind == IGNORED || kind == MACRO)
        return kind == IGNORED || add_macro(in->list, argument, error);
    if (!find(in, argument, kind == FOLDER, path, error))
        return false;
    if (kind == FOLDER)
        return add_path(in, &in->list->folders, path, error);
    if (kind != SOURCE || has_extension(path, lists))
        return read_list(in, path, kind, error);
    return has_extension(path, lint_waivers) || add_path(in, &in->list->sources, path, error);
}

// NOLINTNEXTLINE(misc-no-recursion)
static bool read_option(reader *in, char word[SP_PATH_SIZE], sp_error *error)
{
    for (size_t i = 0; i < SP_LENGTH(OPTIONS); i++) {
        const char *name = OPTIONS[i].name;
        if (OPTIONS[i].spelling == NEXT_WORD ? strcmp(word, name) != 0
                                             : !sp_starts_with(word, name))
            continue;
        if (OPTIONS[i].spelling == NEXT_WORD)
            return next_word(in, word) ? add(in, OPTIONS[i].meaning, word, error)
                                       : sp_fail(error, "%s: expected a word after it", name);
        bool ok = true;
        for (char *rest = word + strlen(name); ok && rest;) {
            const char *argument = strsep(&rest, OPTIONS[i].spelling == ATTACHED ? "" : "+");
            ok = !*argument || add(in, OPTIONS[i].meaning, argument, error);
        }
        return ok;
    }
    return sp_fail(error,
                   "%s: unknown option; expected a file, -f, -F, -v, -y, -I, -D, +incdir+ or "
                   "+define+",
                   word);
}

// NOLINTNEXTLINE(misc-no-recursion)
static bool read_words(reader *in, sp_error *error)
{
    char word[SP_PATH_SIZE];
    bool ok = true;
    while (ok && next_word(in, word))
        ok = *word == '-' || *word == '+' ? read_option(in, word, error)
                                          : add(in, SOURCE, word, error);
    return ok;
}

bool sp_file_list_start(sp_file_list *list, const char *origin, sp_dut_pairs defines,
                        sp_arena **arena, sp_error *error)
{
    sp_dut_pair *pairs = sp_arena_take(arena, defines.count + MOST_ITEMS, sizeof *pairs);
    *list = (sp_file_list){.sources = {sp_arena_take(arena, MOST_ITEMS, sizeof(char *)), 0},
                           .folders = {sp_arena_take(arena, MOST_ITEMS, sizeof(char *)), 0},
                           .defines = {pairs, defines.count},
                           .own_defines = defines.count,
                           .origin = origin ? origin : "",
                           .arena = arena};
    if (!pairs || !list->sources.items || !list->folders.items)
        return sp_fail(error, "out of memory");
    for (size_t i = 0; i < defines.count; i++)
        pairs[i] = defines.items[i];
    return true;
}

bool sp_file_list_add_entry(sp_file_list *list, const char *entry, sp_error *error)
{
    char path[SP_PATH_SIZE];
    reader in = {list, entry, 1, 0, {list->origin}};
    bool is_option = (*entry == '-' || *entry == '+') && !find_as_written(&in, entry, false, path);
    return is_option ? read_words(&in, error) : add(&in, SOURCE, entry, error);
}

bool sp_file_list_add_folder(sp_file_list *list, const char *folder, sp_error *error)
{
    return add(&(reader){.list = list, .places = {list->origin}}, FOLDER, folder, error);
}
