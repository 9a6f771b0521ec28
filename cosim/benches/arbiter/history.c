/* Describes the steps that led to a failure. */
#include "cosim/benches/arbiter/state.h"
#include "formats/project/dut.h"

#include <inttypes.h>
#include <string.h>

enum { HISTORY = 6 };

static void append_pointers(char *text, size_t size, const char *name, const uint8_t *pointers,
                            uint32_t count)
{
    sp_append(text, size, ", %s pointers", name);
    for (uint32_t p = 0; p < count; p++)
        sp_append(text, size, " %u", pointers[p]);
}

/* Describes as many of the latest steps as fit, oldest first. */
static void write_history(const sp_bench *self, uint64_t end, sp_finding *finding)
{
    const sp_dut *dut = self->dut;
    bool has_pointers =
        sp_reference_has_pointers(dut->reference.algorithm) && !dut->reference.descending;
    for (uint64_t n = end; n-- > 0 && end - n <= HISTORY;) {
        const sp_offer *past = sp_bench_offer(self, n);
        char text[sizeof finding->history];
        SP_PRINT(text, "cycle %" PRIu64 ": %srequests ", past->cycle,
                 past->step.reset  ? "reset, "
                 : past->step.hold ? "hold, "
                                   : "");
        sp_matrix_print(&past->step.request, dut->inputs, text, sizeof text);
        if (has_pointers && n < self->answered && !past->overtaken) {
            append_pointers(text, sizeof text, "grant", past->grant_pointer, dut->outputs);
            if (dut->outputs > 1)
                append_pointers(text, sizeof text, "accept", past->accept_pointer, dut->inputs);
        }
        if (!SP_APPEND(text, "%s%s", finding->history[0] ? "\n" : "", finding->history) &&
            finding->history[0])
            return;
        memcpy(finding->history, text, sizeof text);
    }
}

/* Saves the last few results since a reset. Only the latest can differ from the expected one. */
static void take_snapshots(const sp_bench *self, sp_finding *finding)
{
    const sp_matrix *granted = &self->board.grant;
    finding->inputs = self->dut->inputs;
    finding->outputs = self->dut->outputs;
    for (uint64_t n = self->answered; n-- > 0 && finding->snapshot_count < SP_SNAPSHOTS;) {
        const sp_offer *past = sp_bench_offer(self, n);
        if (past->overtaken || self->reset_edges)
            return;
        sp_snapshot *shot = &finding->snapshots[finding->snapshot_count++];
        shot->cycle = past->cycle;
        shot->has_expected = self->dut->reference.algorithm != SP_NO_REFERENCE;
        memcpy(shot->requests, &past->step.request, sizeof shot->requests);
        memcpy(shot->expected, n + 1 == self->answered ? &self->board.expected : granted,
               sizeof shot->expected);
        memcpy(shot->granted, granted, sizeof shot->granted);
        granted = &past->before;
    }
}

void sp_bench_write_history(const sp_bench *bench)
{
    write_history(bench, bench->presented, &bench->sim->result->finding);
    take_snapshots(bench, &bench->sim->result->finding);
}
