#include "cosim/tools/verilate.h"

#include "cosim/bridge/systemc/bridge.h"
#include "cosim/tools/assertions.h"

#include <stdlib.h>
#include <string.h>

enum { NEWEST_TESTED = 5052, LINE_BYTES = 400, PLACES_BYTES = 1 << 16 };

static bool is_unsupported(const char *line)
{
    return strcasestr(line, "unsupported") || strstr(line, "TIMING") ||
           strstr(line, "Internal Error");
}

/* The line is "%Error-KIND: FILE:LINE:COLUMN: ...". */
static bool remove_assertion(const char *line, char *text, char *places)
{
    char file[LINE_BYTES];
    const char *name = line + strcspn(line, " ");
    name += strspn(name, " ");
    if (sp_starts_with(name, "Internal Error: "))
        name += strlen("Internal Error: ");
    if (sp_starts_with(name, SP_ASSUMPTION_PREFIX))
        name += strlen(SP_ASSUMPTION_PREFIX);
    size_t length = strcspn(name, ":");
    SP_PRINT(file, "%.*s", (int)length, name);
    return name[length] &&
           sp_assertions_remove_at(text, file, (uint32_t)strtoul(name + length + 1, NULL, 10),
                                   places, PLACES_BYTES);
}

/* The errors that follow a syntax error may be caused by it, so they wait for the next round. */
static bool remove_unread_assertions(const char *errors, char *text, char *places)
{
    bool removed = false;
    bool is_syntax = false;
    for (const char *at = strstr(errors, "%Error"); at && !is_syntax;
         at = strstr(at + 1, "\n%Error")) {
        char line[LINE_BYTES];
        at += *at == '\n';
        SP_PRINT(line, "%.*s", (int)strcspn(at, "\n"), at);
        is_syntax = strstr(line, "syntax error");
        if (is_syntax || is_unsupported(line))
            removed |= remove_assertion(line, text, places);
    }
    return removed;
}

static bool explain_failure(const sp_toolchain *tools, const sp_process *verilator, sp_error *error)
{
    const char *errors = verilator->diagnostics.text;
    char line[LINE_BYTES];
    if (sp_line_with(errors, "%Error-USER", line, sizeof line))
        return sp_fail(error, SP_DESIGN_REFUSES ": %s", line);
    if (!sp_line_with(errors, "%Error", line, sizeof line))
        sp_process_last_diagnostics(verilator, line, sizeof line);

    /* No Verilator reads a design that lacks a file, or a DUT file with a wrong name in it. */
    bool is_users = strstr(line, "Cannot find") || strstr(line, "not found") ||
                    (strstr(line, "sp_wrapper_key") && !is_unsupported(line));
    if (is_users || tools->verilator_release >= NEWEST_TESTED)
        return sp_fail(error, "Verilator cannot build the design: %s", line);
    return sp_fail(
        error,
        "Verilator cannot build the design: %s\nThis is Verilator %u.%03u. If the design "
        "is legal, a newer one may read it. " SP_NEWER_VERILATOR,
        line, tools->verilator_release / 1000, tools->verilator_release % 1000);
}

static bool run(sp_process *verilator, const char *text, sp_error *error)
{
    char *marked = sp_assumptions_mark(text, &(uint32_t){0});
    sp_process_free(verilator);
    bool ok = (marked || sp_fail(error, "out of memory")) &&
              sp_file_write_in(verilator->directory, "design.sv", marked, error) &&
              sp_process_run(verilator, error);
    free(marked);
    return ok;
}

bool sp_verilate(const sp_toolchain *tools, sp_process *verilator, const char *text,
                 sp_error *error)
{
    char *edited = strdup(text);
    char *places = calloc(1, PLACES_BYTES);
    bool ok =
        ((edited && places) || sp_fail(error, "out of memory")) && run(verilator, edited, error);
    while (ok && !verilator->succeeded &&
           remove_unread_assertions(verilator->diagnostics.text, edited, places))
        ok = run(verilator, edited, error);
    ok = ok && (verilator->succeeded || explain_failure(tools, verilator, error)) &&
         sp_file_write_in(verilator->directory, "unread.txt", places, error);
    free(edited);
    free(places);
    return ok;
}
