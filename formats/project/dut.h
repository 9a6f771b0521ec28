/* The table behind sp_dut_load, which the manual is also made from. */
#ifndef SP_FORMATS_PROJECT_DUT_H
#define SP_FORMATS_PROJECT_DUT_H

#include "formats/keys/keys.h"
#include "switchproof/dut.h"

extern const sp_key sp_dut_keys[], sp_dut_stream_keys[];

static inline bool sp_dut_is_stream(const sp_dut *dut)
{
    return dut->kind == SP_DUT_STREAM_SWITCH || dut->kind == SP_DUT_ROUTER;
}

/* The tree of the file with one of its parameter sets merged in, or none if `set` is 0. */
sp_node *sp_dut_load_tree(sp_dut *dut, const char *path, sp_texts settings, uint32_t set,
                          sp_arena **nodes, sp_error *error);

/* Checks the keys of a stream switch or router, and refuses them for any other kind. */
bool sp_dut_check_stream(const sp_node *root, sp_dut *dut, sp_error *error);

static inline bool sp_reference_iterates(sp_reference_algorithm algorithm)
{
    return algorithm == SP_REFERENCE_ISLIP || algorithm == SP_REFERENCE_RRM ||
           algorithm == SP_REFERENCE_INPUT_FIRST;
}

static inline bool sp_reference_is_weighted(sp_reference_algorithm algorithm)
{
    return algorithm == SP_REFERENCE_WEIGHTED_ROUND_ROBIN ||
           algorithm == SP_REFERENCE_DEFICIT_ROUND_ROBIN;
}

static inline bool sp_dut_has_weights(const sp_dut *dut)
{
    return dut->weights.values.count || dut->weights.port;
}

static inline bool sp_reference_has_pointers(sp_reference_algorithm algorithm)
{
    return algorithm == SP_REFERENCE_ISLIP || algorithm == SP_REFERENCE_RRM ||
           algorithm == SP_REFERENCE_ROUND_ROBIN;
}

/* Checks that the keys of an arbiter, which have been read into `dut`, agree with each other. */
bool sp_dut_check_arbiter(const sp_node *root, sp_dut *dut, sp_error *error);

/* If `condition` holds, the first requires the key and the second refuses it. */
bool sp_dut_need(const sp_node *root, bool condition, const char *key, const char *why,
                 sp_error *error);
bool sp_dut_forbid(const sp_node *root, bool condition, const char *key, const char *why,
                   sp_error *error);

/* Whether it is a plain Verilog name, and so safe in generated code and on a command line. */
bool sp_is_identifier(const char *name);

/* A map of plain names and values, into sp_dut_pairs. */
bool sp_read_pairs(const sp_key_reader *in, const sp_node *node, const char *path, void *value);

#endif
