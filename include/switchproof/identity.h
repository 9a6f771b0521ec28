/* Evidence counts only for the subject that it was gathered on. A report's record therefore lists
 * its subjects, each with a hash of all that it is made of, and a sign-off compares them with its
 * own. A subject is named by its file, without the folder or the extension. */
#ifndef SWITCHPROOF_IDENTITY_H
#define SWITCHPROOF_IDENTITY_H

#include "switchproof/cosim.h"
#include "switchproof/plan.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Lists a scenario, by its resolved settings, its seed and the files that it reads. `program` is
 * NULL, or has no command, unless another simulator runs it. */
void sp_identify_scenario(sp_verdicts *verdicts, const char *path, const sp_scenario *scenario,
                          const sp_program *program);

/* Lists a design, by the preprocessed sources, parameters and settings of each of its parameter
 * sets. With `dut` NULL, it lists our own RTL. */
void sp_identify_design(sp_verdicts *verdicts, const sp_dut *dut, const sp_cosim_options *options);

/* Adds the `report` that was loaded from `path` to `verdicts`. Its checks keep their outcomes only
 * if each of its subjects is one that `planned` lists. Otherwise they become not_run, and the check
 * signoff.included is inconclusive and says why. */
void sp_verdicts_include(sp_verdicts *verdicts, const sp_verdicts *planned,
                         const sp_verdicts *report, const char *path);

/* Keeps each baseline from being credited to a scenario of the plan that it does not match. It sets
 * `changes` in one that was made from that scenario's file, and renames one that only shares its
 * name. */
bool sp_golden_attribute(sp_golden *golden, const sp_plan_inputs *inputs, sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
