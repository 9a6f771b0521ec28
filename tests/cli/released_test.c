/* The files under tests/released/format1/ were written by commit 9486bb3, and are never rewritten.
 */
#include <jansson.h>

#include "tests/cli/program.h"

#define FORMAT_1 SOURCE_DIRECTORY "/tests/released/format1/"

static const char *const systems[] = {"switch", "mesh", "fabric", "graph"};

/* `now` may have more keys than `stored`, but no fewer and no other value. */
static void expect_kept(json_t *stored, json_t *now, const char *path)
{
    const char *key;
    size_t index;
    json_t *value;
    json_object_foreach (stored, key, value)
        expect_kept(value, json_object_get(now, key), text_of("%s.%s", path, key));
    json_array_foreach (stored, index, value)
        expect_kept(value, json_array_get(now, index), text_of("%s[%zu]", path, index));
    cr_expect_eq(json_array_size(stored), json_array_size(now), "%s", path);
    if (!json_is_object(stored) && !json_is_array(stored) && !json_equal(stored, now))
        cr_expect_fail("%s has changed", path);
}

Test(released, scenarios_and_metrics_of_format_1_open_and_pass)
{
    for (size_t i = 0; i < SP_LENGTH(systems); i++) {
        switchproof(0, "run", text_of(FORMAT_1 "%s.yaml", systems[i]));
        switchproof(0, "validate", text_of(FORMAT_1 "%s.json", systems[i]));
    }
}

Test(released, baselines_of_format_1_are_identical)
{
    const char *report =
        switchproof(0, "golden", "check", "--golden", (FORMAT_1 "golden"), "--json", "-").out;
    for (size_t i = 0; i < SP_LENGTH(systems); i++)
        expect_text(json_at(report, text_of("checks.%zu.message", i)), "identical");
}

Test(released, every_figure_of_a_format_1_record_comes_out_again)
{
    for (size_t i = 0; i < SP_LENGTH(systems); i++) {
        const char *text = contents(text_of(FORMAT_1 "%s.json", systems[i]));
        const char *scenario = scratch_file("scenario.json", json_at(text, "scenario"));
        json_t *stored = json_loads(text, 0, NULL);
        json_t *now = json_loads(switchproof(0, "run", scenario, "--json", "-").out, 0, NULL);
        cr_assert(json_object_get(stored, "digest"));
        /* These are words for people, and there are more checks with each release. */
        json_object_del(stored, "checks");
        json_object_del(stored, "not_checked");
        json_object_del(stored, "warnings");
        expect_kept(stored, now, systems[i]);
        json_decref(stored);
        json_decref(now);
    }
}
