/* Mutants of preprocessed Verilog. Each makes one change in a condition, a port connection or the
 * right-hand side of an assignment: it replaces an operator, a constant or the whole expression.
 * Declarations, parameters, loop headers and indices are left alone, because most changes there do
 * not build. */
#ifndef SP_COSIM_MUTANTS_H
#define SP_COSIM_MUTANTS_H

#include "cosim/tools/ports.h"

typedef struct {
    size_t start, end; /* of the text that changes */
    /* The text is replaced with `before`. If `after` is set, it is kept instead, between the
     * two. */
    const char *before, *after;
    char file[SP_NAME_BYTES];
    uint32_t line;
} sp_mutant;

typedef struct {
    sp_mutant *items; /* the caller frees them */
    size_t count;
} sp_mutants;

/* Returns false if memory runs out. */
bool sp_mutants_list(const char *text, sp_mutants *mutants);

/* The mutated text, for the caller to free, or NULL. */
char *sp_mutant_apply(const char *text, const sp_mutant *mutant);

/* "file:line: `old` becomes `new` in: the source line". */
void sp_mutant_describe(const char *text, const sp_mutant *mutant, char *out, size_t size);

#endif
