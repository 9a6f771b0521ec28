/* Guesses a DUT file from the names and widths of a module's ports. */
#include "base/text.h"
#include "cosim/dut.h"
#include "formats/project/dut.h"
#include "formats/project/sources.h"
#include "switchproof/cosim.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    sp_pins pins;
    bool used[SP_MOST_PINS];
    FILE *out;
} draft;

static uint32_t bits_of(const sp_pin *pin)
{
    return pin->elements * pin->width;
}

/* Claims the widest unclaimed port whose name contains one of the blank-separated hints, which are
 * tried in order. `bits` is the width that it must have, or 0 for any. */
static const sp_pin *claim(draft *self, bool is_input, uint32_t bits, const char *hints)
{
    sp_words parts = {0};
    sp_words_split(&parts, hints);
    for (size_t h = 0; h < parts.count; h++) {
        const sp_pin *best = NULL;
        for (uint32_t p = 0; p < self->pins.count; p++) {
            const sp_pin *pin = &self->pins.pin[p];
            bool named =
                strcmp(sp_word(&parts, h), "*") == 0 || strcasestr(pin->name, sp_word(&parts, h));
            if (named && !self->used[p] && pin->is_input == is_input &&
                (!bits || bits_of(pin) == bits) && (!best || bits_of(pin) > bits_of(best)))
                best = pin;
        }
        if (best) {
            self->used[best - self->pins.pin] = true;
            return best;
        }
    }
    return NULL;
}

static void write_quoted(FILE *out, const char *text)
{
    (void)fputc('\'', out);
    for (; *text; text++)
        (void)fprintf(out, *text == '\'' ? "%c'" : "%c", *text);
    (void)fputc('\'', out);
}

static void write_paths(FILE *out, const char *key, sp_texts paths)
{
    for (size_t i = 0; i < paths.count; i++) {
        char *absolute = realpath(paths.items[i], NULL);
        (void)fprintf(out, i ? ", " : "  %s: [", key);
        write_quoted(out, absolute ? absolute : paths.items[i]);
        free(absolute);
    }
    (void)fputs(paths.count ? "]\n" : "", out);
}

static void write_pairs(FILE *out, const char *key, sp_dut_pairs pairs)
{
    for (size_t i = 0; i < pairs.count; i++) {
        (void)fprintf(out, i ? ", " : "  %s: {", key);
        (void)fprintf(out, "%s: ", pairs.items[i].name);
        write_quoted(out, pairs.items[i].value);
    }
    (void)fputs(pairs.count ? "}\n" : "", out);
}

static bool is_active_low(const char *name)
{
    static const char *const marks[] = {"_n", "rstn", "resetn", "nrst", "nreset", "_b"};
    bool low = false;
    for (size_t i = 0; i < SP_LENGTH(marks); i++)
        low |= strcasestr(name, marks[i]) != NULL;
    return low;
}

static void write_size(const draft *self, const sp_pin *request, uint32_t *inputs)
{
    uint32_t bits = bits_of(request);
    uint32_t root = (uint32_t)lround(sqrt(bits));
    /* A square width of 9 or more is taken for a request matrix. A width of 4 is more often a
     * 4-to-1 arbiter. */
    bool is_square = request->rank == 1 && root > 2 && root * root == bits;
    *inputs = request->rank == 2 ? sp_dimension_size(&request->dimensions[0])
              : is_square        ? root
                                 : bits;
    (void)fprintf(self->out, "  inputs: %u   # a guess from the %u bits of %s\n  outputs: %u\n",
                  *inputs, bits, request->name, bits / *inputs);
}

static void write_protocol(draft *self, uint32_t inputs)
{
    const sp_pin *port = claim(self, true, 1, "valid vld");
    const sp_pin *done = port ? claim(self, false, 1, "valid vld done") : NULL;
    if (done) {
        (void)fprintf(self->out, "  handshake:\n    request_valid: %s\n    grant_valid: %s\n",
                      port->name, done->name);
        if ((port = claim(self, false, 1, "ready rdy")))
            (void)fprintf(self->out, "    request_ready: %s\n", port->name);
        if ((port = claim(self, true, 1, "ready rdy")))
            (void)fprintf(self->out, "    grant_ready: %s\n", port->name);
        return;
    }
    if (port)
        self->used[port - self->pins.pin] = false;
    if ((port = claim(self, true, 1, "update advance")))
        (void)fprintf(self->out, "  update: %s\n", port->name);
    else if ((port = claim(self, true, inputs, "ack")))
        (void)fprintf(self->out,
                      "  # acknowledge: %s   # in place of its tie, if it holds a grant\n",
                      port->name);
    if (port && strcasestr(port->name, "ack"))
        self->used[port - self->pins.pin] = false;
}

static void write_ties(draft *self)
{
    const char *opening = "  tie:   # guesses\n";
    const sp_pin *pin = NULL;
    for (; (pin = claim(self, true, 0, "enable en_ _en active ready rdy valid gnt")); opening = "")
        (void)fprintf(self->out, "%s    %s: ones\n", opening, pin->name);
    for (; (pin = claim(self, true, 0, "*")); opening = "")
        (void)fprintf(self->out, "%s    %s: %s\n", opening, pin->name,
                      strcasecmp(pin->name, "en") == 0 ? "ones" : "0");
}

static bool write_ports(draft *self, const sp_dut *dut, sp_error *error)
{
    const sp_pin *clock = claim(self, true, 1, "clk clock");
    const sp_pin *reset = claim(self, true, 1, "rst reset");
    const sp_pin *request = claim(self, true, 0, "req *");
    const sp_pin *grant = request ? claim(self, false, bits_of(request), "grant gnt *") : NULL;
    bool is_index = !grant;
    grant = grant ? grant : claim(self, false, 0, "grant gnt idx dest sel *");
    if (!clock || !reset || !request || !grant)
        return sp_fail(error, "%s: no port looks like a %s; docs/dut.md shows the file to write",
                       dut->top,
                       !clock     ? "clock"
                       : !reset   ? "reset"
                       : !request ? "request"
                                  : "grant");

    uint32_t inputs = 0;
    write_size(self, request, &inputs);
    (void)fprintf(self->out,
                  "  clock: %s\n  reset: {port: %s, active: %s}\n"
                  "  request: {port: %s, order: input_major}\n"
                  "  grant:\n    port: %s\n    order: input_major\n    encoding: %s\n"
                  "    latency: 0   # 1 if the grant is registered\n",
                  clock->name, reset->name, is_active_low(reset->name) ? "low" : "high",
                  request->name, grant->name, is_index ? "index" : "one_hot");
    uint32_t numbers = inputs == bits_of(request) ? 1 : inputs;
    const sp_pin *valid = is_index ? claim(self, false, numbers, "valid vld *") : NULL;
    if (valid)
        (void)fprintf(self->out, "    valid: %s\n", valid->name);
    write_protocol(self, inputs);
    write_ties(self);
    (void)fprintf(self->out,
                  "# Without a reference, a run checks properties and names the algorithm.\n"
                  "# reference: {algorithm: %s}\nrun: {cycles: %d}\n",
                  numbers == 1 ? "round_robin" : "islip, iterations: 1", SP_DUT_CYCLES);
    return true;
}

char *sp_cosim_draft(const sp_dut *dut, sp_error *error)
{
    sp_toolchain tools;
    sp_design_spec spec;
    draft self = {0};
    if (!sp_is_identifier(dut->top)) {
        sp_error_set(error, "expected a module's name, got '%s'", dut->top);
        return NULL;
    }
    sp_dut resolved = *dut;
    resolved.storage = NULL;
    bool is_resolved = sp_dut_resolve_sources(&resolved, NULL, error);
    sp_dut_spec(&resolved, &spec);
    sp_arena_free(&resolved.storage);
    if (!is_resolved || !sp_toolchain_find(&tools, error) ||
        !sp_design_read_pins(&tools, &spec, &self.pins, error))
        return NULL;

    char *text = NULL;
    size_t size = 0;
    self.out = open_memstream(&text, &size);
    if (!self.out) {
        sp_error_set(error, "out of memory");
        return NULL;
    }
    (void)fprintf(self.out, "# Drafted from the ports of %s. Check each guess.\ndut:\n", dut->top);
    write_paths(self.out, "sources", dut->sources);
    write_paths(self.out, "include_dirs", dut->include_dirs);
    write_pairs(self.out, "defines", dut->defines);
    (void)fprintf(self.out, "  top: %s\n", dut->top);
    write_pairs(self.out, "parameters", dut->parameters);
    bool ok = write_ports(&self, dut, error);
    if (fclose(self.out) == 0 && ok)
        return text;
    free(text);
    return NULL;
}
