/* A call of an RTL tool, through base/process.h, and the files in its working directory. */
#ifndef SP_COSIM_TOOLS_TOOL_H
#define SP_COSIM_TOOLS_TOOL_H

#include "base/words.h"

#include <stdio.h>
#include <switchproof/error.h>

typedef struct sp_tool {
    sp_words arguments;     /* the first is the program: a path, or a name looked up in PATH */
    const char *package;    /* the Debian package that provides it, for the error message */
    const char *directory;  /* where it runs; NULL for here */
    bool bare_environment;  /* Verilator expands $NAME in file names, so it is told no names */
    uint32_t limit_seconds; /* of processor time; 0 for none */

    /* Set by a run that returned true. The texts are freed by sp_tool_free. */
    bool succeeded;
    bool timed_out;
    char *output;
    char *diagnostics;
} sp_tool;

/* Runs the tool to its end. False only if it could not be run: see `succeeded` for the rest. A
 * missing one is an error that names its package. */
bool sp_tool_run(sp_tool *tool, sp_error *error);

/* The same, but a failure of the tool is an error too, which quotes its first complaint. */
bool sp_tool_require(sp_tool *tool, const char *doing, sp_error *error);

/* The same, for the first line that it prints. There is nothing to free. */
bool sp_tool_ask(sp_tool *tool, char *answer, size_t size, sp_error *error);

void sp_tool_free(sp_tool *tool);

/* Copies the first line of `text` that contains `needle`. False, with "", if there is none. */
bool sp_line_with(const char *text, const char *needle, char *line, size_t size);

/* The whole of a file as a string that the caller frees, or NULL. */
char *sp_file_read_in(const char *directory, const char *name);

/* Writes a string to a file in a working directory. */
bool sp_file_write_in(const char *directory, const char *name, const char *text, sp_error *error);

#endif
