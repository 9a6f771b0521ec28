/* The table behind sp_dut_load, which the manual is also made from. */
#ifndef SP_FORMATS_PROJECT_DUT_H
#define SP_FORMATS_PROJECT_DUT_H

#include "formats/keys/keys.h"
#include "switchproof/dut.h"

extern const sp_key sp_dut_keys[];

static inline bool sp_reference_iterates(sp_reference_algorithm algorithm)
{
    return algorithm == SP_REFERENCE_ISLIP || algorithm == SP_REFERENCE_RRM;
}

static inline bool sp_reference_has_pointers(sp_reference_algorithm algorithm)
{
    return sp_reference_iterates(algorithm) || algorithm == SP_REFERENCE_ROUND_ROBIN;
}

/* Whether it is a plain Verilog name, and so safe in generated code and on a command line. */
bool sp_is_identifier(const char *name);

/* A map of plain names and values, into sp_dut_pairs. */
bool sp_read_pairs(const sp_key_reader *in, const sp_node *node, const char *path, void *value);

#endif
