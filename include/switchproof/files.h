/* Reads and writes scenarios and metrics. Files are YAML or JSON. An error gives the file, the
 * line, the key and what was expected. */
#ifndef SWITCHPROOF_FILES_H
#define SWITCHPROOF_FILES_H

#include "switchproof/program.h"
#include "switchproof/verdict.h"

#ifdef __cplusplus
extern "C" {
#endif

/* `settings` are applied in order over the file. Each is PATH=VALUE, where PATH is dotted, as in
 * traffic.flows[0].bytes, or a short name such as load, and VALUE is YAML. */
bool sp_scenario_load(const char *path, sp_texts settings, sp_scenario *scenario, sp_error *error);

/* The same from text. Messages call it `name`, and paths in it are relative to that name. */
bool sp_scenario_parse(const char *text, const char *name, sp_texts settings, sp_scenario *scenario,
                       sp_error *error);

/* Settings may name the record's own keys, or those of its scenario. */
bool sp_metrics_load(const char *path, sp_texts settings, sp_metrics *metrics, sp_error *error);

/* A file that holds a scenario, a metrics record or an external subject. An external subject is a
 * scenario with a program, which then has a command and borrows from the scenario. Free both the
 * scenario and the metrics. */
typedef struct {
    bool is_scenario;
    sp_scenario scenario;
    sp_metrics metrics;
    sp_program program;
} sp_input_file;

bool sp_input_file_load(const char *path, sp_texts settings, sp_input_file *file, sp_error *error);

/* The same, but the file must be a scenario or an external subject. */
bool sp_runnable_file_load(const char *path, sp_texts settings, sp_input_file *file,
                           sp_error *error);

/* As JSON, with every default filled in. "-" is standard output. */
bool sp_scenario_write(const char *path, const sp_scenario *scenario, sp_error *error);

/* Writes one JSON object, whole or not at all: the record with its resolved scenario, and the
 * verdicts. Either may be NULL. "-" is standard output. */
bool sp_json_write_results(const char *path, const sp_metrics *metrics, const sp_verdicts *verdicts,
                           sp_error *error);

/* Adds the checks of a report.json, what it did not check, and its facts on mutants and sources. If
 * that report did not pass, `verdicts` cannot pass either. */
bool sp_verdicts_load(const char *path, sp_verdicts *verdicts, sp_error *error);

/* What a file looks like, by its keys or else its name: "scenario", "subject", "metrics", "dut",
 * "plan", "baseline", "report", "topology", "preset", "table", "rtl", "replay", "peer",
 * "stream_dut" for a DUT file that can carry traffic, or NULL. */
const char *sp_file_kind(const char *path);

/* The JSON Schema (draft 7) of a kind of file, by one of these names, which end with NULL. */
extern const char *const sp_schema_names[];
bool sp_schema_write(const char *path, const char *name, sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
