/* The vector code against the portable code. On a CPU without the instructions, all other tests run
 * the portable code, and these are skipped. */
#include <stdlib.h>

#include "model/engine/ports.h"
#include "model/engine/random.h"
#include "model/fast/vectors.h"
#include "tests/support.h"

static void need_vectors(void)
{
    if (!sp_avx2_usable())
        cr_skip_test("no AVX2");
}

static void forbid_vectors(bool forbidden)
{
    cr_assert_eq(setenv("SWITCHPROOF_PORTABLE", forbidden ? "1" : "", 1), 0);
    cr_assert_eq(sp_avx2_usable(), !forbidden);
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

Test(vector, islip_makes_the_same_pairs_in_the_same_order)
{
    need_vectors();
    uint64_t random = 1;
    for (uint32_t variant = 0; variant < 64 * 4; variant++) {
        sp_arbiter_config config = {1 + variant / 4, 1 + variant % 5, SP_ISLIP,
                                    .pointer_update = variant % 2};
        sp_arbiter arbiters[2];
        for (int portable = 0; portable < 2; portable++) {
            forbid_vectors(portable);
            cr_assert(sp_arbiter_init(&arbiters[portable], &config, NULL));
            cr_assert_eq(arbiters[portable].uses_avx2, !portable);
        }
        bool same = true;
        for (uint32_t cycle = 0; cycle < 400; cycle++) {
            arbiters[0].uses_vectors &= cycle < 200; /* then AVX2 has its turn */
            same &= decide_alike(&arbiters[0], &arbiters[1], &random);
        }
        cr_expect(same, "%u ports, %u iterations", config.ports, config.iterations);
    }
}
