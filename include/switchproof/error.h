/* Errors and warnings. The library neither prints nor exits: a call that can fail returns false
 * or NULL and leaves a sentence in the caller's sp_error. */
#ifndef SWITCHPROOF_ERROR_H
#define SWITCHPROOF_ERROR_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SP_PRINTF(format_index) __attribute__((format(printf, format_index, format_index + 1)))

enum { SP_MESSAGE_SIZE = 2048 };

typedef struct {
    char message[SP_MESSAGE_SIZE];
} sp_error;

/* Both accept a NULL error, and cut a message that is too long. */
void sp_error_set(sp_error *error, const char *format, ...) SP_PRINTF(2);
void sp_error_prefix(sp_error *error, const char *format, ...) SP_PRINTF(2);

static inline bool sp_failed(void)
{
    return false;
}

/* Sets the message and yields false, for `return sp_fail(error, ...)`. */
#define sp_fail(error, ...) (sp_error_set(error, __VA_ARGS__), sp_failed())

#ifdef __cplusplus
}
#endif

#endif
