#include "validators/support/student.h"

#include <math.h>

/* The chance that |t| is below sqrt(degrees) x tan(angle). For whole degrees of freedom, the
 * integral of cos^(degrees - 1) is a finite series. */
static double central_chance(double angle, uint32_t degrees)
{
    double sum = 0;
    double term = degrees % 2 ? cos(angle) : 1;
    for (uint32_t power = degrees % 2; power + 2 <= degrees; power += 2) {
        sum += term;
        term *= cos(angle) * cos(angle) * (power + 1) / (power + 2);
    }
    return degrees % 2 ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

double sp_student_quantile(double chance, uint32_t degrees)
{
    double low = 0;
    double high = M_PI_2;
    for (int step = 0; step < 52; step++) {
        double middle = (low + high) / 2;
        if (central_chance(middle, degrees) < 1 - 2 * chance)
            low = middle;
        else
            high = middle;
    }
    return sqrt(degrees) * tan(low);
}

/* Welford's update, which loses nothing to cancellation. */
void sp_sample_add(sp_sample *sample, double value)
{
    double before = value - sample->mean;
    sample->mean += before / ++sample->count;
    sample->squares += before * (value - sample->mean);
}

static double deviations(const sp_sample *sample, double chance)
{
    return sp_student_quantile(chance, sample->count - 1) *
           sqrt(sample->squares / (sample->count - 1));
}

double sp_sample_margin(const sp_sample *sample, double chance)
{
    return deviations(sample, chance) / sqrt(sample->count);
}

double sp_sample_spread(const sp_sample *sample, double chance)
{
    return deviations(sample, chance) * M_SQRT2;
}
