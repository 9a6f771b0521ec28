/* From htsim's triggers to the flows that each flow waits for. */
#include <stdlib.h>

#include "formats/import/htsim/htsim.h"

/* A barrier from m flows to n flows takes m x n dependencies. */
enum { MOST_WAITS = 10000000 };

typedef struct {
    sp_import *in;
    size_t waits;
    bool has_guessed;
} chainer;

static int compare(uint32_t a, uint32_t b)
{
    return (a > b) - (a < b);
}

static int by_trigger(const void *left, const void *right)
{
    const sp_htsim_use *a = left;
    const sp_htsim_use *b = right;
    return a->trigger != b->trigger ? compare(a->trigger, b->trigger) : compare(a->flow, b->flow);
}

static int by_id(const void *left, const void *right)
{
    const sp_htsim_trigger *a = left;
    const sp_htsim_trigger *b = right;
    return a->id != b->id ? compare(a->id, b->id) : compare(a->line, b->line);
}

static void refuse_unknown(sp_import *in, const sp_htsim_use *use)
{
    sp_import_fail(in, use->node, "trigger %u: missing; expected a line `trigger id %u ...`",
                   use->trigger, use->trigger);
}

/* Takes the uses of one trigger from the front of the sorted list. */
static sp_htsim_uses take(sp_import *in, sp_htsim_uses *rest, uint32_t id)
{
    if (rest->count && rest->items->trigger < id)
        refuse_unknown(in, rest->items);
    sp_htsim_uses taken = {rest->items, 0};
    for (; rest->count && rest->items->trigger == id; rest->items++, rest->count--)
        taken.count++;
    return taken;
}

static void chain_one(chainer *self, const sp_node *at, const sp_htsim_trigger *trigger,
                      sp_htsim_uses firing, sp_htsim_uses started)
{
    sp_import *in = self->in;
    bool is_in_turn = trigger->kind == SP_MULTISHOT;
    size_t needed = is_in_turn ? started.count : trigger->kind == SP_BARRIER ? trigger->count : 1;
    if (!started.count)
        return;
    if (!needed)
        sp_import_refuse(in, at, "count", "the number of flows that the barrier waits for", "");
    if (is_in_turn ? firing.count < needed : firing.count != needed)
        sp_import_fail(in, at, "trigger %u: %zu flows fire it; expected %s%zu", trigger->id,
                       firing.count, is_in_turn ? "at least " : "", needed);
    if (is_in_turn && firing.count > 1 && !self->has_guessed) {
        self->has_guessed = true;
        sp_import_warn(in, at,
                       "multishot: here and below, the nth flow that fires it in the file starts "
                       "its nth flow; htsim goes by the order in which they finish");
    }
    size_t each = is_in_turn ? 1 : firing.count;
    self->waits += each * started.count;
    if (self->waits > MOST_WAITS)
        sp_import_fail(in, at, "trigger %u: expected at most %d waits of one flow for another",
                       trigger->id, MOST_WAITS);
    for (size_t i = 0; i < started.count && !in->failed; i++) {
        sp_node *flow = started.items[i].node;
        sp_node *after = sp_import_node(in, flow, "after", SP_NODE_LIST, flow);
        for (size_t k = 0; k < each; k++)
            sp_import_text(in, after, NULL, flow, "%u", firing.items[is_in_turn ? i : k].flow);
    }
}

static sp_htsim_uses sorted(sp_htsim_uses uses)
{
    if (uses.count)
        qsort(uses.items, uses.count, sizeof *uses.items, by_trigger);
    return uses;
}

void sp_htsim_chain(sp_import *in, const char *file, sp_htsim_triggers *triggers)
{
    chainer self = {.in = in};
    sp_htsim_uses firing = sorted(triggers->firing);
    sp_htsim_uses started = sorted(triggers->started);
    if (triggers->count)
        qsort(triggers->items, triggers->count, sizeof *triggers->items, by_id);
    for (size_t i = 0; i < triggers->count && !in->failed; i++) {
        const sp_htsim_trigger *trigger = &triggers->items[i];
        sp_node at = {.file = file, .line = trigger->line};
        if (i && trigger[-1].id == trigger->id)
            sp_import_fail(in, &at, "trigger %u: given twice; expected once", trigger->id);
        sp_htsim_uses own_firing = take(in, &firing, trigger->id);
        chain_one(&self, &at, trigger, own_firing, take(in, &started, trigger->id));
    }
    if (started.count || firing.count)
        refuse_unknown(in, started.count ? started.items : firing.items);
}
