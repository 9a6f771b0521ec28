/* Cuts preprocessed Verilog into tokens, following its `line marks. */
#ifndef SP_COSIM_TOOLS_TOKENS_H
#define SP_COSIM_TOOLS_TOKENS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *text; /* not ended by a NUL; a length of 0 is the end of the source */
    size_t length;
    const char *file; /* ended by a quote */
    uint32_t line;
} sp_token;

sp_token sp_token_first(const char *source);
sp_token sp_token_next(sp_token token);

/* Whether the token is one of the blank-separated words. */
bool sp_token_in(sp_token token, const char *words);

/* Whether the token is an identifier or a keyword. */
bool sp_token_is_name(sp_token token);

/* The token that closes `open`, or the end of the source. Both lists are blank-separated words, and
 * pairs of them nest. */
sp_token sp_token_closing(sp_token open, const char *openers, const char *closers);

/* The label of a token such as `end`, if ": name" follows it, and otherwise the token itself. */
sp_token sp_token_with_label(sp_token token);

#endif
