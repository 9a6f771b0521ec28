/* The `parameter_sets` of a DUT file. Each set is a map of keys that override the file's own. */
#ifndef SP_FORMATS_PROJECT_PARAMETER_SETS_H
#define SP_FORMATS_PROJECT_PARAMETER_SETS_H

#include "formats/text/document.h"
#include "switchproof/dut.h"

enum { SP_MOST_PARAMETER_SETS = 64 };

/* Counts the file's sets, which is 0 if it has no such key. `chosen` is the number, from 1, of the
 * set that the key `parameter_set` names, or 0 for all. */
bool sp_parameter_sets_count(const sp_node *root, uint32_t *count, uint32_t *chosen,
                             sp_error *error);

/* Merges the set of this number into the tree, and gives the DUT its number and name. */
bool sp_parameter_set_apply(sp_node *root, uint32_t number, sp_dut *dut, sp_arena **nodes,
                            sp_error *error);

#endif
