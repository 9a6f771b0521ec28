/* A target is met if the whole interval of its figure is within the limits, and is missed if the
 * whole of it is outside. */
#include "jobs/targets.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/keys/expectations.h"
#include "jobs/intervals.h"
#include "jobs/target_doubts.h"
#include "switchproof/record.h"

/* A verdict, with room for the texts that it points to. */
typedef struct {
    sp_verdict verdict;
    char id[SP_KEY_PATH_SIZE + 8], limits[96], law[2 * SP_KEY_PATH_SIZE];
} target_verdict;

static void begin(target_verdict *self, const sp_target *target, const char *subject)
{
    self->limits[0] = '\0';
    if (target->at_least.known)
        sp_append(self->limits, sizeof self->limits, "at least %.15g%s", target->at_least.value,
                  target->at_most.known ? " and " : "");
    if (target->at_most.known)
        sp_append(self->limits, sizeof self->limits, "at most %.15g", target->at_most.value);
    sp_format(self->id, sizeof self->id, "expect.%s", target->key);
    sp_format(self->law, sizeof self->law, "%s meets the target that its file sets", target->key);
    self->verdict =
        (sp_verdict){self->id, SP_LAYER_TARGETS, self->law, subject,
                     .expected = target->at_most.known ? target->at_most : target->at_least};
}

/* How far a range is inside the nearest limit. It is negative if any of it is outside. */
static double room_of(const sp_target *target, double low, double high)
{
    return fmin(target->at_most.known ? target->at_most.value - high : INFINITY,
                target->at_least.known ? low - target->at_least.value : INFINITY);
}

static void compare(target_verdict *self, const sp_target *target, const sp_figure_interval *figure)
{
    sp_verdict *verdict = &self->verdict;
    double value = figure->value.value;
    bool is_inside = room_of(target, figure->low, figure->high) >= 0;
    bool is_outside = room_of(target, figure->high, figure->low) < 0;
    verdict->measured = figure->value;
    verdict->margin = sp_real_of(room_of(target, value, value));
    if (target->at_least.known && value - target->at_least.value <= verdict->margin.value)
        verdict->expected = target->at_least;
    sp_verdict_set(verdict,
                   is_inside    ? SP_PASS
                   : is_outside ? SP_FAIL
                                : SP_INCONCLUSIVE,
                   value == floor(value) ? "%.15g" : "%.6g", value);
    char *text = verdict->message;
    if (figure->basis == SP_FIGURE_STATED)
        sp_append(text, SP_MESSAGE_SIZE, " (as stated, with no interval)");
    else if (figure->basis == SP_FIGURE_EXACT && figure->low == figure->high)
        sp_append(text, SP_MESSAGE_SIZE, " (exact for this run)");
    else
        sp_append(text, SP_MESSAGE_SIZE, " (%s %.6g to %.6g%s)",
                  figure->basis == SP_FIGURE_EXACT ? "the histogram's bucket is" : "95% interval",
                  figure->low, figure->high,
                  figure->basis == SP_FIGURE_REPLICATED ? ", from five seeds" : "");
    sp_append(text, SP_MESSAGE_SIZE, "; the target is %s", self->limits);
}

static void doubt(sp_verdict *verdict, const char *why)
{
    verdict->outcome = SP_INCONCLUSIVE;
    verdict->margin.known = false;
    sp_append(verdict->message, sizeof verdict->message, ". %s", why);
}

/* An interval narrows with the square root of the window. */
static void advise_on_straddling(sp_verdict *verdict, const sp_figure_interval *figure)
{
    char why[SP_MESSAGE_SIZE] = "The interval straddles the limit: ";
    double times = ceil(pow((figure->high - figure->low) / fabs(verdict->margin.value), 2));
    if (strcmp(verdict->id, "expect.buffer.drop_rate") == 0 && figure->value.value == 0 &&
        verdict->expected.value > 0)
        sp_format(why, sizeof why,
                  "No packet was dropped, but too few were sent to show so low a rate: make "
                  "run.measure_cycles about %.0f times as long, or ask for `at_most: 0`, which "
                  "judges this run alone",
                  fmax(ceil(figure->high / verdict->expected.value), 2));
    else if (figure->basis != SP_FIGURE_EXACT && times <= 1000)
        sp_append(why, sizeof why, "make run.measure_cycles about %.0f times as long",
                  fmax(times, 2));
    else
        sp_append(why, sizeof why, "the figure is too close to it to tell, so move the limit");
    doubt(verdict, why);
}

/* If none of n packets was dropped, the rate may still be up to 3.7 / n. A limit of 0 asks that
 * this run drop none, which is a count. */
static void allow_for_rare_drops(const sp_metrics *metrics, const sp_target *target,
                                 sp_figure_interval *figure)
{
    sp_count sent = metrics->total.packets.sent;
    double runs = figure->basis == SP_FIGURE_REPLICATED ? 1 + SP_REPLICAS : 1;
    if (strcmp(target->key, "buffer.drop_rate") != 0 || figure->basis == SP_FIGURE_EXACT)
        return;
    if (target->at_most.known && target->at_most.value == 0)
        *figure = (sp_figure_interval){figure->value, figure->value.value, figure->value.value,
                                       .basis = SP_FIGURE_EXACT};
    else if (sent.known && figure->basis == SP_FIGURE_REPLICATED)
        figure->high = fmax(figure->high, 3.7 / (runs * fmax((double)sent.value, 1)));
}

static void judge(target_verdict *self, const sp_metrics *metrics, const sp_target *target,
                  sp_figure_interval figure)
{
    sp_verdict *verdict = &self->verdict;
    if (!figure.value.known) {
        const sp_design_figure *other = sp_design_figure_named(target->key);
        sp_verdict_set(verdict, other ? SP_NOT_RUN : SP_INCONCLUSIVE,
                       "the run gave no %s; the target is %s. %s%s", target->key, self->limits,
                       other ? "It comes from " : "See the metrics for the figures that it gives",
                       other ? other->command : "");
        return;
    }
    allow_for_rare_drops(metrics, target, &figure);
    compare(self, target, &figure);
    bool is_finite = sp_run_is_finite(metrics);
    if (figure.samples.known && figure.samples.value < figure.needed_samples &&
        !(is_finite && verdict->outcome == SP_FAIL)) {
        char why[SP_MESSAGE_SIZE];
        sp_format(why, sizeof why, "This percentile needs %.0f samples, and has %.0f: %s",
                  figure.needed_samples, figure.samples.value,
                  is_finite ? "set the target on the maximum instead"
                            : "lengthen run.measure_cycles");
        doubt(verdict, why);
    } else if (figure.basis == SP_FIGURE_UNUSABLE) {
        bool is_latency = strstr(target->key, "latency.");
        verdict->margin.known = false;
        sp_verdict_set(verdict, SP_INCONCLUSIVE,
                       "%.6g has an interval that cannot be used; the target is %s. Give a %s of 0 "
                       "or more, and the %s that it belongs to",
                       figure.value.value, self->limits,
                       is_latency ? "latency.ci95_cycles" : "throughput.ci95_ratio",
                       is_latency ? "latency.average_cycles" : "throughput.utilization_ratio");
    } else if (figure.basis == SP_FIGURE_UNREPEATED) {
        sp_verdict_set(
            verdict, SP_INCONCLUSIVE,
            "%.6g has no interval, as a run with another seed failed or did not give it; "
            "the target is %s. Try other seeds with --seed",
            figure.value.value, self->limits);
    } else if (verdict->outcome == SP_INCONCLUSIVE) {
        advise_on_straddling(verdict, &figure);
    } else if (verdict->outcome == SP_PASS &&
               sp_target_doubt(metrics, target, figure.value.value)) {
        doubt(verdict, sp_target_doubt(metrics, target, figure.value.value));
    }
}

static double dropped_share(const sp_metrics *metrics)
{
    const sp_counts *packets = &metrics->total.packets;
    double dropped = (double)packets->dropped.value + (double)metrics->graph.messages.dropped.value;
    double sent = (double)packets->sent.value + (double)metrics->graph.messages.sent.value;
    return sent > 0 ? fmin(dropped / sent, 1) : metrics->total.buffer.drop_rate.value;
}

bool sp_drops_most_unjudged(const sp_metrics *metrics)
{
    sp_targets targets = metrics->scenario.expect;
    for (size_t i = 0; i < targets.count; i++)
        if (strstr(targets.items[i].key, "drop") || strstr(targets.items[i].key, "overflow"))
            return false;
    return dropped_share(metrics) > 0.5;
}

void sp_targets_judge(const sp_subject *subject, const sp_metrics *metrics,
                      const sp_validation *options, sp_verdicts *verdicts)
{
    if (sp_drops_most_unjudged(metrics)) {
        char text[SP_MESSAGE_SIZE];
        sp_format(text, sizeof text,
                  "%s dropped %.0f%% of its packets, and no target limits drops. To judge that, "
                  "add `expect: {%s.dropped: {at_most: 0}}`.",
                  options->name ? options->name : "This run", 100 * dropped_share(metrics),
                  metrics->graph.messages.sent.known ? "messages" : "packets");
        sp_record_caution(verdicts, text);
    }
    sp_targets targets = metrics->scenario.expect;
    sp_figure_interval *figures = sp_target_intervals(subject, metrics, options->threads);
    verdicts->incomplete |= !figures;
    for (size_t i = 0; figures && i < targets.count; i++) {
        target_verdict each;
        begin(&each, &targets.items[i], options->name);
        judge(&each, metrics, &targets.items[i], figures[i]);
        sp_verdicts_add(verdicts, &each.verdict);
    }
    free(figures);
}

static sp_real design_figure(const sp_design_figure *figure, const sp_dut *dut, const char *subject,
                             const sp_verdicts *verdicts)
{
    if (figure->fact) {
        char key[SP_KEY_PATH_SIZE];
        int before = (int)strcspn(figure->fact, "*");
        bool has_top = figure->fact[before];
        sp_format(key, sizeof key, "%.*s%s%s", before, figure->fact, has_top ? dut->top : "",
                  figure->fact + before + has_top);
        const sp_fact *fact = sp_verdicts_fact(verdicts, key);
        /* A command that compares no cycle still leaves a count of 0. */
        bool is_given = fact && (fact->count.value || strcmp(key, "lockstep_cycles") != 0);
        return is_given ? sp_real_of((double)fact->count.value) : (sp_real){0};
    }
    for (size_t i = 0; i < verdicts->check_count; i++) {
        const sp_verdict *check = &verdicts->checks[i];
        if (strcmp(check->id, figure->check) != 0 || !check->measured.known ||
            (dut->parameter_set.name && (!check->subject || strcmp(check->subject, subject) != 0)))
            continue;
        double whole = figure->is_share ? check->expected.value : 1;
        return whole > 0 ? sp_real_of(check->measured.value / whole) : (sp_real){0};
    }
    return (sp_real){0};
}

/* A fact is kept once for a whole file, so with several parameter sets it is the first one's. */
static void judge_set(const sp_dut *dut, bool is_first, sp_outcome if_absent, sp_verdicts *verdicts)
{
    char stem[SP_PATH_SIZE];
    char name[SP_MESSAGE_SIZE];
    const char *set = dut->parameter_set.name;
    sp_path_stem(stem, dut->path ? dut->path : dut->top);
    sp_format(name, sizeof name, "%s (%s%s%s)", stem, dut->top, set ? ", " : "", set ? set : "");
    for (size_t i = 0; i < dut->expect.count; i++) {
        const sp_target *target = &dut->expect.items[i];
        const sp_design_figure *figure = sp_design_figure_named(target->key);
        sp_real value = figure ? design_figure(figure, dut, name, verdicts) : (sp_real){0};
        target_verdict each;
        begin(&each, target, name);
        if (!value.known)
            sp_verdict_set(&each.verdict, if_absent,
                           "the run gave no %s; the target is %s. It comes from `switchproof %s`, "
                           "if the design is of a kind that has it and fails no check there",
                           target->key, each.limits, figure ? figure->command : "run");
        else if (figure->fact && !is_first && strcmp(figure->fact, "lockstep_cycles") != 0)
            sp_verdict_set(&each.verdict, SP_INCONCLUSIVE,
                           "%s is kept for the first parameter set only; the target is %s. Judge "
                           "this one with --set parameter_set=%u",
                           target->key, each.limits, dut->parameter_set.number);
        else
            compare(
                &each, target,
                &(sp_figure_interval){value, value.value, value.value, .basis = SP_FIGURE_EXACT});
        sp_verdicts_add(verdicts, &each.verdict);
    }
}

void sp_targets_judge_design(const sp_dut *dut, sp_outcome if_absent, sp_verdicts *verdicts)
{
    for (const sp_dut *set = dut; set; set = set->next_set)
        judge_set(set, set == dut, if_absent, verdicts);
}

void sp_hash_add_expectations(sp_hash *key, const sp_scenario *scenario)
{
    for (size_t i = 0; i < scenario->expect.count; i++) {
        target_verdict each;
        begin(&each, &scenario->expect.items[i], NULL);
        sp_hash_add(key, each.id);
        sp_hash_add(key, each.limits);
    }
    for (size_t i = 0; i < scenario->waivers.count; i++) {
        const sp_check_waiver *waiver = &scenario->waivers.items[i];
        const char *texts[] = {waiver->check, waiver->reason, waiver->design, waiver->scenario};
        for (size_t t = 0; t < SP_LENGTH(texts); t++)
            sp_hash_add(key, texts[t] ? texts[t] : "");
    }
}
