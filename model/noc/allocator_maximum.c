/* A matching of the greatest size. The inputs take turns to go first, and each takes its lowest
 * free output. Those that are left then search, breadth first, for a path that makes room for them.
 */
#include <stdlib.h>

#include "model/noc/allocator.h"

/* `of_bid` holds the bids in their turn, so that an input's are together. A place is an index of
 * it. `of_output` holds the place of an output's bid, and `of_input` an input's output. */
typedef struct {
    const sp_allocator *allocator;
    const sp_bid *bids;
    uint32_t count;
    uint32_t *reached_by; /* for each output, 1 + the place of the bid that found it, or 0 */
    uint32_t *reached;    /* those outputs, in the order of finding */
    uint32_t reached_count;
} search;

enum { NO_OUTPUT = UINT16_MAX, FEW_BIDS = 32 };

static const sp_bid *bid_at(const search *all, uint64_t place)
{
    return &all->bids[(uint32_t)all->allocator->of_bid[place]];
}

static int by_value(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void put_in_turn(const search *all, uint32_t first_input)
{
    uint64_t *order = all->allocator->of_bid;
    for (uint32_t i = 0; i < all->count; i++) {
        const sp_bid *bid = &all->bids[i];
        uint64_t key = (uint64_t)(uint16_t)(bid->input - first_input) << 48 |
                       (uint64_t)bid->first_output << 32 | i;
        uint32_t place = i;
        for (; all->count <= FEW_BIDS && place && order[place - 1] > key; place--)
            order[place] = order[place - 1];
        order[place] = key;
    }
    if (all->count > FEW_BIDS)
        qsort(order, all->count, sizeof *order, by_value);
}

/* Visits the outputs of the input that has a bid at `place`. Returns the first that is free. */
static uint32_t reach_outputs(search *all, uint32_t place)
{
    uint32_t input = bid_at(all, place)->input;
    while (place && bid_at(all, place - 1)->input == input)
        place--;
    for (; place < all->count && bid_at(all, place)->input == input; place++)
        SP_FOR_EACH_BIT (bit, bid_at(all, place)->outputs) {
            uint32_t output = bid_at(all, place)->first_output + (uint32_t)bit;
            if (all->reached_by[output])
                continue;
            all->reached_by[output] = place + 1;
            all->reached[all->reached_count++] = output;
            if (all->allocator->of_output[output] == SP_NO_BID)
                return output;
        }
    return NO_OUTPUT;
}

static void forget_search(search *all)
{
    while (all->reached_count)
        all->reached_by[all->reached[--all->reached_count]] = 0;
}

/* A search that fails keeps its marks, as what it reached is of no use to the next one either. */
static void augment(search *all, uint32_t place, bool may_displace)
{
    const sp_allocator *allocator = all->allocator;
    uint32_t next = all->reached_count;
    uint64_t output = reach_outputs(all, place);
    while (output == NO_OUTPUT && may_displace && next < all->reached_count)
        output = reach_outputs(all, (uint32_t)allocator->of_output[all->reached[next++]]);
    if (output == NO_OUTPUT)
        return;
    while (output != SP_NO_BID) {
        uint32_t finder = all->reached_by[output] - 1;
        uint64_t *own = &allocator->of_input[bid_at(all, finder)->input];
        uint64_t given_up = *own;
        allocator->of_output[output] = finder;
        *own = output;
        output = given_up;
    }
    forget_search(all);
}

uint32_t sp_allocate_maximum(const sp_allocator *allocator, uint16_t *first_input,
                             const sp_bid *bids, uint32_t count)
{
    search all = {allocator, bids, count, allocator->visits, allocator->visits + allocator->outputs,
                  0};
    put_in_turn(&all, *first_input);
    *first_input = (uint16_t)sp_port_after(*first_input, allocator->inputs);
    for (int may_displace = 0; may_displace < 2; may_displace++) {
        for (uint32_t place = 0; place < count; place++) {
            uint32_t input = bid_at(&all, place)->input;
            if (allocator->of_input[input] == SP_NO_BID &&
                (!place || bid_at(&all, place - 1)->input != input))
                augment(&all, place, may_displace);
        }
        forget_search(&all);
    }
    uint32_t granted = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t output = allocator->of_input[bids[i].input];
        if (output == SP_NO_BID || bid_at(&all, allocator->of_output[output]) != &bids[i])
            continue;
        allocator->grants[granted++] =
            (sp_grant){&bids[i], (uint32_t)output - bids[i].first_output};
        allocator->of_input[bids[i].input] = allocator->of_output[output] = SP_NO_BID;
    }
    return granted;
}
