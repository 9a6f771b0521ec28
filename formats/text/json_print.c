/* Prints JSON as it goes. Jansson's own printer needs every list in memory, and has one precision
 * for all numbers. */
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "formats/text/json.h"

/* Jansson's allocator is the same for a whole process, so the one that was set is still used. */
static json_malloc_t earlier_malloc;
static json_free_t earlier_free;

static void *watched_malloc(size_t size)
{
    void *memory = earlier_malloc(size);
    if (!memory)
        sp_memory_note_shortage();
    return memory;
}

void sp_json_watch_allocator(json_malloc_t allocate, json_free_t release)
{
    earlier_malloc = allocate;
    earlier_free = release;
    json_set_alloc_funcs(watched_malloc, release);
}

__attribute__((constructor)) static void watch_allocations(void)
{
    json_get_alloc_funcs(&earlier_malloc, &earlier_free);
    sp_json_watch_allocator(earlier_malloc, earlier_free);
}

__attribute__((destructor)) static void stop_watching_allocations(void)
{
    json_set_alloc_funcs(earlier_malloc, earlier_free);
}

/* A streamed list is kept in the tree as a string: a NUL, which no text has, and then the struct.
 */
json_t *sp_json_streamed(sp_json_list list)
{
    char bytes[1 + sizeof list] = "";
    memcpy(bytes + 1, &list, sizeof list);
    return json_stringn_nocheck(bytes, sizeof bytes);
}

static bool is_streamed(const json_t *value, sp_json_list *list)
{
    if (json_string_length(value) != 1 + sizeof *list || *json_string_value(value))
        return false;
    memcpy(list, json_string_value(value) + 1, sizeof *list);
    return true;
}

static void print_text(FILE *out, const char *text)
{
    static const char special[] = "\"\\\b\f\n\r\t";
    (void)putc_unlocked('"', out);
    for (; *text; text++) {
        bool is_plain = (unsigned char)*text >= ' ' && *text != '"' && *text != '\\';
        const char *known = is_plain ? NULL : strchr(special, *text);
        if (is_plain)
            (void)putc_unlocked(*text, out);
        else if (known)
            (void)fprintf(out, "\\%c", "\"\\bfnrt"[known - special]);
        else
            (void)fprintf(out, "\\u%04X", (unsigned)*text);
    }
    (void)putc_unlocked('"', out);
}

void sp_json_format_real(char text[SP_REAL_SIZE], double value, bool is_exact)
{
    for (int digits = 15; digits <= 17; digits++) {
        sp_format(text, SP_REAL_SIZE, "%.*g", digits, value);
        char *comma = strchr(text, ','); /* from the locale of a program that links us */
        if (comma)
            *comma = '.';
        double back;
        if (!is_exact || (sp_parse_real(text, &back) && back == value))
            return;
    }
}

/* A real keeps a point or an exponent, and its exponent has no plus sign or leading zero. */
static void print_real(FILE *out, double value, bool is_exact)
{
    char text[SP_REAL_SIZE];
    sp_json_format_real(text, value, is_exact);
    const char *exponent = strchr(text, 'e');
    if (exponent)
        (void)fprintf(out, "%.*se%ld", (int)(exponent - text), text,
                      strtol(exponent + 1, NULL, 10));
    else
        (void)fprintf(out, "%s%s", text, strchr(text, '.') ? "" : ".0");
}

static void new_line(FILE *out, bool has_comma, int depth)
{
    (void)fputs_unlocked(has_comma ? ",\n" : "\n", out);
    while (depth--)
        (void)fputs_unlocked("  ", out);
}

static void print_value(FILE *out, json_t *value, int depth, bool is_exact);

static void print_object(FILE *out, json_t *object, int depth, bool is_exact)
{
    size_t count = 0;
    (void)putc_unlocked('{', out);
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const char *key = json_object_iter_key(at);
        new_line(out, count++, depth + 1);
        print_text(out, key);
        (void)fputs_unlocked(": ", out);
        print_value(out, json_object_iter_value(at), depth + 1,
                    is_exact || strcmp(key, "scenario") == 0);
    }
    if (count)
        new_line(out, false, depth);
    (void)putc_unlocked('}', out);
}

static json_t *array_item(const sp_json_list *list, size_t index)
{
    return json_incref(json_array_get(list->items, index));
}

static void print_list(FILE *out, const sp_json_list *list, int depth, bool is_exact)
{
    (void)putc_unlocked('[', out);
    for (size_t i = 0; i < list->count && !ferror_unlocked(out); i++) {
        json_t *item = list->item(list, i);
        new_line(out, i, depth + 1);
        print_value(out, item, depth + 1, is_exact);
        json_decref(item);
    }
    if (list->count)
        new_line(out, false, depth);
    (void)putc_unlocked(']', out);
}

static void print_value(FILE *out, json_t *value, int depth, bool is_exact)
{
    sp_json_list list = {json_array_size(value), array_item, .items = value};
    if (json_is_object(value))
        print_object(out, value, depth, is_exact);
    else if (json_is_array(value) || is_streamed(value, &list))
        print_list(out, &list, depth, is_exact);
    else if (json_is_string(value))
        print_text(out, json_string_value(value));
    else if (json_is_real(value))
        print_real(out, json_real_value(value), is_exact);
    else if (json_is_integer(value))
        (void)fprintf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else
        (void)fputs(json_is_true(value) ? "true" : json_is_false(value) ? "false" : "null", out);
}

/* A text that lacks a part ends in words that are no JSON, so that no reader of a pipe takes it for
 * whole. */
static bool print_whole(FILE *out, json_t *value, bool is_exact)
{
    flockfile(out);
    if (value && !sp_memory_was_short())
        print_value(out, value, 0, is_exact);
    funlockfile(out);
    json_decref(value);
    bool is_whole = !sp_memory_take_shortage() && value;
    return fputs(is_whole ? "\n" : "\nout of memory\n", out) >= 0 && is_whole && !ferror(out);
}

bool sp_json_print(FILE *out, json_t *value)
{
    return print_whole(out, value, false);
}

static bool write_whole(const char *path, json_t *value, bool is_exact, sp_error *error)
{
    sp_output output;
    if (!sp_output_open(&output, path, error)) {
        json_decref(value);
        return false;
    }
    if (print_whole(output.stream, value, is_exact) || ferror(output.stream))
        return sp_output_commit(&output, error);
    sp_output_abandon(&output);
    return sp_fail(error, "%s: out of memory", path);
}

bool sp_json_write(const char *path, json_t *value, sp_error *error)
{
    return write_whole(path, value, false, error);
}

bool sp_json_write_exact(const char *path, json_t *value, sp_error *error)
{
    return write_whole(path, value, true, error);
}
