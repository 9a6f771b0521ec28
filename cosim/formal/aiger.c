/* The AIGER file format: Yosys writes its ASCII form for us, and ABC reads the binary form. */
#include "base/words.h"
#include "cosim/formal/aig.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void put_number(FILE *out, uint32_t number)
{
    for (; number >= 0x80; number >>= 7)
        (void)fputc((int)(number & 0x7f) | 0x80, out);
    (void)fputc((int)number, out);
}

static sp_literal mapped(const sp_literal *map, sp_literal literal)
{
    return map[literal / 2] ^ (literal & 1);
}

/* The format numbers the inputs first, then the registers, then the gates. */
static void put_graph(FILE *out, const sp_aig *aig, sp_literal output, sp_literal *map)
{
    uint32_t counts[SP_AIG_AND + 1] = {0};
    uint32_t last = 0;
    for (sp_aig_kind kind = SP_AIG_INPUT; kind <= SP_AIG_AND; kind++) {
        for (uint32_t n = 0; n < aig->count; n++) {
            if (aig->nodes[n].kind != kind)
                continue;
            map[n] = 2 * ++last;
            counts[kind]++;
        }
    }
    (void)fprintf(out, "aig %u %u %u 1 %u\n", last, counts[SP_AIG_INPUT], counts[SP_AIG_REGISTER],
                  counts[SP_AIG_AND]);
    for (uint32_t n = 0; n < aig->count; n++) {
        if (aig->nodes[n].kind == SP_AIG_REGISTER)
            (void)fprintf(out, "%u\n", mapped(map, aig->nodes[n].left));
    }
    (void)fprintf(out, "%u\n", mapped(map, output));
    for (uint32_t n = 0; n < aig->count; n++) {
        if (aig->nodes[n].kind != SP_AIG_AND)
            continue;
        sp_literal left = mapped(map, aig->nodes[n].left);
        sp_literal right = mapped(map, aig->nodes[n].right);
        put_number(out, map[n] - (left > right ? left : right));
        put_number(out, left > right ? left - right : right - left);
    }
}

bool sp_aig_write(const sp_aig *aig, sp_literal output, const char *path, sp_error *error)
{
    sp_literal *map = calloc(aig->count + 1, sizeof *map);
    FILE *out = map ? fopen(path, "wbe") : NULL;
    if (out)
        put_graph(out, aig, output, map);
    free(map);
    bool ok = out && !ferror(out);
    return (out && fclose(out) == 0 && ok) || sp_fail(error, "%s: %s", path, strerror(errno));
}

typedef struct {
    uint32_t most, inputs, registers, outputs, gates;
    /* The literals of the file in their order: one for an input, two for a register, one for an
     * output and three for a gate. */
    uint32_t *input, *reg, *output, *gate;
    const char *symbols;
} module;

static bool read_number(const char **text, uint32_t most, uint32_t *number)
{
    char *end = NULL;
    unsigned long value = strtoul(*text, &end, 10);
    bool ok = end != *text && value <= most;
    *number = (uint32_t)value;
    *text = end;
    return ok;
}

/* A header with more than five numbers, or a register with a first value, would shift what follows,
 * so the file must go on with a symbol or a comment exactly where its numbers should end. */
static bool parse(const char *text, module *self, sp_arena **arena)
{
    enum { MOST_NODES = 1 << 28 };
    uint32_t *header[] = {&self->most, &self->inputs, &self->registers, &self->outputs,
                          &self->gates};
    if (!sp_starts_with(text, "aag "))
        return false;
    text += strlen("aag ");
    for (size_t i = 0; i < SP_LENGTH(header); i++) {
        if (!read_number(&text, MOST_NODES, header[i]))
            return false;
    }
    size_t count =
        self->inputs + 2 * (size_t)self->registers + self->outputs + 3 * (size_t)self->gates;
    self->input = sp_arena_take(arena, count + 1, sizeof *self->input);
    if (!self->input)
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!read_number(&text, 2 * self->most + 1, &self->input[i]))
            return false;
    }
    self->reg = self->input + self->inputs;
    self->output = self->reg + 2 * (size_t)self->registers;
    self->gate = self->output + self->outputs;
    self->symbols = text;
    return text[0] == '\n' && strchr("iloc", text[1]);
}

/* Finds the next line such as "i3 name other_name", and leaves `text` at its first name. */
static bool next_symbol(const char **text, char kind, uint32_t count, uint32_t *index)
{
    for (const char *line = strchr(*text, '\n'); line && line[1] != 'c';
         line = strchr(line, '\n')) {
        *text = ++line;
        if (**text == kind && (++*text, read_number(text, count - 1, index)))
            return count > 0;
    }
    return false;
}

/* Reads one name of a symbol's line. A signal of one bit gets the index that Yosys leaves out. */
static bool next_name(const char **text, char name[SP_PATH_BYTES])
{
    *text += strspn(*text, " ");
    size_t length = strcspn(*text, " \n");
    sp_format(name, SP_PATH_BYTES, "%.*s%s", (int)length, *text,
              length && (*text)[length - 1] != ']' ? "[0]" : "");
    *text += length;
    return length > 0;
}

/* Returns the place in `map` of the clock, which is left at 0, or NULL if there is no clock. */
static sp_literal *connect_inputs(sp_aig *aig, const module *self, const char *in,
                                  bool zero_unknowns, sp_literal *map, bool *connected)
{
    sp_literal *clock = NULL;
    char name[SP_PATH_BYTES];
    uint32_t i = 0;
    for (const char *text = self->symbols; next_symbol(&text, 'i', self->inputs, &i);) {
        sp_literal *literal = &map[self->input[i] / 2];
        bool is_first_value = sp_starts_with(text, " init:");
        if (sp_starts_with(text, " clk_i\n"))
            clock = literal;
        connected[i] = clock == literal || (is_first_value && zero_unknowns);
        for (const char *names = text; !connected[i] && next_name(&names, name);)
            connected[i] = sp_aig_find(aig, literal, "%s%s", in, name);
        if (!connected[i])
            *literal = sp_aig_input(aig);
        while (!connected[i] && next_name(&text, name))
            sp_aig_define(aig, *literal, "%s%s", in, name);
        connected[i] = true;
    }
    for (i = 0; i < self->inputs; i++) {
        if (!connected[i] && !zero_unknowns)
            map[self->input[i] / 2] = sp_aig_input(aig);
    }
    return clock;
}

/* Adds the logic of one step from `state`, and replaces that with the state after the step. */
static void add_step(sp_aig *aig, const module *self, sp_literal *map, sp_literal *state)
{
    for (size_t r = 0; r < self->registers; r++)
        map[self->reg[2 * r] / 2] = state[r];
    for (const uint32_t *gate = self->gate; gate < self->gate + 3 * (size_t)self->gates; gate += 3)
        map[gate[0] / 2] = sp_aig_and(aig, mapped(map, gate[1]), mapped(map, gate[2]));
    for (size_t r = 0; r < self->registers; r++)
        state[r] = mapped(map, self->reg[2 * r + 1]);
}

static void define_outputs(sp_aig *aig, const module *self, const char *out, const sp_literal *map)
{
    char name[SP_PATH_BYTES];
    uint32_t o = 0;
    for (const char *text = self->symbols; next_symbol(&text, 'o', self->outputs, &o);) {
        while (next_name(&text, name))
            sp_aig_define(aig, mapped(map, self->output[o]), "%s%s", out, name);
    }
}

bool sp_aig_add_netlist(sp_aig *aig, const sp_netlist *netlist, const char *in, const char *out,
                        bool zero_unknowns, sp_error *error)
{
    sp_arena *arena = NULL;
    module self = {0};
    bool ok = parse(netlist->text, &self, &arena) ||
              sp_fail(error, "Yosys wrote a netlist that is not in the expected AIGER format");
    sp_literal *map = ok ? sp_arena_take(&arena, self.most + 1, sizeof *map) : NULL;
    sp_literal *registers = ok ? sp_arena_take(&arena, self.registers + 1, sizeof *map) : NULL;
    sp_literal *state = ok ? sp_arena_take(&arena, self.registers + 1, sizeof *map) : NULL;
    bool *connected = ok ? sp_arena_take(&arena, self.inputs + 1, sizeof *connected) : NULL;
    if (map && registers && state && connected) {
        sp_literal *clock = connect_inputs(aig, &self, in, zero_unknowns, map, connected);
        for (uint32_t r = 0; r < self.registers; r++)
            state[r] = registers[r] = sp_aig_register(aig);
        add_step(aig, &self, map, state);
        define_outputs(aig, &self, out, map);
        if (netlist->half_cycles && clock)
            *clock = SP_ALWAYS;
        if (netlist->half_cycles)
            add_step(aig, &self, map, state);
        for (uint32_t r = 0; r < self.registers; r++)
            sp_aig_set_next(aig, registers[r], state[r]);
    } else if (ok) {
        ok = sp_fail(error, "out of memory");
    }
    sp_arena_free(&arena);
    return ok;
}
