#include "model/arbiter/bank.h"

#include "model/fast/islip_five_ports.h"
#include "switchproof/scenario.h"

enum { VECTOR_WORDS = 16, ARRAYS = 5 };

static bool make_arbiters(sp_small_bank *bank, uint32_t count, sp_arena **arena)
{
    sp_arbiter islip;
    bank->arbiters = sp_arena_take(arena, count, sizeof *bank->arbiters);
    if (!bank->arbiters ||
        !sp_arbiter_init(&islip, &(sp_arbiter_config){SP_SMALL_PORTS, 1, .algorithm = SP_ISLIP},
                         NULL))
        return false;
    sp_arbiter_use_plain_code(&islip);
    for (uint32_t k = 0; k < count; k++)
        bank->arbiters[k] = islip;
    return true;
}

bool sp_small_bank_init(sp_small_bank *bank, uint32_t count, unsigned fast_paths, sp_arena **arena)
{
    size_t room = ((size_t)count + VECTOR_WORDS - 1) / VECTOR_WORDS * VECTOR_WORDS;
    uint32_t *words = sp_arena_take(arena, ARRAYS * room, sizeof *words);
    if (!words)
        return false;
    *bank = (sp_small_bank){.requests = words,
                            .grant_first = words + room,
                            .accept_first = words + 2 * room,
                            .pairs = words + 3 * room,
                            .sizes = words + 4 * room,
                            .count = (uint32_t)room,
                            .uses_vectors = fast_paths & SP_FAST_AVX512};
    return fast_paths & SP_FAST_FIVE_PORTS || make_arbiters(bank, count, arena);
}

static SP_NOINLINE void match_plainly(const sp_small_bank *bank, uint32_t index)
{
    sp_ports requesters[SP_SMALL_PORTS] = {0};
    sp_requests requests = {requesters, .inputs = {{0}}};
    SP_FOR_EACH_BIT (pair, bank->requests[index]) {
        uint32_t input = (uint32_t)pair / SP_SMALL_STRIDE;
        uint32_t output = (uint32_t)pair % SP_SMALL_STRIDE;
        sp_ports_add(&requesters[output], input);
        sp_ports_add(&requests.inputs, input);
        sp_ports_add(&requests.outputs, output);
    }
    sp_matching matching;
    sp_arbiter_match(&bank->arbiters[index], &requests, &matching);
    bank->sizes[index] = matching.size;
    bank->pairs[index] = 0;
    for (uint32_t k = 0; k < matching.size; k++)
        bank->pairs[index] |= 1U << sp_small_pair(matching.input[k], matching.output[k]);
}

void sp_small_bank_match(const sp_small_bank *bank, const uint32_t *listed, uint32_t count)
{
    if (!bank->arbiters) {
        sp_small_bank_match_in_words(bank, listed, count);
        return;
    }
    for (uint32_t i = 0; i < count; i++)
        match_plainly(bank, listed[i]);
}
