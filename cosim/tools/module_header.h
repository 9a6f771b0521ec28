/* The parameters and ports of a module, as the text that declares them. A wrapper repeats that
 * text, so that its nets have exactly the types of the module's ports. */
#ifndef SP_COSIM_TOOLS_MODULE_HEADER_H
#define SP_COSIM_TOOLS_MODULE_HEADER_H

#include "switchproof/dut.h"

typedef enum {
    SP_ITEM_PARAMETER,
    SP_ITEM_LOCALPARAM,
    SP_ITEM_INPUT,
    SP_ITEM_OUTPUT,
    SP_ITEM_INOUT,
    SP_ITEM_INTERFACE,
    SP_ITEM_OTHER /* an import, a typedef or a function, whose whole text is in `value` */
} sp_item_kind;

/* One declared name, as in `input TYPE NAME DIMENSIONS` or `parameter TYPE NAME = VALUE`. A part
 * that is absent is "". */
typedef struct {
    sp_item_kind kind;
    const char *type, *name, *dimensions, *value;
} sp_header_item;

typedef struct {
    sp_header_item *items; /* in the order of the source */
    size_t count;
    sp_arena *storage;
} sp_module_header;

/* Reads module `name` from preprocessed text. Its ports may be declared in the port list or in the
 * body. Free the header whether or not this succeeds. */
bool sp_module_header_read(const char *text, const char *name, sp_module_header *header,
                           sp_error *error);
void sp_module_header_free(sp_module_header *header);

/* The item whose name is the `length` bytes at `name`, or NULL. */
const sp_header_item *sp_module_header_find(const sp_module_header *header, const char *name,
                                            size_t length);

/* Lists the inputs of the modport that an interface port names, with a blank after each. The list
 * is empty if the port names no modport. */
void sp_modport_inputs(const char *text, const sp_header_item *port, char *names, size_t size);

#endif
