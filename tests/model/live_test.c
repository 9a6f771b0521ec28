#include "switchproof/live.h"

#include "model/engine/random.h"
#include "tests/support.h"

#define ANY_TRAFFIC "traffic: {pattern: uniform, load: 0}"

Test(live, the_answer_is_that_of_a_run_of_all_messages_so_far)
{
    const char *settings = "ports=4;" BUFFER "total_buffer_mb=0.5";
    sp_scenario *scenario = scenario_of(TOR ANY_TRAFFIC, settings);
    sp_live_switch *live = sp_live_switch_create(scenario, 0x3, NULL);
    /* Every input and class sends a full packet first, so that both lay out the same headroom. */
    sp_flow flows[40];
    uint64_t random = 1;
    uint64_t time_ns = 0;
    for (uint32_t k = 0; k < SP_LENGTH(flows); k++) {
        time_ns += sp_random_below(&random, 900);
        flows[k] =
            (sp_flow){k % 4, sp_random_below(&random, 2), 9000 + sp_random_below(&random, 200000),
                      (double)time_ns, .priority = k / 4 % 2};
        sp_message message = {flows[k].bytes, flows[k].from, flows[k].to, flows[k].priority,
                              1000 * time_ns};
        sp_delivery delivery;
        cr_assert(sp_live_switch_send(live, &message, &delivery, NULL));
        cr_expect(delivery.delivered);
        expect_near((double)(delivery.completion_ps - message.time_ps - delivery.source_wait_ps) /
                        1e3,
                    delivery.last_packet.total_ns.value, 1e-6);
        if (k < 8)
            continue;
        sp_scenario batch = *scenario;
        batch.traffic = (sp_traffic_config){.flows = {flows, k + 1}};
        expect_near(run_of(&batch, NULL)->flows.items[k].completion_ns.value,
                    (double)delivery.completion_ps / 1e3, 1e-6);
    }
    sp_live_switch_destroy(live);
}

Test(live, a_drop_is_reported)
{
    const sp_scenario *scenario =
        scenario_of(TOR ANY_TRAFFIC, PFC "enabled=false;" BUFFER "total_buffer_mb=0.01");
    sp_live_switch *live = sp_live_switch_create(scenario, 1, NULL);
    sp_delivery delivery;
    cr_assert(sp_live_switch_send(live, &(sp_message){9000, .input = 1}, &delivery, NULL));
    cr_expect(delivery.delivered);
    cr_assert(sp_live_switch_send(live, &(sp_message){9000, .input = 2}, &delivery, NULL));
    cr_expect(!delivery.delivered && delivery.dropped_bytes == 9000);
    sp_live_switch_destroy(live);
}

Test(live, a_bad_message_is_refused_and_changes_nothing)
{
    static const struct {
        sp_message message;
        const char *says;
    } cases[] = {{{1, .output = 32, .time_ps = 2000}, "ports from 0 to 31"},
                 {{1, .priority = 1, .time_ps = 2000}, "priority 1"},
                 {{0, .time_ps = 2000}, "bytes"},
                 {{1, .time_ps = 1999}, "time_ps"}};
    sp_error error;
    sp_delivery delivery;
    cr_expect_null(sp_live_switch_create(scenario_of(TOR ANY_TRAFFIC, ""), 0, &error));
    sp_live_switch *live = sp_live_switch_create(scenario_of(TOR ANY_TRAFFIC, ""), 1, &error);
    cr_assert(sp_live_switch_send(live, &(sp_message){1500, .time_ps = 2000}, &delivery, &error));
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        cr_expect_not(sp_live_switch_send(live, &cases[i].message, &delivery, &error));
        expect_text(error.message, cases[i].says);
    }
    cr_assert(sp_live_switch_send(live, &(sp_message){1500, .time_ps = 2000}, &delivery, &error));
    cr_expect_eq(delivery.completion_ps, 2000 + 30000 + 88000);
    sp_live_switch_destroy(live);
}
