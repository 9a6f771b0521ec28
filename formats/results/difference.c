/* Compares two records through their JSON, so that every key takes part without being listed. */
#include <stdlib.h>

#include "base/text.h"
#include "formats/scenario/scenario.h"

static void describe(const json_t *value, char *text, size_t size)
{
    char *dumped = value ? json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT) : NULL;
    sp_format(text, size, "%s", dumped ? dumped : "absent");
    free(dumped);
}

/* The values differ. Follows the first member or item in which they do, and adds it to the key. */
static bool descend(json_t **one, json_t **other, char *key, size_t size)
{
    if (json_is_array(*one) && json_is_array(*other)) {
        size_t i = 0;
        while (json_equal(json_array_get(*one, i), json_array_get(*other, i)))
            i++;
        sp_append(key, size, "[%zu]", i);
        *one = json_array_get(*one, i);
        *other = json_array_get(*other, i);
        return true;
    }
    json_t *sides[] = {*one, *other};
    for (size_t side = 0; side < 2 && json_is_object(*one) && json_is_object(*other); side++)
        for (void *at = json_object_iter(sides[side]); at;
             at = json_object_iter_next(sides[side], at)) {
            const char *name = json_object_iter_key(at);
            if (json_equal(json_object_get(*one, name), json_object_get(*other, name)))
                continue;
            sp_append(key, size, "%s%s", *key ? "." : "", name);
            *one = json_object_get(*one, name);
            *other = json_object_get(*other, name);
            return true;
        }
    return false;
}

bool sp_metrics_differ(const sp_metrics *first, const sp_metrics *second,
                       sp_metrics_difference *difference)
{
    json_t *records[] = {sp_keys_write(sp_metrics_keys, first, NULL),
                         sp_keys_write(sp_metrics_keys, second, NULL)};
    json_t *one = records[0];
    json_t *other = records[1];
    bool differ = !json_equal(one, other);
    *difference = (sp_metrics_difference){0};
    if (differ) {
        while (descend(&one, &other, difference->key, sizeof difference->key))
            continue;
        describe(one, difference->first, sizeof difference->first);
        describe(other, difference->second, sizeof difference->second);
    }
    json_decref(records[0]);
    json_decref(records[1]);
    return differ;
}
