/* Simulation of an and-inverter graph. Each bit of a word belongs to a run of its own. */
#include "base/hash.h"
#include "cosim/formal/engine.h"

#include <stdlib.h>
#include <string.h>

enum { PHASE_CYCLES = 128 };

/* The runs that may be reset again, and those whose inputs get a fresh bias in each phase. The
 * others go on undisturbed, so that counters in the design can overflow. */
static const uint64_t RESET_RUNS = 0xffff;
static const uint64_t PHASED_RUNS = 0xffffffff;
static const uint64_t RESTLESS_RUNS = 0x5555555555555555;

bool sp_witness_make(sp_witness *trace, uint32_t cycles, uint32_t inputs)
{
    *trace = (sp_witness){cycles, inputs, calloc((size_t)cycles * inputs / 8 + 1, 1)};
    return trace->bits;
}

void sp_witness_raise(sp_witness *trace, uint32_t cycle, uint32_t input)
{
    size_t at = (size_t)cycle * trace->inputs + input;
    trace->bits[at / 8] |= (uint8_t)(1U << at % 8);
}

static bool is_raised(const sp_witness *trace, uint32_t cycle, uint32_t input)
{
    size_t at = (size_t)cycle * trace->inputs + input;
    return input < trace->inputs && trace->bits[at / 8] >> at % 8 & 1;
}

void sp_witness_free(sp_witness *trace)
{
    free(trace->bits);
    *trace = (sp_witness){0};
}

typedef struct {
    const sp_aig *aig;
    /* The nodes that are simulated, by kind, in the graph's order. */
    uint32_t *nodes[SP_AIG_AND + 1], counts[SP_AIG_AND + 1];
    /* By node. `kept` is a register's next value, or the last value of an input that was valid. */
    uint64_t *value, *kept, *high, *low;
    uint64_t random;
    sp_arena *storage;
} simulator;

#define SP_FOR_EACH_NODE(n, self, kind)                                                           \
    for (const uint32_t *n = (self)->nodes[kind]; n < (self)->nodes[kind] + (self)->counts[kind]; \
         n++)

/* Marks the nodes on which the two roots depend. */
static void mark_cone(const sp_aig *aig, const sp_literal roots[2], uint32_t *stack, bool *marked)
{
    uint32_t depth = 0;
    for (sp_aig_node node = {SP_AIG_AND, roots[0], roots[1]};; node = aig->nodes[stack[--depth]]) {
        const uint32_t operands[] = {node.kind >= SP_AIG_REGISTER ? node.left / 2 : 0,
                                     node.kind == SP_AIG_AND ? node.right / 2 : 0};
        for (size_t i = 0; i < SP_LENGTH(operands); i++) {
            if (!marked[operands[i]])
                stack[depth++] = operands[i];
            marked[operands[i]] = true;
        }
        if (!depth)
            return;
    }
}

/* With `roots` NULL, the whole graph is simulated. */
static bool prepare(simulator *self, const sp_aig *aig, const sp_literal roots[2])
{
    size_t count = aig->count;
    *self = (simulator){.aig = aig};
    self->value = sp_arena_take(&self->storage, 4 * count, sizeof *self->value);
    uint32_t *lists = sp_arena_take(&self->storage, 4 * count, sizeof *lists);
    bool *marked = sp_arena_take(&self->storage, count, sizeof *marked);
    if (!self->value || !lists || !marked)
        return false;
    self->kept = self->value + count;
    self->high = self->kept + count;
    self->low = self->high + count;
    if (roots)
        mark_cone(aig, roots, lists, marked);
    for (size_t kind = 0; kind <= SP_AIG_AND; kind++)
        self->nodes[kind] = lists + kind * count;
    for (uint32_t n = 0; n < count; n++) {
        sp_aig_kind kind = aig->nodes[n].kind;
        if (!roots || marked[n])
            self->nodes[kind][self->counts[kind]++] = n;
    }
    return true;
}

static uint64_t word_of(const simulator *self, sp_literal literal)
{
    return self->value[literal / 2] ^ -(uint64_t)(literal & 1);
}

static void settle(simulator *self)
{
    const sp_aig_node *nodes = self->aig->nodes;
    SP_FOR_EACH_NODE (n, self, SP_AIG_AND) {
        self->value[*n] = word_of(self, nodes[*n].left) & word_of(self, nodes[*n].right);
    }
}

static uint64_t blend(uint64_t mask, uint64_t chosen, uint64_t other)
{
    return (mask & chosen) | (~mask & other);
}

static void advance(simulator *self, uint64_t runs)
{
    SP_FOR_EACH_NODE (n, self, SP_AIG_REGISTER) {
        self->kept[*n] = blend(runs, word_of(self, self->aig->nodes[*n].left), self->value[*n]);
    }
    SP_FOR_EACH_NODE (n, self, SP_AIG_REGISTER) {
        self->value[*n] = self->kept[*n];
    }
    SP_FOR_EACH_NODE (n, self, SP_AIG_INPUT) {
        self->kept[*n] = blend(runs, self->value[*n], self->kept[*n]);
    }
}

bool sp_witness_play(const sp_aig *aig, const sp_witness *trace, sp_cycle_visitor *visit,
                     void *context)
{
    simulator self;
    bool ok = prepare(&self, aig, NULL);
    for (uint32_t cycle = 0; ok && cycle < trace->cycles; cycle++) {
        SP_FOR_EACH_NODE (n, &self, SP_AIG_INPUT) {
            self.value[*n] = is_raised(trace, cycle, aig->nodes[*n].left);
        }
        settle(&self);
        visit(context, cycle, self.value);
        advance(&self, 1);
    }
    sp_arena_free(&self.storage);
    return ok;
}

/* Each bit is 1 with a chance of one in 2 to the power of `rarity`. */
static uint64_t draw(simulator *self, uint32_t rarity)
{
    uint64_t word = UINT64_MAX;
    for (; rarity > 0; rarity--)
        word &= sp_scramble(self->random += 0x9e3779b97f4a7c15);
    return word;
}

/* An input keeps its last value or takes a fresh one, which its bias may fix at 1 or at 0. */
static void propose_inputs(simulator *self, sp_literal reset, uint32_t cycle)
{
    uint64_t biased = cycle == 0 ? UINT64_MAX : cycle % PHASE_CYCLES ? 0 : PHASED_RUNS;
    SP_FOR_EACH_NODE (n, self, SP_AIG_INPUT) {
        if (biased) {
            self->high[*n] = blend(biased, draw(self, 2), self->high[*n]);
            self->low[*n] = blend(biased, draw(self, 2), self->low[*n]);
        }
        uint64_t fresh = (draw(self, 1) | self->high[*n]) & ~self->low[*n];
        uint64_t changes = draw(self, 1) & (draw(self, 1) | RESTLESS_RUNS);
        self->value[*n] = blend(cycle ? changes : UINT64_MAX, fresh, self->kept[*n]);
    }
    if (reset != SP_NEVER)
        self->value[reset / 2] = draw(self, 5) & RESET_RUNS;
}

/* Returns the runs that raise the target first. A run whose inputs would break an assumption stays
 * where it is, and tries others. The valid cycles of the run `watched` are counted, and recorded
 * if the trace has room. */
static uint64_t run(simulator *self, const sp_circuit *circuit, sp_literal target, uint64_t cycles,
                    uint64_t watched, sp_witness *trace)
{
    memset(self->value, 0, 4 * sizeof *self->value * self->aig->count);
    self->random = 0;
    trace->cycles = 0;
    for (uint32_t cycle = 0; cycle < cycles; cycle++) {
        propose_inputs(self, circuit->reset, cycle);
        settle(self);
        uint64_t valid = word_of(self, circuit->valid);
        SP_FOR_EACH_NODE (n, self, SP_AIG_INPUT) {
            if (trace->bits && self->value[*n] & valid & watched)
                sp_witness_raise(trace, trace->cycles, self->aig->nodes[*n].left);
        }
        trace->cycles += (valid & watched) != 0;
        if (valid & word_of(self, target))
            return valid & word_of(self, target);
        advance(self, valid);
    }
    return 0;
}

bool sp_circuit_simulate(const sp_circuit *circuit, sp_literal target, uint32_t most_cycles,
                         uint64_t most_evaluations, sp_witness *trace)
{
    enum { COST_OF_AN_INPUT = 8, COST_OF_A_REGISTER = 2 };
    simulator self;
    *trace = (sp_witness){0};
    bool ok = prepare(&self, &circuit->aig, (sp_literal[]){target, circuit->valid});
    uint64_t cost = 1 + self.counts[SP_AIG_AND] +
                    (uint64_t)COST_OF_A_REGISTER * self.counts[SP_AIG_REGISTER] +
                    (uint64_t)COST_OF_AN_INPUT * self.counts[SP_AIG_INPUT];
    uint64_t cycles = most_evaluations / cost < most_cycles ? most_evaluations / cost : most_cycles;
    uint64_t runs = ok ? run(&self, circuit, target, cycles, 0, trace) : 0;
    ok = runs && sp_witness_make(trace, (uint32_t)cycles, circuit->aig.inputs);
    if (ok)
        run(&self, circuit, target, cycles, runs & -runs, trace);
    sp_arena_free(&self.storage);
    return ok;
}
