#include "validators/support/paired.h"

#include "base/text.h"
#include "validators/support/student.h"

#define FAMILY_CHANCE 5e-4
#define LEAST_RISE 0.005

/* Each look at the data is one more chance to be misled, and is paid for. */
static const uint32_t looks[] = {4, 6, 10, 24};

void sp_expect_rise(sp_experiment *experiment, sp_verdict *verdict, sp_reading figure, sp_pair pair)
{
    const size_t look_count = SP_LENGTH(looks);
    double chance = FAMILY_CHANCE / SP_MOST_COMPARISONS / (double)look_count;
    sp_sample lows = {0};
    sp_sample rises = {0};
    double margin = 0;
    bool is_sure = false;
    for (size_t look = 0; look < look_count && !is_sure; look++) {
        while (rises.count < looks[look]) {
            pair.low.seed = pair.high.seed =
                sp_replica_seed(experiment->scenario->seed, rises.count);
            const sp_metrics *low = sp_experiment_run(experiment, &pair.low);
            const sp_metrics *high = low ? sp_experiment_run(experiment, &pair.high) : NULL;
            if (!high)
                return;
            sp_sample_add(&lows, figure.read(experiment, low));
            sp_sample_add(&rises, figure.read(experiment, high) - figure.read(experiment, low));
        }
        margin = sp_sample_margin(&rises, chance);
        double excess = rises.mean - LEAST_RISE * lows.mean;
        is_sure = excess > margin || excess <= -margin;
    }
    char text[256];
    sp_format(text, sizeof text, "%s is %.5g %s and %.5g %s (+- %.2g, %u seeds)", figure.name,
              lows.mean, pair.low_name, lows.mean + rises.mean, pair.high_name, margin,
              rises.count);
    if (is_sure)
        sp_compare_by(verdict, rises.mean > LEAST_RISE * lows.mean,
                      rises.mean - LEAST_RISE * lows.mean, lows.mean + rises.mean, lows.mean,
                      "%s; it must rise", text);
    else
        sp_doubt(verdict, lows.mean + rises.mean, lows.mean, "%s, which is within the noise", text);
}
