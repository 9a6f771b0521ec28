/* The wakes of a switch's ports as a knock-out bracket, in which each node holds the earlier of its
 * two children. Where wakes are far apart, as in a fabric, it beats the wheel: a change is a few
 * comparisons without a branch, in a few cache lines. Plain data; times are below 2^55. */
#ifndef SP_ENGINE_TOURNAMENT_TREE_H
#define SP_ENGINE_TOURNAMENT_TREE_H

#include "model/engine/clock.h"
#include "model/engine/ports.h"

typedef struct {
    uint64_t next;                  /* the earliest wake, or SP_NEVER */
    uint64_t leaves;                /* a power of two */
    uint64_t key[2 * SP_MAX_PORTS]; /* a time, over the 8 bits of its port; 1 is the root */
} sp_tournament_tree;

static inline void sp_tournament_tree_init(sp_tournament_tree *tree, uint32_t ports)
{
    tree->next = SP_NEVER;
    for (tree->leaves = 1; tree->leaves < ports;)
        tree->leaves *= 2;
    for (uint64_t node = 0; node < 2 * tree->leaves; node++)
        tree->key[node] = SP_NEVER;
}

/* Replaces the port's wake. SP_NEVER withdraws it, and survives the signed shift back. */
SP_INLINE void sp_tournament_tree_set(sp_tournament_tree *tree, uint32_t port, uint64_t due)
{
    uint64_t key = due << 8 | port;
    for (uint64_t node = tree->leaves + port; node > 1; node /= 2) {
        tree->key[node] = key;
        key = sp_min(key, tree->key[node ^ 1]);
    }
    tree->key[1] = key;
    tree->next = (uint64_t)((int64_t)key >> 8);
}

/* The lowest port that wakes at bracket->next. */
SP_INLINE uint32_t sp_tournament_tree_first(const sp_tournament_tree *tree)
{
    return (uint8_t)tree->key[1];
}

/* Returns and forgets the ports that wake at bracket->next, which is not SP_NEVER. */
SP_INLINE sp_ports sp_tournament_tree_take(sp_tournament_tree *tree, uint32_t words)
{
    sp_ports due = {{0}};
    uint64_t now = tree->next;
    do {
        uint32_t port = sp_tournament_tree_first(tree);
        sp_ports_add(&due, words == 1 ? port % 64 : port);
        sp_tournament_tree_set(tree, port, SP_NEVER);
    } while (tree->next == now);
    return due;
}

#endif
