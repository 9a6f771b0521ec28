/* Lets plain Verilog use names that SystemVerilog reserves, such as `priority` or `bit`. */
#ifndef SP_COSIM_TOOLS_RESERVED_NAMES_H
#define SP_COSIM_TOOLS_RESERVED_NAMES_H

#include "cosim/tools/tokens.h"

/* Whether the token is a keyword of Verilog-2005, and whether it is one that SystemVerilog added.
 */
bool sp_is_verilog_keyword(sp_token token);
bool sp_is_added_keyword(sp_token token);

/* Many .v files hold SystemVerilog, so the extension alone decides nothing. A reserved word is
 * taken for a name throughout a .v file, and the headers that it includes, if they use it somewhere
 * as only a name can be used. It is then written as an escaped identifier, which every tool reads.
 * Takes the preprocessed text and returns another. NULL if memory runs out. */
char *sp_reserved_names_escape(char *text);

#endif
