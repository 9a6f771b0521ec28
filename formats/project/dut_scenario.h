/* A DUT file as a scenario: its switch, or its mesh of routers, under the file's `traffic`. */
#ifndef SP_FORMATS_PROJECT_DUT_SCENARIO_H
#define SP_FORMATS_PROJECT_DUT_SCENARIO_H

#include "switchproof/files.h"

/* The program gets no command, only the directory of the baselines. */
bool sp_dut_scenario_load(const char *path, sp_texts settings, sp_input_file *file,
                          sp_error *error);

#endif
