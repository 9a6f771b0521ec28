/* The keys `expect` and `waivers`, which several kinds of file share. Neither has a writer, so
 * neither is part of a resolved scenario, of its hash or of a baseline. */
#ifndef SP_FORMATS_KEYS_EXPECTATIONS_H
#define SP_FORMATS_KEYS_EXPECTATIONS_H

#include "formats/keys/keys.h"
#include "switchproof/expectations.h"

#define SP_EXPECT_KEY(offset, reader)                                                          \
    {                                                                                          \
        "expect", SP_KEY_CUSTOM, offset,                                                       \
            "targets: {KEY: {at_most: X, at_least: Y}}; see requirements.md", .read = (reader) \
    }
#define SP_WAIVERS_KEY(offset)                                                                \
    {                                                                                         \
        "waivers", SP_KEY_CUSTOM, offset,                                                     \
            "checks that need not pass: [{check: ID, reason: TEXT}]", .read = sp_read_waivers \
    }

/* Each adds to the list that is already there. A limit replaces an earlier one on the same figure.
 * The first takes the keys of the metrics, and the second also the figures of a design. */
bool sp_read_targets(const sp_key_reader *in, const sp_node *node, const char *path, void *value);
bool sp_read_design_targets(const sp_key_reader *in, const sp_node *node, const char *path,
                            void *value);
bool sp_read_waivers(const sp_key_reader *in, const sp_node *node, const char *path, void *value);

/* Whether a PATH=VALUE setting is for `expect` or `waivers`. */
bool sp_setting_is_expectation(const char *setting);

/* figures.c: the figures that a target may name. */

/* A figure of a design's result: a fact, or else what a check measured. */
typedef struct {
    const char *key;
    const char *command; /* that gives it */
    const char *fact;    /* a `*` in it stands for the top module */
    const char *check;
    bool is_share; /* of the check's expected figure */
} sp_design_figure;

/* Both return NULL if there is no such figure. The second gives the row of a numeric key of the
 * metrics, such as "flows[2].slowdown". */
const sp_design_figure *sp_design_figure_named(const char *key);
const sp_key *sp_metrics_figure_named(const char *key);

/* The length of the item that a key starts with, such as "switches[2]" or "nodes.sink", or 0. */
int sp_item_length(const char *key);

void sp_nearest_figure(const char *key, bool of_design, char nearest[SP_KEY_PATH_SIZE]);

#endif
