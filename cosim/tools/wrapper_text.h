/* What the files behind wrapper.h share. */
#ifndef SP_COSIM_TOOLS_WRAPPER_TEXT_H
#define SP_COSIM_TOOLS_WRAPPER_TEXT_H

#include "cosim/tools/module_header.h"
#include "cosim/tools/tokens.h"
#include "cosim/tools/wrapper.h"

enum { SP_EXPRESSION_BYTES = 1024, SP_WRAPPER_KEY_BYTES = 256 };

/* A signal or a tie, with a bare name already turned into an expression in n. */
typedef struct {
    sp_wrapper_signal signal; /* a tie has no name */
    char key[SP_WRAPPER_KEY_BYTES];
    char expression[SP_EXPRESSION_BYTES];
    char value[SP_EXPRESSION_BYTES]; /* of a tie */
    bool is_inverted, is_bare;
} sp_wrapper_wire;

typedef struct {
    const sp_toolchain *tools;
    const sp_wrapper *request;
    const sp_design_spec *spec; /* of the user's design */
    char *text;                 /* its preprocessed sources */
    sp_module_header header;
    sp_pins pins; /* of the probe */
    sp_wrapper_wire *wires;
    size_t wire_count;
} sp_wrapping;

typedef enum {
    /* Has the top's ports as its own, and for wire k an output sp_width_k as wide as one field. */
    SP_WRAPPER_PROBE,
    /* Has an output sp_gap_i if item i of the header is an input. It is one bit wide if all of the
     * input is driven, and otherwise two more than the number of the lowest undriven bit. */
    SP_WRAPPER_GAPS,
    SP_WRAPPER_WHOLE
} sp_wrapper_form;

/* Gives the user's design with that form of the wrapper as its top. */
bool sp_wrapper_write(const sp_wrapping *self, sp_wrapper_form form, sp_design_spec *spec,
                      sp_error *error);

/* The next identifier at or after `*token` that is no member's name. Returns false at the end. */
bool sp_expression_next_name(sp_token *token);
bool sp_expression_mentions(const char *expression, const char *name);

/* The first port of the top that the expression names, or NULL. */
const sp_header_item *sp_expression_port(const sp_module_header *header, const char *expression);

/* Checks the directions, and that each input bit has exactly one driver. */
bool sp_wrapper_check_directions(const sp_wrapping *self, sp_error *error);
bool sp_wrapper_check_drivers(const sp_wrapping *self, sp_error *error);

#endif
