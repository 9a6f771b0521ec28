/* Reads the files of htsim, of HPCC's ns-3 and of perftest. docs/import.md says what becomes of
 * each setting. Each of `inputs` is either a file, whose kind is detected from its contents, or one
 * of the tool's own settings as KEY=VALUE. `settings` are applied to the resulting scenario, whose
 * warnings name all that was not honoured. */
#ifndef SWITCHPROOF_IMPORT_H
#define SWITCHPROOF_IMPORT_H

#include "switchproof/metrics.h"

#ifdef __cplusplus
extern "C" {
#endif

bool sp_htsim_import(sp_texts inputs, sp_texts settings, sp_scenario *scenario, sp_error *error);
bool sp_hpcc_import(sp_texts inputs, sp_texts settings, sp_scenario *scenario, sp_error *error);

/* Read the results of Noxim, and gem5's stats.txt of a run of Garnet's synthetic traffic, as a
 * metrics record with that simulator's conventions. docs/subjects.md lists their settings. */
bool sp_noxim_import(sp_texts inputs, sp_texts settings, sp_metrics *metrics, sp_error *error);
bool sp_garnet_import(sp_texts inputs, sp_texts settings, sp_metrics *metrics, sp_error *error);

/* One row of perftest's results. The record's scenario sends the same messages in the model, and
 * its completion_ns is the time that the hardware took for them. */
typedef struct {
    const char *name;   /* such as send_lat_2 */
    const char *source; /* the test, the device and the file, in words */
    bool is_bandwidth;
    double value; /* Gb/s of payload, or the mean one-way time in ns */
    sp_metrics metrics;
} sp_measurement;

typedef struct {
    sp_measurement *items;
    size_t count;
    sp_arena *storage;
} sp_measurements;

/* One of the inputs may be a scenario, whose fabric is the one that was measured. */
bool sp_perftest_import(sp_texts inputs, sp_texts settings, sp_measurements *measurements,
                        sp_error *error);
void sp_measurements_free(sp_measurements *measurements);

/* The model's figure for `value`, from a run of the measurement's scenario. It is absent if the run
 * did not finish. */
sp_real sp_measurement_modelled(const sp_measurement *measurement, const sp_metrics *run);

/* Writes it as `directory`/published/NAME.json. `tolerance` is a share of the time. */
bool sp_measurement_keep(const sp_measurement *measurement, double tolerance, const char *directory,
                         sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
