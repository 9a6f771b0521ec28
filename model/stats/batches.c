#include "model/stats/batches.h"

#include <math.h>

_Static_assert(SP_BATCHES == 20, "the quantile below is Student's, for 19 degrees of freedom");
static const double t_975 = 2.093;

sp_interval sp_batches_interval(const sp_batches *batches)
{
    double sum = 0;
    double weight = 0;
    for (uint32_t b = 0; b < SP_BATCHES; b++) {
        if (b >= batches->count || batches->weight[b] <= 0)
            return (sp_interval){0};
        sum += batches->sum[b];
        weight += batches->weight[b];
    }
    double squares = 0;
    double products = 0;
    double previous = 0;
    for (uint32_t b = 0; b < SP_BATCHES; b++) {
        double residual = batches->sum[b] - sum / weight * batches->weight[b];
        squares += residual * residual;
        products += residual * previous;
        previous = residual;
    }
    double error = sqrt(squares * SP_BATCHES / (SP_BATCHES - 1)) / weight;
    bool varies = error > 1e-12 * sum / weight; /* below that it is only rounding */
    return (sp_interval){sp_real_of(varies ? t_975 * error : 0),
                         sp_real_of(varies ? products / squares : 0)};
}

sp_interval sp_interval_of_totals(sp_batches totals)
{
    for (uint32_t b = SP_BATCHES - 1; b > 0; b--) {
        totals.sum[b] -= totals.sum[b - 1];
        totals.weight[b] -= totals.weight[b - 1];
    }
    return sp_batches_interval(&totals);
}
