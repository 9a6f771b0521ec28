#include "report/recording/series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"

static void widen(sp_series *series, uint64_t time_ps)
{
    for (; time_ps >> series->shift >= series->count; series->shift++) {
        double span_ps = ldexp(1, (int)series->shift);
        for (uint32_t i = 0; i < series->count / 2; i++) {
            sp_span first = series->spans[2 * i];
            sp_span second = series->spans[2 * i + 1];
            series->spans[i] = (sp_span){first.steps + second.steps,
                                         first.moment + second.moment + second.steps * span_ps};
        }
        memset(series->spans + series->count / 2, 0, series->count / 2 * sizeof *series->spans);
    }
}

bool sp_series_step(sp_series *series, uint64_t time_ps, double step)
{
    if (!series->spans && !(series->spans = calloc(series->count, sizeof *series->spans)))
        return false;
    widen(series, time_ps);
    uint64_t index = time_ps >> series->shift;
    series->spans[index].steps += step;
    series->spans[index].moment += step * (double)(int64_t)(time_ps - (index << series->shift));
    return true;
}

void sp_series_read(const sp_series *series, uint64_t end_ps, sp_samples *samples)
{
    sp_span spans[SP_MOST_SPANS] = {{0}};
    sp_series copy = {series->count, series->shift, spans};
    if (series->spans)
        memcpy(spans, series->spans, series->count * sizeof *spans);
    widen(&copy, end_ps);
    samples->span_ps = (uint64_t)1 << copy.shift;
    samples->end_ps = end_ps;
    samples->count = (uint32_t)sp_divide_up(end_ps, samples->span_ps);
    double level = 0;
    for (uint32_t i = 0; i < samples->count; i++) {
        double length_ps = (double)sp_min(samples->span_ps, end_ps - i * samples->span_ps);
        level += spans[i].steps;
        samples->mean[i] = fmax(0, level - spans[i].moment / length_ps);
        samples->steps[i] = spans[i].steps;
    }
}

void sp_series_free(sp_series *series)
{
    free(series->spans);
    series->spans = NULL;
}
