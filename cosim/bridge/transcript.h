/* What a design prints while it is simulated: $display, $warning and the like. */
#ifndef SP_COSIM_BRIDGE_TRANSCRIPT_H
#define SP_COSIM_BRIDGE_TRANSCRIPT_H

#include <stdio.h>

#include "switchproof/value.h"

enum { SP_PRINTED_LINE_BYTES = 400, SP_TRANSCRIPT_BYTES = 1 << 16 };

typedef enum {
    SP_PRINTED_TEXT,
    SP_PRINTED_WARNING,
    SP_PRINTED_ERROR,
    SP_PRINTED_KINDS
} sp_printed_kind;

/* A design is simulated several times, and mostly prints the same again. So a transcript holds one
 * simulation: the first that printed a line of the gravest kind. */
typedef struct {
    sp_texts harmless; /* a line that contains one of these is no error */
    uint64_t lines[SP_PRINTED_KINDS];
    char first[SP_PRINTED_KINDS][SP_PRINTED_LINE_BYTES];
    bool is_cut; /* `text` has only the first lines */
    char text[SP_TRANSCRIPT_BYTES];
} sp_transcript;

/* Reads the log of one simulation. What the design printed between its initial blocks and the end
 * of its first reset is left out, and so is a failed assertion, which is a finding. */
void sp_transcript_add(sp_transcript *transcript, FILE *log);

/* Copies the line of the log that says why the simulation ended, or "". If the process `died`,
 * that is the last error. Otherwise it is the first error, or else $finish. */
void sp_log_find_end(FILE *log, bool died, bool broke_assumption, char said[SP_PRINTED_LINE_BYTES]);

#endif
