/* How a host simulator asks a live switch for the latency of its messages. Three hosts send to port
 * 0 at once, and a fourth sends after they are done. */
#include <inttypes.h>
#include <stdio.h>

#include <switchproof/files.h>
#include <switchproof/live.h>

/* A live switch takes only the MTU from the traffic, but a scenario has to have some. */
static const char scenario_text[] = "switch: {preset_id: tor_400g_32port}\n"
                                    "traffic: {pattern: uniform, load: 0, mtu_bytes: 1500}\n";

static bool send_all(sp_live_switch *live, sp_error *error)
{
    for (uint32_t host = 1; host <= 4; host++) {
        sp_message message = {.bytes = 1500, .input = host, .time_ps = host < 4 ? 0 : 1000000};
        sp_delivery delivery;
        if (!sp_live_switch_send(live, &message, &delivery, error))
            return false;
        printf("host %u: %" PRIu64 " ns, of which %g in queues\n", host,
               (delivery.completion_ps - message.time_ps) / 1000,
               delivery.last_packet.switch_queue_ns.value);
    }
    return true;
}

int main(void)
{
    sp_error error;
    sp_scenario scenario;
    sp_live_switch *live = NULL;
    if (sp_scenario_parse(scenario_text, "example", (sp_texts){0}, &scenario, &error))
        live = sp_live_switch_create(&scenario, 1U << 0, &error);
    sp_scenario_free(&scenario);
    bool ok = live && send_all(live, &error);
    sp_live_switch_destroy(live);
    if (!ok)
        (void)fprintf(stderr, "%s\n", error.message);
    return ok ? 0 : 2;
}
