#include "cosim/benches/load/bench.h"

#include "cosim/benches/load/meter.h"
#include "cosim/benches/load/network.h"
#include "model/engine/random.h"

#include <stdlib.h>

/* A run ends with some idle cycles, for a beat that is repeated or was left over to show. */
enum { FINAL_CYCLES = 100, SENDER_ALIASES = 16 };

typedef struct {
    const sp_offers_plan *plan;
    sp_sim_plan sim;
} trial;

typedef struct {
    const sp_offers_plan *plan;
    const sp_load_system *system;
    sp_sim *sim;
    sp_load_result *result;
    sp_rtl_network network;
    sp_stream_scoreboard board;
    sp_load_meter meter;
    sp_stream_source *sources;
    sp_stream_sink *sinks;
    sp_offer *offers;
    uint64_t *started_flits, *randoms; /* of each input */
    /* Routers that change a packet's channel may reorder a flow. Each of its packets that are
     * inside at once then has a sender's number of its own; this marks those in use. */
    bool *alias_in_use;
    uint32_t quiet; /* cycles in which no beat went in or out */
    bool is_sending;
    sp_arena *storage;
} bench;

static bool *alias_of(const bench *self, const sp_packet_plan *plan)
{
    size_t sender = (size_t)plan->input * self->board.channels + plan->channel;
    return &self->alias_in_use[sender * self->system->outputs + plan->output];
}

static void packet_finished(void *context, const sp_stream_packet *packet)
{
    bench *self = context;
    if (self->alias_in_use)
        *alias_of(self, &packet->plan) = false;
    sp_meter_finished(&self->meter, packet);
}

static sp_stream_packet *start_any_alias(bench *self, sp_stream_source *source, sp_packet_plan plan)
{
    if (!self->alias_in_use)
        return sp_stream_source_start(source, &plan);
    for (; plan.input < self->board.inputs; plan.input += (uint16_t)self->system->inputs) {
        sp_stream_packet *packet =
            *alias_of(self, &plan) ? NULL : sp_stream_source_start(source, &plan);
        if (packet) {
            *alias_of(self, &plan) = true;
            return packet;
        }
    }
    return NULL;
}

/* An input sends its packets in the order of their arrival. */
static void start_packet(bench *self, uint32_t input)
{
    sp_stream_source *source = &self->sources[input];
    sp_offer *offer = &self->offers[input];
    if (offer->cycle > self->result->sim.cycle ||
        source->busy & (source->is_exclusive ? UINT32_MAX : 1U << offer->channel))
        return;
    sp_packet_plan plan = {.seed = sp_random_next(&self->randoms[input]),
                           .bits = offer->bits,
                           .input = (uint16_t)input,
                           .output = (uint16_t)offer->output,
                           .channel = (uint8_t)offer->channel};
    sp_load_system_address(self->system, &self->randoms[input], &plan);
    sp_stream_packet *packet = start_any_alias(self, source, plan);
    if (!packet) {
        self->result->bench_wait_cycles += self->meter.is_open;
        return;
    }
    packet->context = self->plan->flows ? offer->flow : offer->cycle;
    self->started_flits[input] += sp_packet_beats(&plan, self->system->format.in[SP_SIGNAL_DATA]);
    sp_meter_offered(&self->meter, offer);
    sp_offer_advance(offer, self->plan);
}

static bool watch_source(bench *self, uint32_t input)
{
    sp_stream_source *source = &self->sources[input];
    const sp_stream_packet *packet = source->offered ? source->packets[source->turn] : NULL;
    uint32_t entering =
        packet && !packet->beats_accepted
            ? sp_packet_beats(&packet->plan, self->system->format.in[SP_SIGNAL_DATA])
            : 0;
    if (!sp_stream_source_watch(source))
        return false;
    if (entering)
        sp_meter_entered(&self->meter, entering);
    self->result->router_flits[input] += self->meter.is_open;
    return true;
}

static bool is_empty(const bench *self)
{
    uint32_t busy = 0;
    for (uint32_t i = 0; i < self->system->inputs; i++)
        busy |= self->sources[i].busy | self->sources[i].link.spent;
    return !busy && !self->board.inside;
}

static void lose_patience(bench *self)
{
    char name[SP_PACKET_WORDS_BYTES] = "a packet";
    uint32_t cycles = self->quiet;
    uint64_t inside = self->board.inside;
    self->quiet = 0;
    sp_stream_scoreboard_write_off(&self->board);
    if (self->board.inside < inside)
        return;
    const sp_stream_packet *stuck = sp_stream_oldest(&self->board, 0);
    for (uint32_t i = 0; !stuck && i < self->system->inputs; i++) {
        if (self->sources[i].link.spent)
            sp_sim_fail(self->sim, SP_CHECK_CREDITS,
                        "every packet that went in has left, but input %u has not given back %u "
                        "credit(s)",
                        i, self->sources[i].link.spent);
    }
    if (stuck)
        sp_stream_describe(&self->board, stuck, name);
    bool is_lost = stuck && inside == 1 && stuck->bits_accepted >= stuck->plan.bits;
    sp_sim_fail(self->sim, is_lost ? SP_CHECK_DELIVERY : SP_CHECK_PROGRESS,
                "%s is lost or stuck: nothing has gone in or out for %u cycles with every sink "
                "ready, and %llu packet(s) are due",
                name, cycles, (unsigned long long)inside);
}

static bool cycle(bench *self)
{
    const sp_load_system *system = self->system;
    bool moved = false;
    for (uint32_t i = 0; i < system->inputs; i++) {
        if (self->is_sending)
            start_packet(self, i);
        sp_stream_source_drive(&self->sources[i]);
    }
    for (uint32_t o = 0; o < system->outputs; o++)
        sp_stream_sink_drive(&self->sinks[o], self->sinks[o].link.all_channels, false);
    sp_rtl_network_clock(&self->network);
    sp_rtl_network_watch(&self->network, self->meter.is_open ? self->result->router_flits : NULL);
    for (uint32_t i = 0; i < system->inputs; i++)
        moved |= watch_source(self, i);
    for (uint32_t o = 0; o < system->outputs; o++) {
        bool taken = sp_stream_sink_watch(&self->sinks[o]);
        self->result->output_beats += taken && self->meter.is_open;
        moved |= taken;
    }
    self->quiet = moved || is_empty(self) ? 0 : self->quiet + 1;
    if (self->quiet >= system->dut.stream.patience_cycles)
        lose_patience(self);
    sp_meter_end_cycle(&self->meter);
    return sp_sim_advance(self->sim);
}

static bool run_until(bench *self, uint64_t end)
{
    while (self->result->sim.cycle < end) {
        if (!cycle(self))
            return false;
    }
    return true;
}

/* A queue that is only just stable wanders like a random walk, by about the square root of what was
 * offered to it times what arrives at once. One that is well beyond that is growing. */
static bool is_beyond_chance(const bench *self, double flits, uint64_t offered)
{
    const sp_traffic_config *traffic = &self->plan->scenario->traffic;
    double burst =
        self->plan->most_beats * (traffic->arrivals == SP_BURSTY ? 2 * traffic->burst_packets : 1);
    return flits > 2 * sqrt(burst * (double)offered) + 10 * burst;
}

/* Counts what still waits at the sources as offered, and finds whether the load is carried. */
static void weigh_backlog(bench *self)
{
    sp_load_result *result = self->result;
    for (uint32_t i = 0; i < self->system->inputs; i++) {
        uint64_t queued = 0;
        for (sp_offer offer = self->offers[i]; offer.cycle < result->sim.cycle;
             sp_offer_advance(&offer, self->plan)) {
            queued += sp_divide_up(offer.bits, self->system->format.in[SP_SIGNAL_DATA]);
            sp_meter_offered(&self->meter, &offer);
        }
        result->is_saturated |=
            is_beyond_chance(self, (double)queued, queued + self->started_flits[i]);
    }
    /* What was inside at the end says nothing without a warm-up, since the design began empty. */
    double growth = self->plan->scenario->warmup_cycles
                        ? (double)result->at_end.flits - (double)result->at_start.flits
                        : 0;
    result->is_saturated |=
        is_beyond_chance(self, growth + (double)result->dropped.flits, result->sent.flits);
}

static bool run_window(bench *self)
{
    const sp_scenario *scenario = self->plan->scenario;
    sp_load_result *result = self->result;
    if (!run_until(self, scenario->warmup_cycles))
        return false;
    sp_meter_census(&self->meter, &self->board, self->sources, &result->at_start,
                    &result->ages_at_start);
    self->meter.is_open = true;
    for (uint64_t batch = 1; batch <= SP_BATCHES; batch++) {
        if (!run_until(self,
                       scenario->warmup_cycles + scenario->measure_cycles * batch / SP_BATCHES))
            return false;
        sp_meter_end_batch(&self->meter);
    }
    sp_meter_census(&self->meter, &self->board, self->sources, &result->at_end,
                    &result->ages_at_end);
    weigh_backlog(self);
    return true;
}

static bool run_flows(bench *self)
{
    self->meter.is_open = true;
    for (uint32_t i = 0; i < self->system->inputs; i++) {
        while (self->offers[i].cycle != SP_NO_OFFER) {
            if (!cycle(self))
                return false;
        }
    }
    while (self->meter.level.packets || self->board.inside) {
        if (!cycle(self))
            return false;
    }
    return true;
}

/* Every packet must be accounted for, so the design is drained after the window. */
static void drain(bench *self)
{
    self->meter.is_open = self->is_sending = false;
    while (!is_empty(self)) {
        if (!cycle(self))
            return;
    }
    (void)run_until(self, self->result->sim.cycle + FINAL_CYCLES);
}

static bool allocate(bench *self)
{
    const sp_load_system *system = self->system;
    const sp_dut_stream *stream = &system->dut.stream;
    sp_arena **arena = &self->storage;
    bool reorders = system->is_mesh && !stream->keeps_channel && stream->channels > 1;
    uint32_t senders = system->inputs * (reorders ? SENDER_ALIASES : 1);
    if (reorders)
        self->alias_in_use = sp_arena_take(
            arena, (size_t)senders * stream->channels * system->outputs, sizeof(bool));
    self->sources = sp_arena_take(arena, system->inputs, sizeof *self->sources);
    self->sinks = sp_arena_take(arena, system->outputs, sizeof *self->sinks);
    self->offers = sp_arena_take(arena, system->inputs, sizeof *self->offers);
    self->started_flits = sp_arena_take(arena, system->inputs, sizeof(uint64_t));
    self->randoms = sp_arena_take(arena, system->inputs, sizeof(uint64_t));
    if (self->sources && self->sinks && self->offers && self->started_flits && self->randoms &&
        (self->alias_in_use || !reorders) &&
        sp_stream_scoreboard_init(&self->board, &system->format, &system->dut, self->sim, senders,
                                  system->outputs))
        return true;
    SP_PRINT(self->result->sim.trouble, "out of memory");
    return false;
}

static void attach_agents(bench *self)
{
    const sp_load_system *system = self->system;
    sp_sim *const *sims = self->network.sims;
    uint32_t local = system->dut.stream.ports[SP_PORT_LOCAL];
    self->board.finished = packet_finished;
    self->board.context = self;
    for (uint32_t i = 0; i < system->inputs; i++) {
        sp_stream_source_init(&self->sources[i], &system->pins, &self->board,
                              sims[system->is_mesh ? i : 0]->values, system->is_mesh ? local : i,
                              i);
        self->offers[i] = self->plan->first[i];
        self->randoms[i] = sp_random_stream(self->plan->scenario->seed, SP_STREAM_STIMULUS, i);
    }
    for (uint32_t o = 0; o < system->outputs; o++)
        sp_stream_sink_init(&self->sinks[o], &system->pins, &self->board,
                            sims[system->is_mesh ? o : 0]->values, system->is_mesh ? local : o, o);
}

static void run_bench(sp_sim *sim, const void *context)
{
    const trial *wanted = context;
    sp_load_result *result = (sp_load_result *)sim->result;
    bench self = {wanted->plan,
                  wanted->plan->system,
                  sim,
                  result,
                  .meter = {.plan = wanted->plan, .result = result},
                  .is_sending = true};
    sp_histogram_clear(&result->latencies);
    if (allocate(&self) &&
        sp_rtl_network_open(&self.network, self.system, &wanted->sim, sim, &self.storage)) {
        attach_agents(&self);
        if (sp_rtl_network_power_on(&self.network) &&
            (self.plan->flows ? run_flows(&self) : run_window(&self)))
            drain(&self);
    }
    sp_rtl_network_close(&self.network);
    sp_stream_scoreboard_free(&self.board);
    sp_arena_free(&self.storage);
}

sp_load_result *sp_load_try(const sp_offers_plan *plan, sp_error *error)
{
    const sp_load_system *system = plan->system;
    trial wanted = {plan,
                    {.design = sp_load_system_design(system, 0),
                     .clock = (uint32_t)system->pins.clock,
                     .seed = plan->scenario->seed,
                     .timeout_s = system->dut.timeout_s,
                     .assertions = true,
                     .bench = run_bench,
                     .context = &wanted}};
    size_t size = sizeof(sp_load_result) +
                  (size_t)system->inputs * system->outputs * sizeof(sp_load_pair) +
                  plan->flow_count * sizeof(sp_load_flow);
    sp_load_result *result = malloc(size);
    if ((result || sp_fail(error, "out of memory")) && sp_sim_run(&wanted.sim, result, size, error))
        return result;
    free(result);
    return NULL;
}
