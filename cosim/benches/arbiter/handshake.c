/* Requests and results through valid and ready. The two sides are driven independently, so any
 * number of results may be under way. */
#include "cosim/benches/arbiter/state.h"

#include <string.h>

enum { HANDSHAKE_TIMEOUT = 10000, HISTORY_ROOM = 16 };

static bool sense(const sp_bench *self, sp_role role)
{
    return sp_binding_read(self->driver.binding, self->sim, role, 0);
}

static bool is_busy(const sp_bench *self)
{
    return self->is_offering || self->is_showing || self->answered < self->presented;
}

static bool check_result_stands(sp_bench *self, bool valid)
{
    const sp_dut *dut = self->dut;
    const sp_offer *shown = sp_bench_offer(self, self->answered - 1);
    sp_matrix again;
    int choice = -1;
    if (valid && sp_scoreboard_read(&self->board, &shown->step.request, &again) &&
        memcmp(&again, &self->board.grant, dut->inputs * sizeof *again.row) == 0)
        return sp_scoreboard_side_outputs(&self->board, shown, shown, &shown->step.request,
                                          &choice);
    return sp_sim_fail(self->sim, SP_CHECK_HANDSHAKE, "the result %s before %s took it",
                       valid ? "changed" : "was withdrawn", dut->handshake.grant_ready);
}

static bool take_result(sp_bench *self)
{
    if (self->answered == self->presented)
        return sp_sim_fail(self->sim, SP_CHECK_HANDSHAKE,
                           "%s is high, but every request has had its result",
                           self->dut->handshake.grant_valid);
    const sp_offer *due = sp_bench_offer(self, self->answered);
    if (!sp_bench_answer(self, due))
        return false;
    uint64_t transferred = sp_scoreboard_strobes(&self->board, due, due, &self->feedback.served);
    sp_driver_note(
        &self->driver,
        &(sp_offer){.step.request = self->driver.standing, .enabled = true, .moves = true},
        &self->feedback.served, transferred);
    self->feedback.granted = true;
    return true;
}

static bool watch(sp_bench *self, bool ready)
{
    const sp_dut *dut = self->dut;
    bool valid = sense(self, SP_ROLE_GRANT_VALID);
    self->was_taken = self->is_offering && sense(self, SP_ROLE_REQUEST_READY);
    self->is_offering &= !self->was_taken;
    if (self->is_showing ? !check_result_stands(self, valid) : valid && !take_result(self))
        return false;
    if (valid && ready && self->is_offering && self->answered == self->presented)
        return sp_sim_fail(self->sim, SP_CHECK_HANDSHAKE,
                           "a result came before its request was taken");
    self->is_showing = valid && !ready;

    bool owes_result = self->presented - self->answered > self->is_offering;
    self->silence =
        valid || !is_busy(self) || (self->was_taken && self->presented - self->answered == 1)
            ? 0
            : self->silence + 1;
    return self->silence < HANDSHAKE_TIMEOUT ||
           sp_sim_fail(
               self->sim, SP_CHECK_HANDSHAKE, "the design hangs: %s stayed low for %d cycles%s",
               owes_result || !ready ? dut->handshake.grant_valid : dut->handshake.request_ready,
               HANDSHAKE_TIMEOUT, ready ? "" : ", and a valid must not wait for its ready");
}

/* One cycle, in which the step's requests are offered if `wishes` and the design can be asked. */
static bool cycle(sp_bench *self, sp_step *step, bool wishes, bool ready)
{
    const sp_dut *dut = self->dut;
    sp_bins *bins = &self->result->bins;
    bool must_wait = dut->protocol.overlap
                         ? self->is_offering ||
                               self->presented - self->answered + HISTORY_ROOM >= self->ring_size
                         : is_busy(self);
    if (wishes && !must_wait) {
        sp_bins_hit(bins, SP_BACK_TO_BACK, self->was_taken);
        sp_driver_note(&self->driver, sp_bench_present(self, step), &(sp_matrix){0}, 0);
        self->is_offering = self->feedback.consumed = true;
    } else if (!must_wait) {
        sp_driver_present_junk(&self->driver, step);
        sp_bins_hit(bins, SP_JUNK_IN_GAP, sp_matrix_inputs(&step->request, dut->inputs));
    }
    sp_bins_hit(bins, SP_REQUEST_WHILE_RESULT_WAITS, self->is_offering && self->is_showing);
    sp_binding_write(self->driver.binding, self->sim, SP_ROLE_RESET, 0,
                     dut->reset.active == SP_ACTIVE_LOW);
    sp_binding_write(self->driver.binding, self->sim, SP_ROLE_REQUEST_VALID, 0, self->is_offering);
    sp_binding_write(self->driver.binding, self->sim, SP_ROLE_GRANT_READY, 0, ready);
    bool was_busy = is_busy(self);
    sp_sim_clock(self->sim);
    watch(self, ready);
    sp_bins_cycle(bins, was_busy, (uint32_t)self->is_showing << SP_STALL_STROBE);
    self->ticks++;
    self->feedback.quiet = !is_busy(self) && !sp_matrix_inputs(&self->driver.standing, dut->inputs);
    return sp_sim_advance(self->sim);
}

bool sp_bench_drain_handshake(sp_bench *bench)
{
    bool ok = true;
    while (ok && is_busy(bench))
        ok = cycle(bench, &(sp_step){0}, false, true);
    return ok;
}

/* A step that is neither brief nor idle is a whole transaction. With `hold`, its result is left
 * waiting for a cycle. */
bool sp_bench_handshake(sp_bench *bench, sp_step *step)
{
    bool holds = step->hold && bench->dut->handshake.grant_ready;
    bench->feedback.consumed = false;
    if (step->brief || step->idle)
        return cycle(bench, step, !step->idle, !holds);
    bool ok = sp_bench_drain_handshake(bench) && cycle(bench, step, true, !holds);
    while (ok && is_busy(bench))
        ok = cycle(bench, &(sp_step){0}, false, !holds || bench->is_showing);
    return ok;
}
