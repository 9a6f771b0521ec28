#include "validators/support/estimate_review.h"

#include <math.h>
#include <string.h>

/* Returns NULL, and fails the verdict, if the figure is not printed. */
static const sp_estimate *find(const sp_estimate_review *review, const char *name)
{
    for (size_t i = 0; i < review->printed->count; i++)
        if (strcmp(review->printed->items[i].name, name) == 0)
            return &review->printed->items[i];
    sp_compare(review->verdict, false, 0, 1, "the estimate %s is missing", name);
    return NULL;
}

void sp_expect_estimate(sp_estimate_review *review, const char *name, double expected,
                        double allowance, const char *source)
{
    const sp_estimate *figure = find(review, name);
    if (!figure)
        return;
    review->is_checked[figure - review->printed->items] = true;
    sp_real printed = figure->value;
    if (isinf(expected) || !printed.known)
        sp_compare(review->verdict, isinf(expected) && !printed.known, printed.value, 0,
                   "the estimate %s has %s bound, and %s gives %.9g", name,
                   printed.known ? "a" : "no", source, expected);
    else
        sp_compare_near(review->verdict, printed.value, expected, allowance + 1e-9 * fabs(expected),
                        "the estimate %s is %.9g, and %s gives %.9g", name, printed.value, source,
                        expected);
}

void sp_expect_fit(sp_estimate_review *review, const char *name, double tolerance)
{
    const sp_estimate *figure = find(review, name);
    if (!figure)
        return;
    review->may_fit[figure - review->printed->items] = true;
    if (!figure->fits)
        sp_compare(review->verdict, false, 0, 1,
                   "the scenario meets the assumptions of %s, which is not marked as fitting",
                   name);
    else if (!sp_within(figure->tolerance, tolerance, 1e-6 * tolerance))
        sp_compare(review->verdict, false, figure->tolerance, tolerance,
                   "the estimate %s has a tolerance of %.9g; what it leaves out adds up to %.9g",
                   name, figure->tolerance, tolerance);
}

void sp_expect_assumption(sp_estimate_review *review, const char *name, const char *words)
{
    const sp_estimate *figure = find(review, name);
    if (figure && !(figure->assumes && strstr(figure->assumes, words)))
        sp_compare(review->verdict, false, 0, 1, "the estimate %s should speak of \"%s\"", name,
                   words);
}

void sp_estimate_review_finish(const sp_estimate_review *review)
{
    for (size_t i = 0; i < review->printed->count; i++) {
        const sp_estimate *figure = &review->printed->items[i];
        if (!review->is_checked[i])
            sp_compare(review->verdict, false, figure->value.value, 0,
                       "the estimate %s does not apply to this scenario", figure->name);
        else if (figure->fits && !review->may_fit[i])
            sp_compare(review->verdict, false, 1, 0,
                       "the estimate %s is marked as fitting, but the scenario does not meet its "
                       "assumptions",
                       figure->name);
    }
}
