/* The parts of the scenario format that other formats embed. */
#ifndef SP_FORMATS_SCENARIO_SCENARIO_H
#define SP_FORMATS_SCENARIO_SCENARIO_H

#include "formats/keys/keys.h"
#include "switchproof/scenario.h"

extern const sp_key sp_scenario_keys[];
extern const sp_key sp_switch_keys[];
extern const sp_key sp_mesh_keys[];
extern const sp_key sp_design_keys[];
extern const sp_key sp_traffic_keys[];
extern const sp_key sp_metrics_keys[];

/* Applies PATH=VALUE settings to a scenario's map. */
bool sp_scenario_apply(sp_node *root, sp_texts settings, sp_arena **nodes, sp_error *error);
bool sp_setting_is_scenario_key(const char *setting);
/* Whether two paths or short names mean the same key, or one holds the other. */
bool sp_settings_overlap(const char *first, const char *second);

/* Reads a scenario's map, with the files that it names. `path` is the map's own, or "". It may
 * change the nodes. On failure the scenario has nothing to free. */
bool sp_scenario_read(sp_node *root, const char *path, bool must_run, sp_arena **nodes,
                      sp_scenario *scenario, sp_error *error);

/* Reads the file that `key` names into the list `target`, as if it had been written in the map.
 * `prefix` is the map's own path. */
bool sp_inline_file(sp_node *map, const char *prefix, const char *key, const sp_key *target,
                    bool needs_header, sp_arena **nodes, sp_error *error);

/* Fills in the router, buffers and clock that a mesh's file leaves out, so that it can be run. */
void sp_mesh_complete(const sp_node *node, sp_mesh_config *mesh);
/* Sets the defaults that depend on the topology. `node` may be NULL. */
void sp_mesh_infer(const sp_node *node, sp_mesh_config *mesh);

/* Adds to the scenario's `files` each one that a node at or below `root` was read from. */
bool sp_scenario_note_files(const sp_node *root, sp_arena **arena, sp_scenario *scenario,
                            sp_error *error);

/* Fills in `warnings`. */
bool sp_scenario_warn(const sp_node *root, sp_scenario *scenario);

/* Sets the members of a switch that depend on which keys are present. */
void sp_switch_infer(const sp_node *node, sp_switch_config *config);

/* Adds the keys of its preset_id that a switch's map lacks. */
bool sp_preset_apply(sp_node *config, sp_arena **nodes, sp_error *error);

/* Made from configs/presets when the program is built; each list ends with NULL. */
extern const char *const sp_preset_names[];
extern const char *const sp_preset_texts[];

#endif
