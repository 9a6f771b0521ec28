/* An and-inverter graph with registers: the form in which designs, monitors and assumptions are
 * joined, simulated and given to the model checker. One step of the graph is one clock cycle. */
#ifndef SP_COSIM_FORMAL_AIG_H
#define SP_COSIM_FORMAL_AIG_H

#include "base/text.h"
#include "switchproof/value.h"

/* Twice the number of a node, plus 1 if its value is inverted. */
typedef uint32_t sp_literal;

enum { SP_NEVER = 0, SP_ALWAYS = 1 };

typedef enum { SP_AIG_CONSTANT, SP_AIG_INPUT, SP_AIG_REGISTER, SP_AIG_AND } sp_aig_kind;

typedef struct {
    sp_aig_kind kind;
    /* The operands of an AND, which are earlier nodes. A register's next value is in `left`. An
     * input has its number among the inputs there. */
    sp_literal left, right;
} sp_aig_node;

/* Start from {0}. If memory runs out, or a name is asked for that is not defined, the graph is
 * `broken`, and no question about it is answered. */
typedef struct {
    sp_aig_node *nodes;
    uint32_t count, inputs;
    void *names;
    sp_arena *storage;
    bool broken;
} sp_aig;

void sp_aig_free(sp_aig *aig);

static inline sp_literal sp_not(sp_literal literal)
{
    return literal ^ 1;
}

sp_literal sp_aig_input(sp_aig *aig);
sp_literal sp_aig_and(sp_aig *aig, sp_literal left, sp_literal right);
sp_literal sp_aig_or(sp_aig *aig, sp_literal left, sp_literal right);
sp_literal sp_aig_xor(sp_aig *aig, sp_literal left, sp_literal right);

/* Every register starts from 0. */
sp_literal sp_aig_register(sp_aig *aig);
void sp_aig_set_next(sp_aig *aig, sp_literal reg, sp_literal next);

/* The value that `literal` had so many cycles ago, or 0 if that was before the first cycle. */
sp_literal sp_aig_past(sp_aig *aig, sp_literal literal, uint32_t cycles);

/* Whether `literal` has been 1 in every cycle up to and including this one. */
sp_literal sp_aig_so_far(sp_aig *aig, sp_literal literal);

/* Names connect the netlists of one graph. A later definition replaces an earlier one. */
void sp_aig_define(sp_aig *aig, sp_literal literal, const char *format, ...) SP_PRINTF(3);
bool sp_aig_find(const sp_aig *aig, sp_literal *literal, const char *format, ...) SP_PRINTF(3);
sp_literal sp_aig_get(sp_aig *aig, const char *format, ...) SP_PRINTF(2);

/* Writes the graph in the binary AIGER format, with `output` as its only output. */
bool sp_aig_write(const sp_aig *aig, sp_literal output, const char *path, sp_error *error);

/* A flattened module, as Yosys wrote it in the ASCII AIGER format. */
typedef struct {
    char *text;
    /* The module has latches, falling edges or derived clocks, so a step of the netlist is half a
     * cycle, and its input clk_i is the clock's level. */
    bool half_cycles;
} sp_netlist;

/* Adds a copy of the netlist to the graph. Bit B of its input NAME is driven by what is defined as
 * `in`NAME[B], which becomes a new free input if nothing is. Its outputs are defined likewise under
 * `out`, with their values just before the clock rises. An X is a free value in every cycle, and so
 * is the first value of a register that declares none; with `zero_unknowns` both are 0. Registers
 * of the same name under the same `in` start from the same value. */
bool sp_aig_add_netlist(sp_aig *aig, const sp_netlist *netlist, const char *in, const char *out,
                        bool zero_unknowns, sp_error *error);

#endif
