/* Each piece of vector code against its plain form. tests_model runs this on the CPU, and skips
 * what the CPU lacks. tests_simde runs all of it on emulated instructions. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "model/arbiter/bank.h"
#include "model/fast/islip.h"
#include "model/fast/slotted_draws.h"

static void need(unsigned vectors)
{
    cr_assert_eq(unsetenv("SWITCHPROOF_PORTABLE"), 0);
    if (!(vectors == SP_FAST_AVX2 ? sp_avx2_usable() : sp_avx512_usable()))
        cr_skip_test("this CPU lacks the instructions");
}

/* Each port is in the set with a chance of one half to the power of `halvings`. */
static sp_ports draw_set(uint64_t *random, uint32_t ports, uint32_t halvings)
{
    sp_ports set = sp_ports_below(ports);
    for (; halvings; halvings--)
        set.word[0] &= sp_random_next(random);
    return set;
}

static bool decide_alike(sp_arbiter *vector, sp_arbiter *portable, uint64_t *random)
{
    uint32_t ports = vector->config.ports;
    uint32_t halvings = sp_random_below(random, 7);
    sp_ports requesters[64];
    for (uint32_t output = 0; output < ports; output++)
        requesters[output] = draw_set(random, ports, halvings);
    sp_requests requests = {requesters, draw_set(random, ports, sp_random_below(random, 2)),
                            draw_set(random, ports, sp_random_below(random, 2))};
    sp_matching got;
    sp_matching wanted;
    sp_arbiter_match(vector, &requests, &got);
    sp_arbiter_match(portable, &requests, &wanted);
    return got.size == wanted.size && got.iterations == wanted.iterations &&
           memcmp(got.input, wanted.input, got.size) == 0 &&
           memcmp(got.output, wanted.output, got.size) == 0 &&
           memcmp(vector->grant_pointer, portable->grant_pointer, SP_MAX_PORTS) == 0 &&
           memcmp(vector->accept_pointer, portable->accept_pointer, SP_MAX_PORTS) == 0;
}

static void expect_islip_alike(unsigned vectors, uint32_t most_ports)
{
    need(vectors);
    uint64_t random = 1;
    for (uint32_t variant = 0; variant < most_ports * 4; variant++) {
        sp_arbiter_config config = {1 + variant / 4, 1 + variant % 5, SP_ISLIP,
                                    .pointer_update = variant % 2};
        sp_arbiter vector;
        cr_assert(sp_arbiter_init(&vector, &config, NULL));
        sp_arbiter plain = vector;
        sp_arbiter_use_fast_paths(&vector, vectors);
        sp_arbiter_use_plain_code(&plain);
        bool same = true;
        for (uint32_t cycle = 0; cycle < 200; cycle++)
            same &= decide_alike(&vector, &plain, &random);
        cr_expect(same, "%u ports, %u iterations", config.ports, config.iterations);
    }
}

Test(vector, islip_in_avx2_makes_the_same_pairs_in_the_same_order)
{
    expect_islip_alike(SP_FAST_AVX2, SP_MOST_AVX2_PORTS);
}

Test(vector, islip_in_avx512_makes_the_same_pairs_in_the_same_order)
{
    expect_islip_alike(SP_FAST_AVX512, SP_MOST_AVX512_PORTS);
}

Test(vector, five_port_arbiters_in_avx512_make_the_same_pairs)
{
    enum { ARBITERS = 37, EVERY_PAIR = 03737373737 };
    need(SP_FAST_AVX512);
    sp_arena *arena = NULL;
    sp_small_bank vector;
    sp_small_bank plain;
    cr_assert(sp_small_bank_init(&vector, ARBITERS, SP_ALL_FAST_PATHS, &arena));
    cr_assert(sp_small_bank_init(&plain, ARBITERS, 0, &arena));
    uint32_t listed[ARBITERS];
    uint64_t random = 1;
    for (uint32_t cycle = 0; cycle < 500; cycle++) {
        for (uint32_t k = 0; k < ARBITERS; k++) {
            listed[k] = k;
            vector.requests[k] = plain.requests[k] = EVERY_PAIR & (uint32_t)sp_random_next(&random);
        }
        sp_small_bank_match(&vector, listed, ARBITERS);
        sp_small_bank_match(&plain, listed, ARBITERS);
        cr_assert_arr_eq(vector.pairs, plain.pairs, sizeof listed);
        cr_assert_arr_eq(vector.sizes, plain.sizes, sizeof listed);
    }
    sp_arena_free(&arena);
}

Test(vector, the_draws_of_a_slot_in_avx512_are_the_same)
{
    need(SP_FAST_AVX512);
    uint64_t random = 1;
    for (uint32_t ports = 1; ports <= SP_CELL_PORTS; ports++) {
        sp_destinations uniform = {.ports = ports, .is_uniform = true};
        uint64_t all = sp_ports_below(ports).word[0];
        sp_cell_draws plain = {.next.inputs = all, .by_trials = all & sp_random_next(&random)};
        for (uint32_t port = 0; port < ports; port++) {
            plain.random[port] = sp_random_next(&random);
            plain.gap_random[port] = sp_random_next(&random);
            plain.no_gap_below[port] = sp_random_next(&random) >> 32;
        }
        sp_cell_draws vector = plain;
        vector.uses_vectors = true;
        bool same = true;
        for (uint32_t slot = 0; slot < 100; slot++) {
            uint64_t resting = sp_cells_draw(&plain, &uniform);
            same &= sp_cells_draw(&vector, &uniform) == resting &&
                    vector.next.inputs == plain.next.inputs &&
                    memcmp(vector.next.output, plain.next.output, sizeof plain.next.output) == 0 &&
                    memcmp(vector.next.id, plain.next.id, sizeof plain.next.id) == 0;
            vector.next.inputs = plain.next.inputs |= resting;
        }
        cr_expect(same, "%u ports", ports);
    }
}

Test(vector, an_environment_variable_turns_all_of_it_off)
{
    cr_assert_eq(setenv("SWITCHPROOF_PORTABLE", "1", 1), 0);
    sp_arbiter arbiter;
    cr_assert(sp_arbiter_init(&arbiter, &(sp_arbiter_config){8, .iterations = 1}, NULL));
    cr_expect(!arbiter.uses_avx2 && !arbiter.uses_vectors);
}
