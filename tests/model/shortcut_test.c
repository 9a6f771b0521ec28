/* The short forms of iSLIP that the mesh uses, against the arbiter itself. */
#include "model/engine/random.h"
#include "model/fast/islip.h"
#include "model/fast/islip_five_ports.h"
#include "tests/support.h"

static sp_arbiter islip_of(uint32_t ports)
{
    sp_arbiter arbiter;
    cr_assert(sp_arbiter_init(&arbiter, &(sp_arbiter_config){ports, .iterations = 1}, NULL));
    return arbiter;
}

static uint32_t match_small_plainly(sp_arbiter *arbiter, uint32_t requests)
{
    sp_ports rows[SP_SMALL_PORTS];
    int output_of[SP_SMALL_PORTS];
    for (uint32_t input = 0; input < SP_SMALL_PORTS; input++)
        rows[input] = (sp_ports){{requests >> sp_small_pair(input, 0) & SP_SMALL_ROW}};
    sp_arbiter_match_rows(arbiter, rows, output_of);
    uint32_t pairs = 0;
    for (uint32_t input = 0; input < SP_SMALL_PORTS; input++)
        if (output_of[input] >= 0)
            pairs |= 1U << sp_small_pair(input, (uint32_t)output_of[input]);
    return pairs;
}

Test(shortcut, the_five_port_form_decides_as_the_arbiter_does)
{
    sp_arbiter plain = islip_of(SP_SMALL_PORTS);
    sp_small_arbiter small = {0};
    uint64_t random = 1;
    uint32_t differences = 0;
    for (uint32_t cycle = 0; cycle < 300000; cycle++) {
        uint32_t requests = SP_SMALL_ALL;
        for (uint32_t halvings = sp_random_below(&random, 5); halvings; halvings--)
            requests &= (uint32_t)sp_random_next(&random);
        differences += sp_small_match(&small, requests) != match_small_plainly(&plain, requests);
    }
    cr_assert_eq(differences, 0);
}

/* From none of the arbiters being asked to all of them, so that each of the bank's loops is taken.
 */
Test(shortcut, a_bank_decides_as_its_arbiters_would)
{
    enum { ARBITERS = 37 };
    sp_arena *arena = NULL;
    sp_small_bank bank;
    sp_small_arbiter each[ARBITERS] = {0};
    cr_assert(sp_small_bank_init(&bank, ARBITERS, SP_FAST_FIVE_PORTS, &arena));
    uint64_t random = 3;
    uint32_t differences = 0;
    for (uint32_t cycle = 0; cycle < 5000; cycle++) {
        uint32_t listed[ARBITERS];
        uint32_t count = 0;
        for (uint32_t k = 0; k < ARBITERS; k++) {
            bool is_asked = sp_random_below(&random, ARBITERS) < cycle % (ARBITERS + 1);
            bank.requests[k] = is_asked ? SP_SMALL_ALL & (uint32_t)sp_random_next(&random) : 0;
            listed[count] = k;
            count += is_asked;
        }
        sp_small_bank_match(&bank, listed, count);
        for (const uint32_t *k = listed; k < listed + count; k++) {
            uint32_t pairs = sp_small_match(&each[*k], bank.requests[*k]);
            differences +=
                bank.pairs[*k] != pairs || (int)bank.sizes[*k] != __builtin_popcount(pairs);
        }
    }
    cr_expect_eq(differences, 0);
    sp_arena_free(&arena);
}

Test(shortcut, a_lone_input_gets_what_the_arbiter_would_give_it)
{
    static const uint32_t sizes[] = {1, 5, 20, 64, 65, 255};
    uint64_t random = 2;
    for (size_t s = 0; s < SP_LENGTH(sizes); s++) {
        uint32_t ports = sizes[s];
        sp_arbiter plain = islip_of(ports);
        sp_arbiter quick = plain;
        for (uint32_t cycle = 0; cycle < 1000; cycle++) {
            sp_ports rows[SP_MAX_PORTS] = {0};
            int output_of[SP_MAX_PORTS];
            uint32_t input = sp_random_below(&random, ports);
            for (uint32_t k = 0; k < 3; k++)
                sp_ports_add(&rows[input], sp_random_below(&random, ports));
            sp_arbiter_match_rows(&plain, rows, output_of);
            cr_assert_eq(sp_islip_match_alone(&quick, input, &rows[input], sp_ports_words(ports)),
                         (uint32_t)output_of[input]);
        }
        cr_assert_arr_eq(quick.grant_pointer, plain.grant_pointer, ports);
        cr_assert_arr_eq(quick.accept_pointer, plain.accept_pointer, ports);
    }
}
