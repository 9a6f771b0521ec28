#include "model/engine/random.h"
#include "model/engine/wheel.h"
#include "model/stats/batches.h"
#include "model/stats/histogram.h"
#include "tests/support.h"

Test(wheel, wakes_ports_as_a_plain_array_of_times_would)
{
    enum { PORTS = 130 };
    sp_wheel wheel;
    uint64_t due[PORTS];
    uint64_t random = 1;
    uint64_t now = 0;
    bool agrees = true;
    sp_wheel_init(&wheel, PORTS);
    memset(due, 0xff, sizeof due);
    for (int step = 0; step < 20000; step++) {
        for (int change = 0; change < 2; change++) {
            uint32_t port = sp_random_below(&random, PORTS);
            if (due[port] != SP_NEVER)
                sp_wheel_cancel(&wheel, port, due[port], now);
            due[port] = now + sp_random_below(&random, 1U << sp_random_below(&random, 14));
            sp_wheel_set(&wheel, port, due[port], now);
        }
        now = SP_NEVER;
        for (uint32_t port = 0; port < PORTS; port++)
            now = sp_min(now, due[port]);
        agrees &= wheel.next == now;
        sp_ports woken = sp_wheel_take(&wheel);
        for (uint32_t port = 0; port < PORTS; port++) {
            agrees &= sp_ports_has(&woken, port) == (due[port] == now);
            due[port] = due[port] == now ? SP_NEVER : due[port];
        }
    }
    cr_expect(agrees);
}

Test(clock, rounding_never_adds_up)
{
    sp_clock clock = sp_clock_of(700);
    cr_expect_eq(sp_clock_edge_ps(&clock, 700000000000), UINT64_C(1000000000000000));
    for (uint64_t cycle = 1; cycle < 30; cycle++) {
        cr_expect_eq(sp_clock_cycle_from(&clock, sp_clock_edge_ps(&clock, cycle)), cycle);
        cr_expect_eq(sp_clock_cycle_from(&clock, sp_clock_edge_ps(&clock, cycle) + 1), cycle + 1);
    }
    /* A byte at 300 Gb/s takes 26 2/3 ps. */
    sp_wire wire = sp_wire_of(sp_kbps_of_gbps(300));
    for (int packet = 0; packet < 3000000; packet++)
        sp_wire_send(&wire, 0, 1);
    cr_expect_eq(wire.free.ps, 80000000);
}

Test(random, the_portable_logarithm_agrees_with_the_library)
{
    uint64_t random = 3;
    double worst = 0;
    for (int i = 0; i < 100000; i++) {
        double x = ldexp(sp_random_unit(&random), -(i % 50));
        worst = fmax(worst, fabs(sp_portable_log(x) / log(x) - 1));
    }
    cr_expect_lt(worst, 1e-15);
}

Test(histogram, a_percentile_is_within_two_in_a_thousand)
{
    static sp_histogram histogram;
    for (uint64_t step = 1; step < UINT64_C(1) << 50; step = 7 * step + 1) {
        sp_histogram_clear(&histogram);
        for (uint64_t k = 1; k <= 1000; k++)
            sp_histogram_add(&histogram, k * step);
        for (uint32_t percent = 1; percent <= 100; percent += 7) {
            double exact = 10.0 * percent * (double)step;
            expect_near(sp_histogram_percentile(&histogram, 1000, percent), exact, 0.002 * exact);
        }
    }
}

Test(batches, the_interval_covers_the_true_mean_95_times_in_100)
{
    uint64_t random = 4;
    int covered = 0;
    for (int trial = 0; trial < 4000; trial++) {
        sp_batches batches = {.count = SP_BATCHES};
        double total = 0;
        for (int i = 0; i < 12 * SP_BATCHES; i++) {
            double value = sp_random_unit(&random);
            batches.sum[i / 12] += value;
            batches.weight[i / 12]++;
            total += value;
        }
        covered +=
            fabs(total / (12 * SP_BATCHES) - 0.5) <= sp_batches_interval(&batches).ci95.value;
    }
    expect_near(covered / 4000.0, 0.95, 0.014); /* four standard errors */
}

Test(divisor, gives_what_the_division_does)
{
    uint64_t random = 5;
    bool agrees = true;
    for (int step = 0; step < 100000; step++) {
        uint64_t by = sp_max(sp_random_next(&random) >> sp_random_below(&random, 64), 1);
        uint64_t multiple = (sp_random_next(&random) >> sp_random_below(&random, 64)) / by * by;
        const uint64_t dividends[] = {multiple, multiple - 1, multiple + by / 2, UINT64_MAX};
        for (size_t i = 0; i < SP_LENGTH(dividends); i++)
            agrees &= sp_divide(dividends[i], sp_divisor_of(by)) == dividends[i] / by;
    }
    cr_expect(agrees);
}
