#include "base/file.h"
#include "switchproof/estimate.h"
#include "tests/support.h"

/* A case that fitted nothing would be not_run in the sign-off, and nobody would miss it. */
Test(cases, each_meets_the_assumptions_of_a_closed_form)
{
    sp_arena *arena = NULL;
    sp_texts paths;
    cr_assert(sp_directory_list(SOURCE_DIRECTORY "/configs/cases", ".yaml", &arena, &paths, NULL));
    cr_expect_gt(paths.count, 10);
    for (size_t i = 0; i < paths.count; i++) {
        const sp_scenario *scenario = scenario_of(contents(paths.items[i]), "");
        sp_estimates estimates;
        bool fits = false;
        sp_estimate_scenario(scenario, &estimates);
        for (size_t k = 0; k < estimates.count; k++)
            fits |= estimates.items[k].fits;
        cr_expect(fits, "%s", paths.items[i]);
        expect_text(contents(SOURCE_DIRECTORY "/configs/signoff.yaml"),
                    strstr(paths.items[i], "configs/cases/") + strlen("configs/"));
    }
    sp_arena_free(&arena);
}
