#include "tests/formats/parsers.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "cosim/benches/arbiter/step.h"
#include "cosim/tools/ports.h"
#include "cosim/tools/tokens.h"
#include "formats/text/json.h"
#include "switchproof/dut.h"
#include "switchproof/files.h"
#include "switchproof/golden.h"
#include "switchproof/import.h"
#include "switchproof/plan.h"
#include "switchproof/requests.h"
#include "switchproof/sweep.h"

#define CELLS "switch: {preset_id: ideal_cell}\n"

typedef struct {
    const char *folder, *text;
    char path[SP_PATH_SIZE];     /* FOLDER/input */
    char scenario[SP_PATH_SIZE]; /* a sound one beside it */
} input;

static void die(const char *why)
{
    (void)fprintf(stderr, "%s\n", why);
    abort();
}

static void write_file(char path[SP_PATH_SIZE], const char *folder, const char *name,
                       const char *bytes, size_t size)
{
    sp_format(path, SP_PATH_SIZE, "%s/%s", folder, name);
    (void)unlink(path); /* some file systems wait for the disk when a file is cut short */
    FILE *file = fopen(path, "w");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        die(path);
}

static void expect_round_trip(const sp_scenario *scenario)
{
    sp_error error;
    sp_scenario again;
    json_t *first = sp_scenario_json(scenario);
    char *text = json_dumps(first, 0);
    if (!sp_scenario_parse(text, "written", (sp_texts){0}, &again, &error))
        die(error.message);
    json_t *second = sp_scenario_json(&again);
    if (!json_equal(first, second))
        die(text);
    free(text);
    json_decref(first);
    json_decref(second);
    sp_scenario_free(&again);
}

static bool finish(bool loaded, sp_scenario *scenario)
{
    if (loaded) {
        expect_round_trip(scenario);
        sp_scenario_free(scenario);
    }
    return loaded;
}

static bool scenario_or_metrics(const input *in, sp_error *error)
{
    sp_input_file file;
    if (!sp_input_file_load(in->path, (sp_texts){0}, &file, error))
        return false;
    json_decref(sp_metrics_json(&file.metrics));
    sp_metrics_free(&file.metrics);
    return !file.is_scenario || finish(true, &file.scenario);
}

static bool trace(const input *in, sp_error *error)
{
    sp_scenario scenario;
    return finish(sp_scenario_parse(CELLS "traffic: {trace: input}", in->path, (sp_texts){0},
                                    &scenario, error),
                  &scenario);
}

static bool sizes(const input *in, sp_error *error)
{
    sp_scenario scenario;
    const char *text = CELLS "traffic: {pattern: uniform, load: 1, size_distribution: input}";
    return finish(sp_scenario_parse(text, in->path, (sp_texts){0}, &scenario, error), &scenario);
}

static bool setting(const input *in, sp_error *error)
{
    sp_scenario scenario;
    const char *text = in->text;
    return finish(sp_scenario_load(in->scenario, (sp_texts){&text, 1}, &scenario, error),
                  &scenario);
}

static bool varied(const input *in, sp_error *error)
{
    sp_sweep sweep;
    const char *text = in->text;
    bool ok = sp_sweep_load(in->scenario, (sp_texts){0}, (sp_texts){&text, 1}, &sweep, error);
    sp_sweep_free(&sweep);
    return ok;
}

static bool plan(const input *in, sp_error *error)
{
    sp_plan loaded;
    bool ok = sp_plan_load(in->path, &loaded, error);
    sp_plan_free(&loaded);
    return ok;
}

static bool dut(const input *in, sp_error *error)
{
    sp_dut loaded;
    bool ok = sp_dut_load(&loaded, in->path, (sp_texts){0}, error);
    sp_dut_free(&loaded);
    return ok;
}

static bool baseline(const input *in, sp_error *error)
{
    sp_golden golden;
    bool ok = sp_golden_load(in->folder, (sp_texts){0}, &golden, error);
    sp_golden_free(&golden);
    return ok;
}

static bool requests(const input *in, sp_error *error)
{
    sp_request_file file;
    sp_ports rows[4];
    sp_request_status status = SP_REQUESTS_BAD;
    if (sp_request_file_open(&file, in->path, SP_LENGTH(rows), error))
        while ((status = sp_request_file_read(&file, rows, error)) == SP_REQUESTS_READ)
            continue;
    sp_request_file_close(&file);
    return status == SP_REQUESTS_END;
}

static bool replay(const input *in, sp_error *error)
{
    sp_steps steps;
    bool ok = sp_steps_load(&steps, in->path, 4, 4, error);
    if (ok)
        sp_steps_free(&steps);
    return ok;
}

static bool booksim(const input *in, sp_error *error)
{
    sp_metrics metrics;
    bool has_results;
    const char *path = in->path;
    if (!sp_booksim_import((sp_texts){&path, 1}, &metrics, &has_results, error))
        return false;
    json_decref(sp_metrics_json(&metrics));
    sp_metrics_free(&metrics);
    return true;
}

static bool topology(const input *in, sp_error *error)
{
    sp_scenario scenario;
    const char *text = "fabric: {topology: {file: input}}\n"
                       "traffic: {flows: [{from: 0, to: 1, bytes: 9}]}";
    return finish(sp_scenario_parse(text, in->path, (sp_texts){0}, &scenario, error), &scenario);
}

static bool htsim(const input *in, sp_error *error)
{
    sp_scenario scenario;
    const char *path = in->path;
    return finish(sp_htsim_import((sp_texts){&path, 1}, (sp_texts){0}, &scenario, error),
                  &scenario);
}

/* As a topology, and as each of the files that need one. */
static bool hpcc(const input *in, sp_error *error)
{
    sp_scenario scenario;
    const char *paths[] = {in->path, SOURCE_DIRECTORY "/tests/formats/samples/hpcc_topology.txt"};
    bool ok = false;
    for (size_t count = 1; !ok && count <= SP_LENGTH(paths); count++)
        ok = sp_hpcc_import((sp_texts){paths, count}, (sp_texts){0}, &scenario, error);
    return finish(ok, &scenario);
}

static bool perftest(const input *in, sp_error *error)
{
    sp_measurements rows;
    const char *path = in->path;
    bool ok = sp_perftest_import((sp_texts){&path, 1}, (sp_texts){0}, &rows, error);
    for (size_t i = 0; i < rows.count; i++)
        expect_round_trip(&rows.items[i].metrics.scenario);
    sp_measurements_free(&rows);
    return ok;
}

static bool verilog(const input *in, sp_error *error)
{
    for (sp_token token = sp_token_first(in->text); token.length; token = sp_token_next(token))
        if (sp_token_in(token, "endmodule"))
            return true;
    return sp_fail(error, "no module");
}

static bool verilator_xml(const input *in, sp_error *error)
{
    static sp_pins pins;
    return sp_pins_parse(in->text, &pins, error);
}

size_t feed_parsers(const char *folder, const char *bytes, size_t size)
{
    static bool (*const parsers[])(const input *, sp_error *) = {scenario_or_metrics,
                                                                 trace,
                                                                 sizes,
                                                                 setting,
                                                                 varied,
                                                                 plan,
                                                                 dut,
                                                                 baseline,
                                                                 requests,
                                                                 replay,
                                                                 booksim,
                                                                 topology,
                                                                 htsim,
                                                                 hpcc,
                                                                 perftest,
                                                                 verilog,
                                                                 verilator_xml};
    static const char sound[] = CELLS "traffic: {pattern: uniform, load: 1}";
    char *text = strndup(bytes, size);
    input in = {folder, text, "", ""};
    sp_format(in.path, sizeof in.path, "%s/baselines", folder);
    if (!text || !sp_directory_make(in.path, NULL))
        die(folder);
    write_file(in.path, folder, "baselines/input.json", bytes, size);
    write_file(in.path, folder, "input", bytes, size);
    write_file(in.scenario, folder, "sound.yaml", sound, strlen(sound));
    size_t accepted = 0;
    for (size_t i = 0; i < SP_LENGTH(parsers); i++) {
        sp_error error = {""};
        if (parsers[i](&in, &error))
            accepted++;
        else if (!error.message[0])
            die("a refusal has no message");
    }
    free(text);
    return accepted;
}
