/* When a source's packets come, how long they are and where they go. Bernoulli arrivals toss a coin
 * in every cycle, so a packet may come while the one before is still being sent. */
#include "model/engine/random.h"
#include "model/noc/offers.h"
#include "model/traffic/sizes.h"

/* Beyond this, a double no longer counts single slots. */
#define LAST_SLOT 0x1p52

/* The scale for which the floor of a scaled exponential is geometric from 0, with this mean. */
static double geometric_scale(double mean)
{
    if (mean > 1e9)
        return mean;
    return mean > 1e-12 ? -1 / sp_portable_log(mean / (1 + mean)) : 0;
}

/* A whole number of slots with this mean: geometric from 1, or from 0 if the mean is less. */
static double draw_period(sp_mesh_source *source, double mean)
{
    double least = mean >= 1;
    return least +
           floor(sp_random_exponential(&source->gap_random) * geometric_scale(mean - least));
}

/* Returns the mean time between packets while the source is on. It starts in its steady state. */
static double start_on_off(const sp_traffic_config *traffic, sp_mesh_source *source, double period)
{
    double on = traffic->on_cycles;
    double off = source->off_slots = fmin(traffic->off_cycles, on * (period - 1));
    bool is_on = sp_random_unit(&source->gap_random) * (on + off) < on;
    source->on_slots = is_on ? draw_period(source, on) : 0;
    return period * on / (on + off);
}

/* Turns a gap of slots in which the source is on into one of all slots. No run looks further ahead
 * than `horizon`. */
static double add_off_periods(const sp_scenario *scenario, sp_mesh_source *source, double gap)
{
    double horizon =
        4 * ((double)scenario->warmup_cycles + (double)scenario->measure_cycles + 0x1p20);
    horizon *= scenario->mesh.entry == SP_ENTRY_EDGE ? scenario->mesh.rows : 1;
    if (!(source->slot + gap < horizon))
        return INFINITY;
    double off = 0;
    while (source->on_slots <= gap) {
        off += draw_period(source, source->off_slots);
        source->on_slots += draw_period(source, scenario->traffic.on_cycles);
    }
    source->on_slots -= gap + 1;
    return gap + off;
}

void sp_arrivals_start(const sp_offers *offers, sp_mesh_source *source)
{
    const sp_traffic_config *traffic = &offers->scenario->traffic;
    /* Only a matrix may leave the load out, and its rates then stand as they are. */
    double scale = traffic->load.known ? traffic->load.value : 1;
    double load = fmin(1, scale * sp_mesh_source_weight(offers->scenario, source->node));
    double period = load > 0 ? offers->sizes.mean / load : INFINITY;
    if (traffic->arrivals == SP_ON_OFF)
        period = start_on_off(traffic, source, period);
    source->gap_scale =
        traffic->arrivals == SP_POISSON ? period
        : traffic->arrivals == SP_BURSTY
            ? geometric_scale(traffic->burst_packets * (period - offers->sizes.mean))
            : geometric_scale(period - 1);
    sp_arrivals_advance(offers, source);
}

static uint32_t draw_from_row(const sp_reals *row, double unit)
{
    double left = 0;
    for (size_t i = 0; i < row->count; i++)
        left += row->items[i] * unit;
    uint32_t node = 0;
    for (uint32_t i = 0; i < row->count && left > 0; i++) {
        node = row->items[i] > 0 ? i : node;
        left -= row->items[i];
    }
    return node;
}

uint32_t sp_arrivals_destination(const sp_offers *offers, sp_mesh_source *source)
{
    const sp_traffic_config *traffic = &offers->scenario->traffic;
    const sp_mesh_targets *targets = &source->targets;
    double unit = sp_random_unit(&source->random);
    if (traffic->pattern == SP_MATRIX)
        return draw_from_row(&traffic->matrix.items[source->node], unit);
    if (unit < targets->uniform_share)
        return targets->first + sp_random_below(&source->random, targets->range);
    return targets->node[unit < targets->uniform_share + targets->second_share];
}

static uint32_t draw_flits(const sp_offers *offers, uint64_t *random)
{
    const sp_traffic_config *traffic = &offers->scenario->traffic;
    if (offers->sizes.smallest == offers->sizes.largest)
        return offers->sizes.largest;
    /* An exponential size is drawn in flits, and one of a mix in bytes. */
    uint64_t size = sp_size_draw(traffic, (uint32_t)offers->sizes.mean, random);
    return traffic->size_mix.count ? sp_mesh_flits_of(offers->scenario, size) : (uint32_t)size;
}

void sp_arrivals_advance(const sp_offers *offers, sp_mesh_source *source)
{
    const sp_traffic_config *traffic = &offers->scenario->traffic;
    sp_offer *next = &source->next;
    if (!source->in_burst) {
        double gap = sp_random_exponential(&source->gap_random) * source->gap_scale;
        if (traffic->arrivals == SP_ON_OFF)
            gap = add_off_periods(offers->scenario, source, floor(gap));
        source->slot += traffic->arrivals == SP_POISSON ? gap : floor(gap);
        next->to = sp_arrivals_destination(offers, source);
    }
    if (!(source->slot < LAST_SLOT)) {
        next->cycle = SP_NEVER;
        return;
    }
    next->cycle = (uint64_t)source->slot;
    if (offers->has_host)
        next->cycle /= offers->scenario->mesh.rows;
    next->flits = draw_flits(offers, &source->random);
    next->coins = (uint8_t)sp_random_next(&source->random);
    if (traffic->arrivals == SP_BURSTY) {
        source->in_burst = sp_random_unit(&source->random) * traffic->burst_packets > 1;
        source->slot += next->flits;
    } else if (traffic->arrivals != SP_POISSON) {
        source->slot++;
    }
}
