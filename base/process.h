/* Runs a program that is not trusted to end, or to stop printing. Any thread may call it. */
#ifndef SP_BASE_PROCESS_H
#define SP_BASE_PROCESS_H

#include "base/file.h"

enum { SP_MOST_OUTPUT_MB = 64 };

typedef enum { SP_EXITED, SP_CRASHED, SP_TIMED_OUT, SP_FLOODED } sp_process_fate;

typedef struct {
    sp_process_fate fate;
    int code;     /* the exit status, or the signal */
    char *output; /* with a NUL after it, for the caller to free */
    size_t size;
    char complaint[256]; /* the end of its standard error, on one line */
    double seconds;
} sp_process_end;

/* The absolute path of a program: beside `directory` if its name has a slash, or else in PATH. */
bool sp_process_find(const char *name, const char *directory, char path[SP_PATH_SIZE]);

/* `arguments` ends with NULL. It runs in `directory`, unless that is NULL, and in a process group
 * of its own, which is killed at the end. False only if it could not be started. */
bool sp_process_run(const char *const *arguments, const char *directory, double limit_seconds,
                    sp_process_end *end, sp_error *error);

#endif
