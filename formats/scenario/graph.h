/* The parts of the scenario and metrics formats that belong to a graph. */
#ifndef SP_FORMATS_SCENARIO_GRAPH_H
#define SP_FORMATS_SCENARIO_GRAPH_H

#include "formats/scenario/scenario.h"

extern const sp_key sp_graph_keys[];
extern const sp_key sp_graph_node_keys[];
extern const sp_key sp_delay_keys[];
extern const sp_key sp_graph_metrics_keys[];
extern const sp_key sp_node_metrics_keys[];

/* graph_node_keys.c. A delay is a number, or a map of sp_delay_keys. */
bool sp_read_delay(const sp_key_reader *in, const sp_node *node, const char *path, void *model);
json_t *sp_write_delay(const void *model);

#define SP_DELAY_KEY(type, member, text)                                             \
    {                                                                                \
#member, SP_KEY_CUSTOM, offsetof(type, member), text,                        \
            .members = sp_delay_keys, .read = sp_read_delay, .write = sp_write_delay \
    }

/* graph.c */
bool sp_read_graph_node(const sp_key_reader *in, const sp_node *node, const char *path,
                        void *config);
json_t *sp_write_graph_node(const void *config);
/* Stores the node's place as "FILE:LINE". */
bool sp_read_where(const sp_key_reader *in, const sp_node *node, const char **where);
/* Reads in the presets and trace files that a graph's nodes name. */
bool sp_graph_gather_files(sp_node *root, sp_arena **nodes, sp_error *error);

#endif
