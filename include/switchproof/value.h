/* The small value types that scenarios and metrics are made of. */
#ifndef SWITCHPROOF_VALUE_H
#define SWITCHPROOF_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Numbers that may be absent. Zeroed memory is absent, so absent is never mistaken for 0. */
typedef struct {
    bool known;
    double value;
} sp_real;

typedef struct {
    bool known;
    uint64_t value;
} sp_count;

static inline sp_real sp_real_of(double value)
{
    sp_real real = {true, value};
    return real;
}

static inline sp_count sp_count_of(uint64_t value)
{
    sp_count count = {true, value};
    return count;
}

/* A read-only array. Whoever made the record that holds it owns the items. */
#define SP_LIST(type)      \
    struct {               \
        const type *items; \
        size_t count;      \
    }

typedef SP_LIST(double) sp_reals;
typedef SP_LIST(uint32_t) sp_integers;
typedef SP_LIST(char *) sp_texts;

/* Memory that is freed in one go. NULL is an empty arena. */
typedef struct sp_arena sp_arena;

/* Returns zeroed memory for `count` items, or NULL if memory has run out. */
void *sp_arena_take(sp_arena **arena, size_t count, size_t size);
char *sp_arena_text(sp_arena **arena, const char *text);
void sp_arena_free(sp_arena **arena);

#ifdef __cplusplus
}
#endif

#endif
