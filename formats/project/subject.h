/* The file of an external subject: a `scenario`, and the `subject` that is to run it. */
#ifndef SP_FORMATS_PROJECT_SUBJECT_H
#define SP_FORMATS_PROJECT_SUBJECT_H

#include "formats/scenario/scenario.h"
#include "switchproof/files.h"

#define SP_SCENARIO_MARK "{scenario}"

extern const sp_key sp_subject_file_keys[];

/* Settings may name the keys of `subject`, or those of the scenario. */
bool sp_subject_file_read(sp_node *root, sp_texts settings, sp_arena **nodes, sp_input_file *file,
                          sp_error *error);

bool sp_program_names_scenario(const sp_program *program);

/* Whether a config that we wrote for BookSim agrees with an argument of the form KEY=VALUE. */
bool sp_booksim_config_has(const char *config, const char *setting);

#endif
