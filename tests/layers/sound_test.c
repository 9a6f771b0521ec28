#include <stdlib.h>

#include "tests/random_scenario.h"

/* SOUND_SEEDS=FIRST:COUNT tries more switches than the few that every test run can afford. */
Test(sound, a_correct_switch_of_any_kind_passes_every_trend_and_boundary)
{
    char *range = getenv("SOUND_SEEDS");
    uint64_t first = range ? strtoull(range, &range, 10) : 1;
    uint64_t count = range ? strtoull(range + 1, NULL, 10) : 4;
    sp_subject model = sp_model_subject();
    for (uint64_t seed = first; seed < first + count; seed++) {
        const char *settings;
        sp_verdicts verdicts = {0};
        sp_validation options = {.layers = SP_LAYER(4) | SP_LAYER(5), .threads = 1};
        cr_assert(sp_validate_scenario(&model, random_scenario(seed, &settings), &options,
                                       &verdicts, NULL));
        cr_expect_geq(sp_verdicts_count(&verdicts, SP_PASS), 28, "%s", settings);
        for (const sp_verdict *check = verdicts.checks;
             check < verdicts.checks + verdicts.check_count; check++)
            if (sp_outcome_is_problem(check->outcome))
                cr_expect_fail("%s: %s", check->id, check->message);
        sp_verdicts_free(&verdicts);
    }
}
