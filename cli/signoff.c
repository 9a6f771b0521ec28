#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/cluster.h"
#include "switchproof/cosim.h"
#include "switchproof/files.h"
#include "switchproof/golden.h"
#include "switchproof/plan.h"

/* Everything that a plan names, read before any of it runs. */
typedef struct {
    sp_plan plan;
    sp_scenario *scenarios;
    sp_golden golden;
    sp_dut *duts;
    sp_cosim_options cosim;
    sp_verdicts included;
    sp_exhibit *exhibits;
    size_t exhibit_count;
} plan_inputs;

static bool load(cli_arguments *arguments, plan_inputs *work, sp_error *error)
{
    sp_plan *plan = &work->plan;
    work->cosim = (sp_cosim_options){.rtl_directory = cli_value(arguments, "rtl"),
                                     .out_directory = arguments->out,
                                     .seed = arguments->seed,
                                     .threads = arguments->threads,
                                     .progress = cli_progress()};
    if (!cli_number(arguments, "cycles", 1, 1000000000000, &work->cosim.cycles, error) ||
        !cli_number(arguments, "most-ports", 1, 64, &work->cosim.most_ports, error) ||
        !sp_plan_load(arguments->operands.count ? arguments->operands.items[0] : NULL, plan, error))
        return false;
    if (cli_value(arguments, "no-rtl")) {
        plan->rtl = false;
        plan->duts.count = 0;
    }
    work->scenarios = sp_arena_take(&plan->storage, plan->scenarios.count, sizeof *work->scenarios);
    work->duts = sp_arena_take(&plan->storage, plan->duts.count, sizeof *work->duts);
    work->exhibits = sp_arena_take(&plan->storage, plan->figures, sizeof *work->exhibits);
    if (!work->scenarios || !work->duts || !work->exhibits)
        return sp_fail(error, "out of memory");
    if (!cli_load_included(arguments, &work->included, error))
        return false;
    for (size_t i = 0; i < plan->duts.count; i++)
        if (!sp_dut_load(&work->duts[i], plan->duts.items[i], (sp_texts){0}, error))
            return false;
    for (size_t i = 0; i < plan->scenarios.count; i++)
        if (!sp_scenario_load(plan->scenarios.items[i].file, arguments->seeded, &work->scenarios[i],
                              error))
            return false;
    if (plan->golden && !sp_golden_load(plan->golden, (sp_texts){0}, &work->golden, error))
        return false;
    if (plan->golden && !work->golden.count)
        return sp_fail(error,
                       "%s: golden: expected baselines there; `golden update SCENARIO` makes one",
                       plan->golden);
    return (cli_is_helper() || sp_directory_make(arguments->out, error)) &&
           (work->cosim.store = cli_store_open(arguments, error));
}

static void unload(plan_inputs *work)
{
    for (size_t i = 0; i < work->exhibit_count; i++)
        sp_exhibit_free(&work->exhibits[i]);
    sp_verdicts_free(&work->included);
    for (size_t i = 0; work->scenarios && i < work->plan.scenarios.count; i++)
        sp_scenario_free(&work->scenarios[i]);
    for (size_t i = 0; work->duts && i < work->plan.duts.count; i++)
        sp_dut_free(&work->duts[i]);
    sp_golden_free(&work->golden);
    sp_plan_free(&work->plan);
}

static bool judge_model(const cli_arguments *arguments, const plan_inputs *work,
                        sp_verdicts *verdicts, sp_error *error)
{
    sp_subject model = cli_model(arguments);
    sp_validation options = {
        .threads = arguments->threads, .progress = cli_progress(), .store = work->cosim.store};
    options = cli_shared(options);
    bool ok = sp_plan_judge(
        &model, &(sp_plan_inputs){&work->plan, work->scenarios, &work->golden, arguments->seed},
        &options, verdicts, error);
    return cli_cluster_leave(ok, error);
}

static bool judge_rtl(const plan_inputs *work, sp_verdicts *verdicts, sp_error *error)
{
    return sp_cosim_signoff(work->plan.rtl, work->duts, work->plan.duts.count, &work->cosim,
                            verdicts, error);
}

static void prepare_exhibits(const cli_arguments *arguments, plan_inputs *work)
{
    sp_run_options drawing = {.no_fast_path = arguments->no_fast_path};
    sp_subject model = sp_model_subject_with(&drawing);
    for (size_t i = 0; i < work->plan.scenarios.count && i < work->plan.figures; i++) {
        const sp_plan_scenario *planned = &work->plan.scenarios.items[i];
        sp_exhibit *exhibit = &work->exhibits[work->exhibit_count];
        char name[SP_PATH_SIZE];
        sp_path_stem(name, planned->file);
        exhibit->name = sp_arena_text(&work->plan.storage, name);
        sp_validation options = {planned->layers, .threads = arguments->threads};
        if (cli_prepare_exhibit(exhibit, &model, &work->scenarios[i], &options))
            work->exhibit_count++;
        else
            sp_exhibit_free(exhibit);
    }
}

static void note_scope(const plan_inputs *work, sp_verdicts *verdicts)
{
    if (!work->plan.rtl && !work->plan.duts.count)
        sp_verdicts_add_not_checked(verdicts, "No RTL was run.");
    if (!work->plan.golden)
        sp_verdicts_add_not_checked(verdicts, "No baselines: the plan has no `golden`.");
    for (size_t i = 0; i < work->plan.not_checked.count; i++)
        sp_verdicts_add_not_checked(verdicts, work->plan.not_checked.items[i]);

    char finished[32];
    struct tm utc;
    time_t now = time(NULL);
    if (gmtime_r(&now, &utc) && strftime(finished, sizeof finished, "%Y-%m-%dT%H:%M:%SZ", &utc))
        sp_verdicts_add_fact(verdicts, (sp_fact){"finished", .text = finished});
    sp_verdicts_add_fact(verdicts, (sp_fact){"tools.switchproof", .text = SP_VERSION});
}

static void note_stop(const char *why, sp_verdicts *verdicts)
{
    sp_verdict stop = {"signoff.complete", SP_LAYER_RTL, .law = "Everything in the plan was run"};
    sp_verdict_set(&stop, SP_INCONCLUSIVE, "%s", why);
    sp_verdicts_add(verdicts, &stop);
}

/* Replaces the previous report first, so that a sign-off that is killed does not leave an old
 * PASS. */
static bool withdraw_report(const cli_arguments *arguments, const plan_inputs *work,
                            sp_error *error)
{
    char path[SP_PATH_SIZE];
    if (cli_is_helper() || !sp_path_join(path, arguments->out, "report.json", NULL) ||
        access(path, F_OK) != 0)
        return true;
    sp_verdicts verdicts = {0};
    note_stop("it is still running, or was interrupted; the same command resumes it", &verdicts);
    bool ok = sp_report_write(
        &(sp_report){work->plan.name, arguments->command_line, .verdicts = &verdicts},
        arguments->out, error);
    sp_verdicts_free(&verdicts);
    return ok;
}

/* A sign-off that stops half way still writes its report. */
static cli_status judge(const cli_arguments *arguments, plan_inputs *work)
{
    sp_error error;
    sp_verdicts verdicts = {0};
    const char *gcovr = cli_value(arguments, "gcovr");
    if (!gcovr && work->plan.rtl)
        sp_verdicts_add_not_checked(
            &verdicts,
            "Line coverage of the model, and the fault matrix: `make signoff_covered` adds them.");
    cli_busy("sign-off");
    bool ok = (!gcovr || sp_cosim_model_coverage(gcovr, &verdicts, &error)) &&
              withdraw_report(arguments, work, &error) &&
              judge_model(arguments, work, &verdicts, &error) && judge_rtl(work, &verdicts, &error);
    ok = cli_cluster_leave(ok, &error);
    if (!ok)
        note_stop(error.message, &verdicts);
    cli_store_report(work->cosim.store, &verdicts);
    cli_add_included(&work->included, work->plan.rtl || work->plan.duts.count, &verdicts);
    if (ok)
        prepare_exhibits(arguments, work);
    note_scope(work, &verdicts);
    sp_report report = {work->plan.name, .verdicts = &verdicts,
                        .exhibits = {work->exhibits, work->exhibit_count},
                        .repeat = {cli_repeat_planned, &(cli_plan_scope){arguments, &work->plan}}};
    cli_status status = cli_finish(arguments, report, true);
    sp_verdicts_free(&verdicts);
    return ok ? status : cli_refuse(&error);
}

static cli_status signoff(cli_arguments *arguments)
{
    sp_error error;
    plan_inputs work = {0};
    arguments->out = arguments->out ? arguments->out : "signoff";
    cli_status status =
        load(arguments, &work, &error) ? judge(arguments, &work) : cli_refuse(&error);
    sp_store_close(work.cosim.store, status != CLI_BAD_INPUT);
    unload(&work);
    return status;
}

static const cli_option options[] = {
    {"rtl", "DIR", "another copy of our RTL"},
    {"no-rtl", NULL, "leave out all RTL, and say so in the report"},
    {"gcovr", "FILE", "a summary from gcovr, for the line coverage of the model"},
    {"include", "FILE", "add the verdicts of a report.json, such as that of `mutate`; repeatable"},
    {"cycles", "N", "of lockstep for each design"},
    {"most-ports", "N", "leave out the lockstep of our larger designs, and say so in the report"},
    CLI_FRESH_OPTION,
    {0}};

const cli_command cli_signoff = {
    .name = "signoff",
    .operands = "[PLAN]",
    .summary = "Run everything in a plan, by default ours, and write the reports to signoff/",
    .most_operands = 1,
    .options = options,
    .run = signoff};
