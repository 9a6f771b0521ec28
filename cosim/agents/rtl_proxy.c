/* Each request matrix goes through the design alone, followed by idle cycles until the grants come
 * out. The design's latency therefore costs no simulated time, which the switch's own pipeline
 * stages account for. */
#include "cosim/agents/rtl_proxy.h"

#include "base/units.h"
#include "cosim/dut.h"

enum { POWER_ON_CYCLES = 4, HANDSHAKE_TIMEOUT = 10000 };

static void present(const sp_binding *binding, sp_sim *sim, const sp_matrix *request, bool reset)
{
    const sp_dut *dut = binding->dut;
    for (uint32_t i = 0; i < dut->inputs; i++)
        sp_binding_write(binding, sim, SP_ROLE_REQUEST, i, request ? request->row[i] : 0);
    sp_binding_write(binding, sim, SP_ROLE_RESET, 0,
                     reset == (dut->reset.active == SP_ACTIVE_HIGH));
    sp_binding_write(binding, sim, SP_ROLE_UPDATE, 0, request || reset);
    sp_binding_write(binding, sim, SP_ROLE_CLOCK_ENABLE, 0, true);
    sp_binding_write(binding, sim, SP_ROLE_ENABLE, 0, request || reset);
}

static bool power_on(sp_sim *sim, const void *context, void *message)
{
    (void)message;
    const sp_binding *binding = context;
    const sp_dut *dut = binding->dut;
    sp_binding_drive_ties(binding, sim);
    present(binding, sim, NULL, true);
    bool ok = sp_sim_power_on(sim, POWER_ON_CYCLES + dut->latency + dut->reset.cycles);
    present(binding, sim, NULL, false);
    for (uint32_t c = 0; ok && c < dut->start; c++) {
        sp_sim_clock(sim);
        ok = sp_sim_advance(sim);
    }
    return ok;
}

static bool read_grant(const sp_binding *binding, sp_sim *sim, sp_matrix *grant)
{
    return sp_binding_read_grant(binding, sim, &(sp_matrix){0}, grant);
}

/* A design with a period must stay in phase, so the idle cycles come in whole periods. */
static bool answer_in_time(sp_sim *sim, const void *context, void *message)
{
    const sp_binding *binding = context;
    const sp_dut *dut = binding->dut;
    const sp_matrix request = *(sp_matrix *)message;
    uint64_t cycles = sp_divide_up(dut->latency + 1, sp_max(dut->period, 1)) * dut->period;
    for (uint32_t c = 0; c < cycles; c++) {
        present(binding, sim, c < dut->period ? &request : NULL, false);
        sp_sim_clock(sim);
        if ((c == dut->latency && !read_grant(binding, sim, message)) || !sp_sim_advance(sim))
            return false;
    }
    return true;
}

static bool answer_by_handshake(sp_sim *sim, const void *context, void *message)
{
    const sp_binding *binding = context;
    bool is_sent = false;
    present(binding, sim, message, false);
    sp_binding_write(binding, sim, SP_ROLE_GRANT_READY, 0, true);
    for (uint32_t c = 0; c < HANDSHAKE_TIMEOUT; c++) {
        sp_binding_write(binding, sim, SP_ROLE_REQUEST_VALID, 0, !is_sent);
        sp_sim_clock(sim);
        is_sent = is_sent || sp_binding_read(binding, sim, SP_ROLE_REQUEST_READY, 0);
        if (is_sent && sp_binding_read(binding, sim, SP_ROLE_GRANT_VALID, 0))
            return read_grant(binding, sim, message) && sp_sim_advance(sim);
        if (!sp_sim_advance(sim))
            return false;
    }
    return sp_sim_fail(sim, SP_CHECK_HANDSHAKE, "the design gave no result in %d cycles",
                       HANDSHAKE_TIMEOUT);
}

sp_remote *sp_rtl_proxy_open(const sp_binding *binding, sp_sim_plan plan, sp_error *error)
{
    const sp_dut *dut = binding->dut;
    if (dut->acknowledge || (dut->encoding == SP_INDEX && !dut->valid)) {
        sp_dut_fail(dut, dut->acknowledge ? "dut.acknowledge" : "dut.grant", error,
                    "expected a switch's arbiter to show by itself whom it has granted, and to "
                    "need no acknowledge");
        return NULL;
    }
    if (dut->taken || dut->last || dut->protocol.gap || dut->protocol.without_request) {
        sp_dut_fail(dut, "dut.grant", error,
                    "expected a switch's arbiter to give a matching of the "
                    "requests in every arbitration, with no taken, last, gap or without_request");
        return NULL;
    }
    plan.clock = (uint32_t)binding->view[SP_ROLE_CLOCK].pin;
    plan.context = binding;
    sp_remote *remote = sp_remote_open(
        &plan, power_on, dut->handshake.grant_valid ? answer_by_handshake : answer_in_time,
        sizeof(sp_matrix), error);
    /* A design that does not survive its reset fails the first matching. */
    if (remote)
        sp_remote_call(remote, &(sp_matrix){0}, NULL);
    return remote;
}

bool sp_rtl_proxy_match(sp_remote *remote, sp_matrix *matrix, sp_error *error)
{
    return sp_remote_call(remote, matrix, error);
}
