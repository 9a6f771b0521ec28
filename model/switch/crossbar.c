/* Stage 9. The crossbar runs in phases, `internal_speedup` of them to a cycle. Each phase makes one
 * matching and moves one cell for each match, and a match lasts until its packet has crossed. */
#include "model/switch/state.h"

static uint64_t first_phase(const sp_switch *sw, uint64_t cycle)
{
    return sw->speedup == SP_SPEEDUP_UNIT ? cycle : cycle * sw->speedup / SP_SPEEDUP_UNIT;
}

static uint64_t cycle_of(const sp_switch *sw, uint64_t phase)
{
    if (sw->speedup == SP_SPEEDUP_UNIT || phase == SP_NEVER)
        return phase;
    return ((phase + 1) * SP_SPEEDUP_UNIT - 1) / sw->speedup;
}

/* Takes the first packet off its queue, and withdraws or renews the queue's request. */
SP_INLINE uint32_t dequeue(sp_switch *sw, sp_class *class, uint32_t queue, uint32_t input,
                           uint32_t output)
{
    sp_queue *packets = &class->queues[queue].packets;
    uint32_t index = sp_queue_pop(packets, sw->pool.packets);
    bool is_fifo = !sw->output_mask;
    sp_ports_remove_if(&class->waiting[output], input, is_fifo | !packets->head);
    sp_ports_remove_if(&class->backlogged, output,
                       !sp_ports_any(&class->waiting[output], sw->words));
    if (is_fifo && packets->head)
        sp_request(sw, &sw->pool.packets[packets->head]);
    return index;
}

SP_INLINE void start_transfer(sp_switch *sw, uint32_t input, uint32_t output, uint64_t phase)
{
    sp_output_port *port = &sw->outputs[output];
    uint32_t queue = sp_queue_of(sw, input, output);
    uint32_t index = dequeue(sw, &sw->classes[port->chosen], queue, input, output);
    sp_packet *packet = &sw->pool.packets[index];
    sp_transfer transfer = {queue, packet->bytes, packet->input, packet->priority};
    packet->match_cycle = sw->now;
    if (sw->has_classes)
        sp_class_charge(&sw->rules, &sw->crossbar_turns[output], port->chosen, packet->bytes);

    if (packet->cells == 1) {
        sp_buffer_release(sw, &transfer, output);
    } else {
        uint64_t last_phase = phase + packet->cells - 1;
        if (packet->flags & SP_PACKET_EARLY) /* a cell cannot cross before it has come */
            last_phase =
                sp_max(last_phase, first_phase(sw, packet->enqueue_cycle + packet->cells - 1));
        port->transfer = transfer;
        sp_wheel_set(&sw->transfers, output, last_phase, phase);
        sp_ports_remove_if(&sw->free_inputs, input, sw->input_mask);
        sp_ports_remove(&sw->free_outputs, output);
        sw->transfer_count++;
    }
    sp_egress_accept(sw, index);
}

static void finish_transfers(sp_switch *sw)
{
    sp_ports finished = sp_wheel_take(&sw->transfers);
    SP_FOR_EACH_PORT (output, &finished, sw->words) {
        const sp_transfer *transfer = &sw->outputs[output].transfer;
        sp_buffer_release(sw, transfer, output);
        sp_ports_add(&sw->free_inputs, transfer->input);
        sp_ports_add(&sw->free_outputs, output);
        sw->transfer_count--;
    }
    sw->stalled = false;
}

/* All packets of a matching see the buffer as it was before any of them left. */
static void mark_matched(sp_switch *sw)
{
    for (uint32_t k = 0; k < sw->matching.size; k++) {
        uint32_t output = sw->matching.output[k];
        const sp_class *class = &sw->classes[sw->outputs[output].chosen];
        const sp_voq *voq = &class->queues[sp_queue_of(sw, sw->matching.input[k], output)];
        sp_ecn_mark(sw, &sw->pool.packets[voq->packets.head]);
    }
}

static void run_phase(sp_switch *sw, uint64_t phase)
{
    sw->matching.size = 0;
    if (!sw->stalled) {
        sp_requests_match(sw);
        uint32_t size = sw->matching.size;
        if (sw->config.ecn.enabled)
            mark_matched(sw);
        for (uint32_t k = 0; k < size; k++)
            start_transfer(sw, sw->matching.input[k], sw->matching.output[k], phase);
        sw->counters.forwarded += size;
        sw->stalled = size == 0;
    }
    if (sw->transfers.next == phase)
        finish_transfers(sw);
    if (sw->plan.lossless)
        sp_pfc_resume_relieved(sw);
}

void sp_crossbar_run(sp_switch *sw)
{
    uint64_t end = first_phase(sw, sw->now + 1);
    sw->matching.size = 0;
    for (uint64_t phase = first_phase(sw, sw->now); phase < end; phase++)
        if (!sw->stalled || sw->transfers.next == phase)
            run_phase(sw, phase);
    if (!sw->stalled) {
        sp_ports candidates = sp_requests_candidates(sw);
        sw->stalled = !sp_ports_any(&candidates, sw->words);
    }
}

uint64_t sp_crossbar_next_cycle(const sp_switch *sw)
{
    return sw->stalled ? cycle_of(sw, sw->transfers.next) : sw->now + 1;
}
