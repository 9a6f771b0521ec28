/* Runs other programs, from any thread. Arguments go as a list, never through a shell. */
#ifndef SP_BASE_PROCESS_H
#define SP_BASE_PROCESS_H

#include <sys/types.h>

#include "base/file.h"
#include "base/words.h"

/* The most standard output that is accepted from an untrusted program, and from any other. */
enum { SP_MOST_OUTPUT_MB = 64, SP_MOST_TOOL_OUTPUT_MB = 1024 };

typedef enum { SP_EXITED, SP_CRASHED, SP_TIMED_OUT, SP_PRINTED_TOO_MUCH } sp_process_end;

typedef struct {
    char *text; /* followed by a NUL */
    size_t size;
} sp_printed;

typedef struct {
    /* The program and its arguments. Give a list that ends with NULL in `argv`, or leave that NULL
     * and add them to `arguments`. */
    const char *const *argv;
    sp_words arguments;
    const char *package;       /* the Debian package to suggest if it is missing; may be NULL */
    const char *directory;     /* where it runs; NULL for the current directory */
    const char *only_variable; /* if set, it inherits this environment variable and no other */
    const char *const *added_variables; /* NAME=VALUE texts beside that one, ended by NULL */
    double wall_seconds;                /* 0 for no limit */
    uint32_t processor_seconds;         /* 0 for no limit */
    /* An untrusted program may leave children behind, so it gets its own process group, which is
     * killed at the end. Any other stays in our group, where Ctrl-C reaches its children too. */
    bool is_untrusted;

    /* A run sets the rest. */
    bool succeeded; /* it exited with status 0 */
    sp_process_end end;
    int code; /* the exit status, or the signal that ended it */
    sp_printed output;
    sp_printed diagnostics; /* its standard error; older text is dropped at SP_MOST_OUTPUT_MB */
    double seconds;
} sp_process;

/* Finds a program's absolute path. A name with a slash is relative to `directory`, and any other
 * is looked up in PATH. */
bool sp_process_find(const char *name, const char *directory, char path[SP_PATH_SIZE]);

/* Runs the program to its end. Returns false only if it could not be started. Call
 * sp_process_free in either case. */
bool sp_process_run(sp_process *process, sp_error *error);

/* Also fails if the program does. The error is `doing`, followed by the program's first error. */
bool sp_process_require(sp_process *process, const char *doing, sp_error *error);

/* Requires the program to succeed, and copies its first line of output. Nothing is left to free. */
bool sp_process_first_line(sp_process *process, char *line, size_t size, sp_error *error);

void sp_process_free(sp_process *process);

/* Copies the end of the program's standard error, as one printable line. */
void sp_process_last_diagnostics(const sp_process *process, char *line, size_t size);

/* The rest is for callers that run their own code in a child. */

/* Forks a child that dies with the calling thread and leaves no core file. */
pid_t sp_fork(void);

/* Sends standard output and error to these descriptors, and makes standard input empty. */
bool sp_redirect_streams(int output, int diagnostics);

/* Neither waits for the child nor reaps it. */
bool sp_child_has_ended(pid_t child);

/* Waits for the child, and returns its status as waitpid gives it. */
int sp_child_reap(pid_t child);

#endif
