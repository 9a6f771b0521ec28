/* Judges a user's own targets, and applies waivers. docs/requirements.md has the rules. */
#ifndef SWITCHPROOF_TARGETS_H
#define SWITCHPROOF_TARGETS_H

#include "switchproof/dut.h"
#include "switchproof/validate.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Adds the verdict "expect.KEY" for each target of the record's scenario, and a caution if the run
 * dropped most of its packets and no target is about drops. Where a figure depends on chance and
 * the record has no interval for it, `subject` runs the scenario with four more seeds. It is NULL
 * for a record that cannot be repeated. Of the options, this uses `name` and `threads`. */
void sp_targets_judge(const sp_subject *subject, const sp_metrics *metrics,
                      const sp_validation *options, sp_verdicts *verdicts);

/* The same for the targets of a DUT file, from `verdicts`, which must be those of that design
 * alone. A target whose figure is not among them gets the outcome `if_absent`. */
void sp_targets_judge_design(const sp_dut *dut, sp_outcome if_absent, sp_verdicts *verdicts);

/* Marks as waived each verdict that a waiver matches and that has not passed. */
void sp_waivers_mark(sp_check_waivers waivers, sp_verdicts *verdicts);

/* The same, and then adds each waiver to the record with the number of verdicts that it waived. */
void sp_waivers_apply(sp_check_waivers waivers, sp_verdicts *verdicts);

/* The same for a DUT file, whose verdicts must be the only ones. It also names each waiver of
 * coverage that matched no point. */
void sp_waivers_apply_design(const sp_dut *dut, sp_verdicts *verdicts);

/* Whether an id is this one, or starts like a pattern that ends in `*`. */
bool sp_check_matches(const char *id, const char *pattern);

/* Whether the verdict is of the scenario or design with this name. A design is named by the stem
 * of its DUT file, or by its top module. */
bool sp_verdict_is_of(const sp_verdict *verdict, const char *name);

#ifdef __cplusplus
}
#endif

#endif
