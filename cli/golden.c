#include "switchproof/golden.h"

#include <string.h>

#include "base/file.h"
#include "cli/cli.h"
#include "switchproof/files.h"

static bool check_file(const cli_arguments *arguments, const char *path, sp_verdicts *verdicts,
                       sp_error *error)
{
    sp_input_file file;
    sp_validation options = cli_validation(arguments);
    if (!sp_runnable_file_load(path, arguments->seeded, &file, error))
        return false;
    cli_warn(&file.scenario);
    cli_busy(path);
    sp_record_scenario(verdicts, path, &file.scenario, &file.program);
    sp_verdicts own = {0};
    bool ok = cli_check_baseline(arguments, path, &file, &options, &own, error);
    sp_waivers_apply(file.scenario.waivers, &own);
    sp_verdicts_merge(verdicts, &own);
    sp_verdicts_free(&own);
    sp_scenario_free(&file.scenario);
    return ok;
}

static bool check(const cli_arguments *arguments, const char *directory, sp_verdicts *verdicts,
                  sp_error *error)
{
    sp_subject model = cli_model(arguments);
    sp_validation options = cli_validation(arguments);
    sp_golden golden;
    for (size_t i = 1; i < arguments->operands.count; i++)
        if (!check_file(arguments, arguments->operands.items[i], verdicts, error))
            return false;
    if (arguments->operands.count > 1)
        return true;
    bool ok = sp_golden_load(directory, arguments->settings, &golden, error) &&
              sp_golden_find_changes(&golden, arguments->settings, (sp_texts){0}, error) &&
              sp_golden_check(&model, &golden, arguments->seed, &options, verdicts, error);
    for (size_t i = 0; ok && i < golden.count; i++) {
        sp_scenario scenario = golden.items[i].scenario;
        scenario.seed = arguments->seed.known ? arguments->seed.value : scenario.seed;
        sp_record_scenario(verdicts, golden.items[i].name, &scenario, NULL);
    }
    sp_golden_free(&golden);
    return ok;
}

static bool update_from_file(const cli_arguments *arguments, const char *path, sp_texts settings,
                             sp_verdicts *verdicts, sp_error *error)
{
    sp_input_file file;
    sp_golden old = {0};
    if (!sp_runnable_file_load(path, settings, &file, error))
        return false;
    cli_warn(&file.scenario);
    cli_busy(path);
    sp_record_scenario(verdicts, path, &file.scenario, &file.program);
    sp_subject subject = cli_subject_of(arguments, &file);
    const char *directory = cli_golden_of(arguments, &file);
    bool ok = (!directory || sp_directory_make(directory, error)) &&
              sp_golden_load(directory, (sp_texts){0}, &old, error) &&
              sp_golden_update_file(&subject, &file.scenario, path, settings, &old, directory,
                                    verdicts, error);
    sp_golden_free(&old);
    sp_scenario_free(&file.scenario);
    return ok;
}

static bool update(const cli_arguments *arguments, const char *directory, sp_verdicts *verdicts,
                   sp_error *error)
{
    sp_subject model = cli_model(arguments);
    sp_golden old;
    bool has_files = arguments->operands.count > 1;
    if (!has_files && arguments->seeded.count)
        return sp_fail(
            error, "--set and --seed would change every baseline; expected a SCENARIO with them");
    bool ok = true;
    for (size_t i = 1; ok && i < arguments->operands.count; i++)
        ok = update_from_file(arguments, arguments->operands.items[i], arguments->seeded, verdicts,
                              error);
    if (has_files)
        return ok;
    if (!sp_golden_load(directory, (sp_texts){0}, &old, error))
        return false;
    for (size_t i = 0; ok && i < old.count; i++)
        if (old.items[i].digest && old.items[i].file && sp_path_is_regular(old.items[i].file))
            ok = update_from_file(arguments, old.items[i].file, old.items[i].settings, verdicts,
                                  error);
        else if (old.items[i].digest)
            ok = sp_golden_update(&model, &old.items[i].scenario, old.items[i].name, &old,
                                  directory, verdicts, error);
    sp_golden_free(&old);
    return ok;
}

static cli_status golden(cli_arguments *arguments)
{
    sp_error error;
    sp_verdicts verdicts = cli_verdicts(arguments);
    const char *action = arguments->operands.items[0];
    const char *directory = cli_value(arguments, "golden");
    cli_busy("baselines");
    bool ok = strcmp(action, "check") == 0 ? check(arguments, directory, &verdicts, &error)
              : strcmp(action, "update") == 0
                  ? update(arguments, directory, &verdicts, &error)
                  : sp_fail(&error, "golden %s: expected check or update", action);
    cli_status status =
        ok ? cli_finish(arguments, (sp_report){"Golden baselines", .verdicts = &verdicts}, false)
           : cli_refuse(&error);
    sp_verdicts_free(&verdicts);
    return status;
}

static const cli_option options[] = {
    {"golden", "DIR", "the folder of baselines; by default ours, or a subject's own"}, {0}};

const cli_command cli_golden = {
    .name = "golden",
    .operands = "check | update [SCENARIO or SUBJECT...]",
    .summary = "Compare results with the stored baselines, or store new baselines",
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .options = options,
    .run = golden,
    .example = "update configs/examples/tor_one_packet.yaml --golden my-baselines"};
