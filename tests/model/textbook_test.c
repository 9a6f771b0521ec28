/* The textbook build against the common one, which sends, queues and counts packet by packet. */
#include <stdlib.h>

#include "model/switch/features.h"
#include "tests/support.h"

static const char *record_of(sp_metrics *metrics)
{
    metrics->scenario = *scenario_of(CELLS "traffic: {pattern: uniform, load: 1}", "");
    metrics->total.credits = (sp_groups){0}.credits;
    cr_assert(sp_json_write_results(scratch("record"), metrics, NULL, NULL));
    return contents(scratch("record"));
}

/* Credits that never run out take a scenario out of the textbook build, and change nothing else. */
static void expect_alike(const char *settings)
{
    const char *text =
        CELLS "traffic: {pattern: uniform, load: 1}\nrun: {warmup_cycles: 77, measure_cycles: 601}";
    sp_metrics *full =
        simulate(text, text_of("%s;" MICRO "output_queue.depth_packets=1000", settings));
    cr_assert_eq(sp_features_of(&full->scenario), SP_COMMON);
    const char *wanted = record_of(full);
    for (int portable = 0; portable < 2; portable++) {
        cr_assert_eq(setenv("SWITCHPROOF_PORTABLE", portable ? "1" : "", 1), 0);
        sp_metrics *lean = simulate(text, settings);
        cr_assert_eq(sp_features_of(&lean->scenario), SP_SLOTTED_BUILD);
        cr_expect(strcmp(record_of(lean), wanted) == 0, "%s, portable: %d", settings, portable);
    }
}

/* From a load of 0.75 up, gaps are drawn a slot at a time. */
Test(textbook, it_measures_what_the_others_do_at_any_size_and_load)
{
    static const uint32_t ports[] = {1, 7, 32, 33, 64};
    static const double loads[] = {0, 0.02, 0.74, 0.75, 0.9, 1};
    for (size_t p = 0; p < SP_LENGTH(ports); p++)
        for (size_t l = 0; l < SP_LENGTH(loads); l++)
            expect_alike(text_of("ports=%u;iterations=%u;load=%g;run.warmup_cycles=%d", ports[p],
                                 ports[p] > 1 ? 2 : 1, loads[l], (p + l) % 2 ? 77 : 0));
}

/* The first has waits beyond those that are counted in a table. */
Test(textbook, it_does_so_under_other_patterns_and_arbiters)
{
    expect_alike("ports=8;iterations=1;pattern=hotspot;run.measure_cycles=3001");
    expect_alike("pattern=diagonal;load=0.8");
    expect_alike("pattern=hotspot;load=0.3;algorithm=pim");
    expect_alike("load=0.8;traffic.classes=[{priority: 5}]");
}
