/* The structures that keep wakes, messages and memory, each against a plain array. */
#include <stdlib.h>

#include "base/lines.h"
#include "model/engine/event_queue.h"
#include "model/engine/heap.h"
#include "model/engine/inbox.h"
#include "model/engine/random.h"
#include "model/engine/tournament_tree.h"
#include "tests/support.h"

enum { STEPS = 5000 };

static uint32_t first_least(const uint64_t *times, uint32_t count)
{
    uint32_t best = 0;
    for (uint32_t k = 1; k < count; k++)
        best = times[k] < times[best] ? k : best;
    return best;
}

Test(tournament_tree, gives_the_lowest_of_the_earliest_ports)
{
    static const uint32_t sizes[] = {1, 2, 3, 16, 17, 64, 256};
    uint64_t random = 1;
    bool agrees = true;
    for (size_t i = 0; i < SP_LENGTH(sizes); i++) {
        sp_tournament_tree tree;
        uint64_t due[SP_MAX_PORTS];
        sp_tournament_tree_init(&tree, sizes[i]);
        memset(due, 0xff, sizeof due);
        for (int step = 0; step < STEPS; step++) {
            uint32_t port = sp_random_below(&random, sizes[i]);
            due[port] = step % 3 ? sp_random_below(&random, 50) : SP_NEVER;
            sp_tournament_tree_set(&tree, port, due[port]);
            uint32_t best = first_least(due, sizes[i]);
            agrees &= tree.next == due[best] &&
                      (due[best] == SP_NEVER || sp_tournament_tree_first(&tree) == best);
        }
    }
    cr_expect(agrees);
}

Test(heap, gives_the_lowest_of_the_earliest_numbers)
{
    enum { NUMBERS = 100 };
    sp_heap heap = {0};
    uint64_t due[NUMBERS];
    uint64_t random = 2;
    bool agrees = true;
    memset(due, 0xff, sizeof due);
    for (int step = 0; step < STEPS; step++) {
        uint32_t number = sp_random_below(&random, NUMBERS);
        uint32_t best = first_least(due, NUMBERS);
        agrees &=
            sp_heap_next(&heap) == due[best] && (!heap.count || heap.entries[0].number == best);
        if (due[number] == SP_NEVER) {
            due[number] = sp_random_below(&random, 50);
            agrees &= sp_heap_add(&heap, due[number], number);
        } else if (step % 2) {
            due[best] += sp_random_below(&random, 20);
            sp_heap_delay_first(&heap, due[best]);
        } else {
            due[best] = SP_NEVER;
            sp_heap_remove_first(&heap);
        }
    }
    cr_expect(agrees);
    free(heap.entries);
}

Test(inbox, sorts_by_time_then_port_then_coming)
{
    sp_inbox inbox = {0};
    static uint64_t keys[STEPS];
    uint64_t random = 3;
    bool agrees = true;
    for (uint32_t step = 0; step < STEPS; step++) {
        keys[step] = step / 8 * 4 + sp_random_below(&random, 40);
        sp_part_message *added = sp_inbox_add(&inbox, keys[step] / 4, (uint32_t)(keys[step] % 4));
        cr_assert_not_null(added);
        added->body[0] = step;
        if (step % 4) {
            uint32_t best = first_least(keys, step + 1);
            agrees &= sp_inbox_next(&inbox) == keys[best] / 4;
            agrees &= sp_inbox_take(&inbox)->body[0] == best;
            keys[best] = SP_NEVER;
        }
    }
    cr_expect(agrees);
    free(inbox.items);
}

enum { PARTS = 300 };

typedef struct {
    uint64_t due[PARTS], until_ps, random;
    uint32_t next_part;
    bool agrees;
} diary;

static uint64_t wake(void *context, uint32_t part, uint64_t due_ps)
{
    diary *plain = context;
    plain->agrees &=
        part >= plain->next_part && due_ps == plain->due[part] && due_ps < plain->until_ps;
    plain->next_part = part + 1;
    uint32_t later = sp_random_below(&plain->random, 100);
    return plain->due[part] = later < 20 ? SP_NEVER : plain->until_ps + later - 20;
}

Test(event_queue, visits_in_order_the_parts_that_are_due_and_no_others)
{
    diary plain = {.random = 4, .agrees = true};
    sp_event_queue event_queue;
    cr_assert(sp_event_queue_init(&event_queue, PARTS));
    memset(plain.due, 0xff, sizeof plain.due);
    for (plain.until_ps = 1; plain.until_ps < STEPS; plain.until_ps++) {
        uint32_t called = sp_random_below(&plain.random, PARTS);
        plain.due[called] = plain.next_part = 0;
        sp_event_queue_schedule(&event_queue, called);
        sp_event_queue_visit(&event_queue, plain.until_ps, wake, &plain);
        uint64_t earliest = plain.due[first_least(plain.due, PARTS)];
        plain.agrees &=
            earliest >= plain.until_ps && sp_event_queue_earliest(&event_queue) == earliest;
    }
    cr_expect(plain.agrees);
    sp_event_queue_free(&event_queue);
}

/* Sizes around those at which the arena changes how it grows, in every order of two. */
Test(arena, gives_zeroed_pieces_that_do_not_overlap)
{
    static const size_t kb[] = {1, 127, 129, 1023, 1500, 2047, 2048, 3000, 4097};
    bool is_sound = true;
    for (size_t pair = 0; pair < SP_LENGTH(kb) * SP_LENGTH(kb); pair++) {
        sp_arena *arena = NULL;
        for (int k = 0; k < 3; k++) {
            size_t size = 1024 * kb[k % 2 ? pair / SP_LENGTH(kb) : pair % SP_LENGTH(kb)];
            char *piece = k < 2 ? sp_arena_take(&arena, size, 1) : sp_take_lines(&arena, size, 1);
            cr_assert_not_null(piece);
            for (size_t at = 0; at < size; at += 1024)
                is_sound &= !piece[at]++ && !piece[at + 1023]++;
        }
        sp_arena_free(&arena);
    }
    cr_expect(is_sound);
}
