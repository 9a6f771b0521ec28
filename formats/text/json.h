/* Small helpers over Jansson. Those that make a value return NULL for an absent one. */
#ifndef SP_FORMATS_TEXT_JSON_H
#define SP_FORMATS_TEXT_JSON_H

#include <jansson.h>

#include "switchproof/metrics.h"
#include "switchproof/verdict.h"

json_t *sp_json_count(sp_count count);
/* JSON has no NaN or infinity: they become text, which no reader takes for a number. */
json_t *sp_json_real(sp_real real);
/* Bytes that are not UTF-8 become '?'. */
json_t *sp_json_text(const char *text);

/* Takes ownership of `value`, and puts it at a dotted path, making objects on the way. NULL is
 * ignored. */
void sp_json_put(json_t *object, const char *path, json_t *value);

/* Has Jansson use these, and notes each failure in base/memory.h. When the library is loaded, it
 * calls this with the functions that Jansson has then. */
void sp_json_watch_allocator(json_malloc_t allocate, json_free_t release);

/* A list whose items are made one at a time, as they are printed. */
typedef struct sp_json_list {
    size_t count;
    json_t *(*item)(const struct sp_json_list *list, size_t index);
    const void *items, *layout, *root; /* for `item`; they must last until the list is printed */
} sp_json_list;

/* Stands for the list in a tree. Only the functions below can print it. */
json_t *sp_json_streamed(sp_json_list list);

/* Gives 15 digits or, if `is_exact`, as many more as it takes to read the same double back. */
enum { SP_REAL_SIZE = 32 };
void sp_json_format_real(char text[SP_REAL_SIZE], double value, bool is_exact);

/* Both take ownership of `value`, and write it whole or not at all. They fail if memory ran out
 * while any JSON was built. "-" is standard output. The first writes exact numbers only under a key
 * called `scenario`. */
bool sp_json_write(const char *path, json_t *value, sp_error *error);
bool sp_json_write_exact(const char *path, json_t *value, sp_error *error);

/* The same into a stream. False if that fails, or memory runs out. */
bool sp_json_print(FILE *out, json_t *value);

json_t *sp_scenario_json(const sp_scenario *scenario);
/* In the next two, long lists are streamed. */
json_t *sp_scenario_json_streamed(const sp_scenario *scenario);
json_t *sp_metrics_json(const sp_metrics *metrics);
json_t *sp_verdicts_json(const sp_verdicts *verdicts);
/* Puts the metrics and the verdicts in one object. Either may be NULL. */
json_t *sp_results_json(const sp_metrics *metrics, const sp_verdicts *verdicts);

#endif
