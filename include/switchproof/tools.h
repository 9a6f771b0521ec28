/* The programs and libraries that some commands call on, and whether this machine has them. */
#ifndef SWITCHPROOF_TOOLS_H
#define SWITCHPROOF_TOOLS_H

#include <stddef.h>

#include "switchproof/error.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const char *name;
    const char *package;  /* Debian's */
    const char *commands; /* the commands that need it, separated by spaces */
    const char *purpose;
    bool is_found;
    char detail[256]; /* its version, or why it cannot be used */
} sp_tool_state;

/* Tries one tool. False once `index` is past the last. */
bool sp_tool_probe(size_t index, sp_tool_state *state);

/* Describes a trial of the tools together: the simulation or the proof of a tiny design, which must
 * pass, and must fail once it has a fault. If `runs`, the trial is made, and `is_found` says
 * whether it worked. That takes seconds. False once `index` is past the last. */
bool sp_tool_trial(size_t index, bool runs, sp_tool_state *state);

/* What was found, as JSON. "-" is standard output. */
bool sp_tools_write_json(const char *path, const sp_tool_state *states, size_t count,
                         sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
