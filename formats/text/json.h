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

/* Takes ownership of `value`, and writes it whole or not at all. "-" is standard output. */
bool sp_json_write(const char *path, json_t *value, sp_error *error);

/* The same into a stream. False if that fails, or memory runs out. */
bool sp_json_print(FILE *out, json_t *value);

json_t *sp_scenario_json(const sp_scenario *scenario);
json_t *sp_metrics_json(const sp_metrics *metrics);
json_t *sp_verdicts_json(const sp_verdicts *verdicts);
/* Puts the metrics and the verdicts in one object. Either may be NULL. */
json_t *sp_results_json(const sp_metrics *metrics, const sp_verdicts *verdicts);

#endif
