/* Writes a SystemVerilog module with flat ports around a user's top.
 *
 * A signal is an expression in the port number `n`, and in `v` for a virtual channel, such as
 * `flit[n].tail` or `s_tdest[n*DEST_W +: DEST_W]`. It may name the top's ports and parameters, and
 * whatever the `declare` lines declare. A bare name is a flat vector or an array with one field for
 * each port. An input may be inverted by a leading `~` or `!`, and an output may be any expression.
 * The compiler finds the widths. Every input bit of the top must be bound or tied exactly once. An
 * error is reported against the key and line of the DUT file. */
#ifndef SP_COSIM_TOOLS_WRAPPER_H
#define SP_COSIM_TOOLS_WRAPPER_H

#include "cosim/tools/design.h"
#include "switchproof/dut.h"

/* The wrapper's module name, and the start of the file name in each of its `line marks. */
#define SP_WRAPPER_NAME "sp_wrapper"

typedef struct sp_wrapper_signal {
    const char *name;       /* of the wrapper's port; begin it with sp_, to keep it apart */
    const char *key;        /* in the DUT file, such as dut.ingress.valid */
    const char *expression; /* NULL leaves the signal out */
    bool is_input;
    uint32_t ports; /* n counts to this; 1 for a single signal, such as the clock */
    /* v counts to this. It is set to 1 if the signal turns out to have one field for each port. */
    uint32_t channels;
    /* Of one field. Give 0 to accept any, and it is set to what the compiler found. The wrapper's
     * port is one vector, with the field of n and v at bit (n * channels + v) * width. */
    uint32_t width;
    /* For a one-bit input that may be high only while an output is, such as a yumi: that output, in
     * the same list. The wrapper ANDs the two. May be NULL. */
    const struct sp_wrapper_signal *gate;
} sp_wrapper_signal;

typedef struct {
    /* For its ties, and for the lines of its keys. What is tied may be an expression in n too, and
     * the value is a number, `ones`, or an expression. */
    const sp_dut *dut;
    sp_texts declare; /* lines such as typedefs and instances of interfaces: dut.declare */
    sp_wrapper_signal *signals;
    size_t signal_count;
    char *unread; /* gets the names of the outputs that no signal reads; may be NULL */
    size_t unread_size;
} sp_wrapper;

/* Changes `spec` from the user's design into the wrapped one, which is then built like any other:
 * the wrapper, a file in the cache, becomes its last source and its top. The parameters move into
 * the wrapper, so their values may be types or expressions. `spec->text` must be NULL. */
bool sp_wrapper_apply(const sp_toolchain *tools, const sp_wrapper *wrapper, sp_design_spec *spec,
                      sp_error *error);

/* Rewrites the error of a failed build of a wrapped design as "file:line: key: ...". The key is the
 * one whose text the compiler objects to, or else dut.sources. Returns false. */
bool sp_wrapper_blame(const sp_dut *dut, sp_error *error);

#endif
