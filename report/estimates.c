/* Estimates, with a run's figures beside them. */
#include <math.h>

#include "formats/results/record.h"
#include "report/common.h"

static sp_real simulated(const sp_estimate *estimate, const sp_metrics *metrics)
{
    sp_real ci95;
    return metrics ? sp_quantity_of(metrics, estimate->quantity, &ci95) : (sp_real){0};
}

/* How far the formula is from the run, as a share of the run's figure. */
static sp_real error_of(const sp_estimate *estimate, sp_real run)
{
    if (!run.known || !estimate->value.known || run.value == 0)
        return (sp_real){0};
    return sp_real_of(estimate->value.value / run.value - 1);
}

static void list_figure(sp_listing *listing, sp_real figure, const char *absent)
{
    double size = fabs(figure.value);
    if (figure.known)
        sp_cell(listing, size >= 1e6 && size < 1e15 ? "%.0f" : "%.6g", figure.value);
    else
        sp_cell_text(listing, absent);
}

void sp_list_estimates(FILE *out, const sp_estimates *estimates, const sp_metrics *metrics,
                       bool only_compared, sp_listing_writer *write)
{
    sp_listing listing =
        SP_LISTING("`Estimate", ">formula", ">simulated", ">error", "unit", "", "assumes");
    bool any_fits = false;
    for (const sp_estimate *each = estimates->items; each < estimates->items + estimates->count;
         each++) {
        sp_real run = simulated(each, metrics);
        sp_real error = error_of(each, run);
        if (only_compared && !run.known)
            continue;
        sp_cell_text(&listing, each->name);
        list_figure(&listing, each->value, "unbounded");
        list_figure(&listing, run, "");
        sp_cell(&listing,
                !error.known               ? ""
                : fabs(error.value) < 5e-4 ? "0.0%%"
                                           : "%+.1f%%",
                100 * error.value);
        sp_cell_text(&listing, each->unit);
        sp_cell_text(&listing, each->fits ? "*" : "");
        sp_cell_text(&listing, each->assumes);
        any_fits |= each->fits;
    }
    const char *caption =
        any_fits ? "Closed forms. Only those marked * fit this scenario; the rest are guides."
                 : "Closed forms, as guides: this scenario does not meet what they assume.";
    write(out, only_compared ? caption : NULL, &listing);
}

void sp_print_estimates(FILE *out, const sp_estimates *estimates, const sp_metrics *metrics)
{
    sp_list_estimates(out, estimates, metrics, false, sp_listing_print);
    sp_put(out, "* This scenario meets the assumptions, so a long run must agree. The rest are "
                "guides.\n");
}

bool sp_estimates_write_json(const char *path, const sp_estimates *estimates,
                             const sp_metrics *metrics, const sp_verdicts *verdicts,
                             sp_error *error)
{
    json_t *all = json_object();
    for (const sp_estimate *each = estimates->items; each < estimates->items + estimates->count;
         each++) {
        json_t *one = json_pack("{s:o?,s:s,s:s,s:b}", "value", sp_json_real(each->value), "unit",
                                each->unit, "assumes", each->assumes, "fits", each->fits);
        sp_json_put(one, "simulated", sp_json_real(simulated(each, metrics)));
        sp_json_put(one, "error_ratio", sp_json_real(error_of(each, simulated(each, metrics))));
        sp_json_put(all, each->name, one);
    }
    json_t *object = json_pack("{s:i,s:o}", "format", 1, "estimates", all);
    if (metrics) {
        sp_json_put(object, "metrics", sp_metrics_json(metrics));
        json_object_update_new(object, sp_verdicts_json(verdicts));
    } else if (verdicts) {
        sp_json_put(object, "record", sp_record_json(verdicts, false));
    }
    return sp_json_write(path, object, error);
}
