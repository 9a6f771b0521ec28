/* Runs other programs. Arguments go as a list, never through a shell. Any thread may call it. */
#ifndef SP_BASE_PROCESS_H
#define SP_BASE_PROCESS_H

#include "base/file.h"

/* Of standard output: from a stranger, and from any other program. */
enum { SP_MOST_OUTPUT_MB = 64, SP_MOST_TOOL_OUTPUT_MB = 1024 };

typedef struct {
    const char *const *arguments;   /* they end with NULL */
    const char *directory;          /* where it runs; NULL for here */
    const char *const *environment; /* NULL for ours */
    double wall_seconds;            /* 0 for no limit */
    uint32_t processor_seconds;     /* 0 for no limit */
    /* It is not trusted to end its own children, so it gets a process group, which is killed at the
     * end. Any other program stays in ours, where Ctrl-C reaches its children too. */
    bool is_stranger;
} sp_process;

typedef enum { SP_EXITED, SP_CRASHED, SP_TIMED_OUT, SP_FLOODED } sp_process_fate;

typedef struct {
    char *text; /* with a NUL after it */
    size_t size;
} sp_printed;

typedef struct {
    sp_process_fate fate;
    int code; /* the exit status, or the signal */
    sp_printed output;
    sp_printed diagnostics; /* its standard error; past SP_MOST_OUTPUT_MB, the latest of it */
    double seconds;
} sp_process_end;

/* The absolute path of a program: beside `directory` if its name has a slash, or else in PATH. */
bool sp_process_find(const char *name, const char *directory, char path[SP_PATH_SIZE]);

/* Runs it to its end. False only if it could not be started. Free `end` in either case. */
bool sp_process_run(const sp_process *process, sp_process_end *end, sp_error *error);
void sp_process_end_free(sp_process_end *end);

/* The end of its standard error, as one printable line. */
void sp_process_complaint(const sp_process_end *end, char *line, size_t size);

#endif
