/* Gives each field a role by its name. Its direction tells the side, so prefixes such as s_ and rx_
 * only decide between fields that have the same word. */
#include "cosim/draft/stream.h"

#include <string.h>

#define CHANNEL "vc vcid channel chan vchan"
#define CREDIT "credit* crd cred"
#define NOT_DESTINATION "src source my own pos* here cur* loc"

/* Roles are given in this order. A name must have one of `words`, one of `also` and none of
 * `never`. */
static const struct role {
    sp_stream_signal signal;
    const char *words, *also, *never;
} roles[] = {{SP_SIGNAL_VALID, "valid* tvalid vld val v", NULL, CREDIT},
             {SP_SIGNAL_CREDIT_CHANNEL, CHANNEL " id", CREDIT, "valid vld"},
             {SP_SIGNAL_READY, "ready* tready rdy", NULL, NULL},
             {SP_SIGNAL_YUMI, "yumi", NULL, NULL},
             {SP_SIGNAL_CREDIT, CREDIT, NULL, NULL},
             {SP_SIGNAL_LAST, "last tlast eop tail eof endofpacket", NULL, NULL},
             {SP_SIGNAL_HEAD, "head sop first sof startofpacket", NULL, NULL},
             {SP_SIGNAL_CHANNEL, CHANNEL, NULL, NULL},
             {SP_SIGNAL_X, "x dx dstx destx xdest", NULL, NOT_DESTINATION},
             {SP_SIGNAL_Y, "y dy dsty desty ydest", NULL, NOT_DESTINATION},
             {SP_SIGNAL_DESTINATION, "dest* tdest dst sel select target tgt", NULL, NULL},
             {SP_SIGNAL_DESTINATION, "addr* port route", NULL, "src source"},
             {SP_SIGNAL_KEEP, "keep tkeep", NULL, NULL},
             {SP_SIGNAL_LENGTH, "len length", NULL, NULL},
             {SP_SIGNAL_SOURCE, "src source idx index", NULL, "data tdata x y"},
             {SP_SIGNAL_ID, "id tid", NULL, "x y"},
             {SP_SIGNAL_USER, "user tuser", NULL, NULL},
             {SP_SIGNAL_DATA, "data tdata payload dat", NULL, NULL},
             {SP_SIGNAL_DATA, "flit* msg word bits packet pkt beat din dout", NULL, NULL}};

const char *sp_stream_words(sp_stream_signal signal)
{
    const struct role *role = roles;
    while (role->signal != signal)
        role++;
    return role->words;
}

void sp_stream_use(sp_stream_draft *self, sp_field *field)
{
    field->is_used = true;
    if (!field->numbered)
        return;
    const char *array =
        sp_stream_text(self, "%.*s", (int)strcspn(field->expression, "["), field->expression);
    const char *ports = field->numbered[0]->expression;
    for (uint32_t n = 1; n < field->elements; n++)
        ports = sp_stream_text(self, "%s, %s", field->numbered[n]->expression, ports);
    sp_stream_declare(self, sp_stream_text(self, "wire [%u:0][%u:0] %s;", field->elements - 1,
                                           field->bits / field->elements - 1, array));
    sp_stream_declare(self, field->is_input
                                ? sp_stream_text(self, "assign {%s} = %s;", ports, array)
                                : sp_stream_text(self, "assign %s = {%s};", array, ports));
}

void sp_stream_bind(sp_stream_draft *self, int side, sp_stream_signal signal, sp_field *field)
{
    uint32_t ports = sp_stream_ports_of(self, side);
    const char *expression = field->expression;
    if (!field->pin && !field->elements && ports > 1)
        expression = sp_stream_slice(self, field, ports, 0, field->bits / ports);
    else if (field->elements && signal <= SP_SIGNAL_CREDIT && field->bits > ports)
        expression = sp_stream_text(self, "%s[v]", expression);
    sp_stream_use(self, field);
    self->bound[side][signal] = field;
    sp_stream_side_of(self, side)->signals[signal] = expression;
}

/* How many letters two names share at their starts and at their ends. */
static uint32_t likeness(const char *a, const char *b)
{
    uint32_t start = 0;
    uint32_t end = 0;
    size_t a_length = strlen(a);
    size_t b_length = strlen(b);
    while (a[start] && a[start] == b[start])
        start++;
    while (end < a_length && end < b_length && a[a_length - 1 - end] == b[b_length - 1 - end])
        end++;
    return start + end;
}

bool sp_stream_fits_side(const sp_stream_draft *self, int side, const sp_field *field)
{
    uint32_t ports = sp_stream_ports_of(self, side);
    return !field->is_used && field->bits % ports == 0 &&
           (!field->elements || field->elements == ports);
}

/* The widest valid wins. For any other role, it is the name that is most like that valid's. */
static sp_field *find(sp_stream_draft *self, int side, const struct role *role)
{
    const sp_field *valid = self->bound[side][SP_SIGNAL_VALID];
    sp_stream_signal signal = role->signal;
    bool is_backward = signal >= SP_SIGNAL_READY && signal <= SP_SIGNAL_CREDIT_CHANNEL;
    sp_field *best = NULL;
    uint32_t best_score = 0;
    for (sp_field *field = self->fields; field < self->fields + self->field_count; field++) {
        if (field->is_used || field->is_input != ((side == SP_INGRESS) != is_backward) ||
            !sp_name_has(field->name, role->words) ||
            (role->also && !sp_name_has(field->name, role->also)) ||
            (role->never && sp_name_has(field->name, role->never)) ||
            (valid && !sp_stream_fits_side(self, side, field)) ||
            ((signal == SP_SIGNAL_HEAD || signal == SP_SIGNAL_LAST) &&
             field->bits != sp_stream_ports_of(self, side)))
            continue;
        uint32_t score = !valid ? 2 * field->bits + (field->pin != NULL)
                                : 1 + likeness(field->expression, valid->expression) +
                                      (field->elements ? SP_NAME_BYTES : 0);
        if (score > best_score) {
            best = field;
            best_score = score;
        }
    }
    return best;
}

static uint32_t count_ports(const sp_field *valid)
{
    const sp_pin *pin = valid->pin;
    if (valid->elements)
        return valid->elements;
    return pin && pin->rank > 1 ? sp_dimension_size(pin->dimensions) : valid->bits;
}

static bool is_wanted(sp_stream_draft *self, int side, sp_stream_signal signal)
{
    sp_field *const *own = self->bound[side];
    sp_field *const *in = self->bound[SP_INGRESS];
    if (own[signal])
        return false;
    if (signal == SP_SIGNAL_YUMI || signal == SP_SIGNAL_CREDIT)
        return !own[SP_SIGNAL_READY] && !own[SP_SIGNAL_YUMI];
    if (signal == SP_SIGNAL_LENGTH && own[SP_SIGNAL_LAST])
        return false;
    if (signal == SP_SIGNAL_X || signal == SP_SIGNAL_Y)
        return side == SP_EGRESS ? in[signal] != NULL
                                 : self->dut.inputs == SP_DUT_ROUTER_PORTS &&
                                       self->dut.outputs == SP_DUT_ROUTER_PORTS;
    if (signal == SP_SIGNAL_DESTINATION && own[SP_SIGNAL_X])
        return false;
    /* A source that comes in as well is a side band like any other. */
    if (signal == SP_SIGNAL_SOURCE)
        return side == SP_EGRESS &&
               !find(self, SP_INGRESS, &(struct role){signal, "src source", NULL, "x y"});
    bool is_carried = signal == SP_SIGNAL_DESTINATION || signal == SP_SIGNAL_ID ||
                      signal == SP_SIGNAL_USER || signal == SP_SIGNAL_LENGTH;
    return side == SP_INGRESS || !is_carried || in[signal];
}

void sp_stream_fill_in(sp_stream_draft *self, const char *key, const char *what)
{
    self->is_incomplete = true;
    sp_stream_note(self, key, sp_stream_text(self, "FILL IN: %s", what));
}

static void find_side(sp_stream_draft *self, int side)
{
    const char *key = side == SP_INGRESS ? "ingress" : "egress";
    sp_field *const *own = self->bound[side];
    if (!own[SP_SIGNAL_VALID]) {
        sp_stream_fill_in(self, key,
                          "valid and the other signals; no port's name looks like a valid.");
        return;
    }
    for (const struct role *role = roles + 1; role < roles + SP_LENGTH(roles); role++) {
        sp_field *field = is_wanted(self, side, role->signal) ? find(self, side, role) : NULL;
        if (field)
            sp_stream_bind(self, side, role->signal, field);
    }
    if (!own[SP_SIGNAL_READY] && !own[SP_SIGNAL_YUMI] && !own[SP_SIGNAL_CREDIT])
        sp_stream_note(self, key,
                       "CONFIRM: no flow control was found. If the design may lose "
                       "packets under load, add drops: {when_full: true}.");
    if (own[SP_SIGNAL_LENGTH])
        sp_stream_note(self, key,
                       "CONFIRM: length is taken to count the beats after the first; "
                       "packet.length_offset changes that.");
}

static void count_channels(sp_stream_draft *self)
{
    sp_field *const *in = self->bound[SP_INGRESS];
    uint32_t *channels = &self->dut.stream.channels;
    for (sp_stream_signal s = SP_SIGNAL_VALID; s <= SP_SIGNAL_CREDIT; s++) {
        if (in[s] && in[s]->bits / self->dut.inputs > *channels)
            *channels = in[s]->bits / self->dut.inputs;
    }
    if (*channels == 1 && in[SP_SIGNAL_CHANNEL]) {
        uint32_t bits = in[SP_SIGNAL_CHANNEL]->bits / self->dut.inputs;
        *channels = bits < 4 ? 1U << bits : SP_DUT_MOST_CHANNELS;
        sp_stream_note(self, "channels", "CONFIRM: as many as the channel's number can count.");
    }
}

/* An input that is one signal for the whole design. `bits` may be 0 for any. */
static const char *take_input(sp_stream_draft *self, const char *words, const char *never,
                              uint32_t bits)
{
    for (sp_field *field = self->fields; field < self->fields + self->field_count; field++) {
        if (field->is_input && !field->is_used && !field->elements &&
            (!bits || field->bits == bits) && sp_name_has(field->name, words) &&
            !sp_name_has(field->name, never)) {
            field->is_used = true;
            return field->expression;
        }
    }
    return NULL;
}

static const char *find_coordinate(sp_stream_draft *self, const char *words)
{
    static const char sizes[] = "w width bits size dim* num nodes max count len";
    const char *found = take_input(self, words, sizes, 0);
    for (size_t i = 0; !found && i < self->header.count; i++) {
        const sp_header_item *item = &self->header.items[i];
        if (item->kind == SP_ITEM_PARAMETER && sp_name_has(item->name, words) &&
            !sp_name_has(item->name, sizes))
            found = item->name;
    }
    return found;
}

static void find_routing(sp_stream_draft *self)
{
    sp_dut_stream *stream = &self->dut.stream;
    sp_field *const *in = self->bound[SP_INGRESS];
    if (in[SP_SIGNAL_X] && in[SP_SIGNAL_Y]) {
        self->dut.kind = SP_DUT_ROUTER;
        stream->position.x = find_coordinate(self, "x myx xpos posx xloc col column");
        stream->position.y = find_coordinate(self, "y myy ypos posy yloc row");
        if (!stream->position.x || !stream->position.y)
            sp_stream_fill_in(self, "position",
                              "position: {x: ..., y: ...}, two inputs or parameters.");
    } else if (!in[SP_SIGNAL_DESTINATION] && self->dut.outputs > 1) {
        sp_stream_fill_in(
            self, "ingress",
            "destination, the bits that select the output. If they are part of the data, bind "
            "data to the rest. A mesh router needs kind: router, with x and y.");
    }
}

void sp_stream_find_roles(sp_stream_draft *self)
{
    sp_dut *dut = &self->dut;
    dut->clock = take_input(self, "clk* clock* aclk ck", "en enable", 1);
    dut->reset.port = take_input(self, "rst* reset* arst* areset* srst* nrst nreset", "", 1);
    if (!dut->clock)
        sp_stream_fill_in(self, "clock", "clock, the name of its port.");
    if (!dut->reset.port)
        sp_stream_fill_in(self, "reset", "reset: {port: NAME, active: high or low}.");
    else if (sp_name_is_active_low(dut->reset.port))
        dut->reset.active = SP_ACTIVE_LOW;

    for (int side = 0; side < SP_SIDES; side++) {
        sp_field *valid = find(self, side, roles);
        *(side == SP_INGRESS ? &dut->inputs : &dut->outputs) = valid ? count_ports(valid) : 1;
        if (valid)
            sp_stream_bind(self, side, SP_SIGNAL_VALID, valid);
    }
    self->is_too_large |= dut->inputs > SP_DUT_MOST_PORTS || dut->outputs > SP_DUT_MOST_PORTS;
    find_side(self, SP_INGRESS);
    find_side(self, SP_EGRESS);
    count_channels(self);
    self->is_too_large |= dut->stream.channels > SP_DUT_MOST_CHANNELS;
    find_routing(self);
    sp_stream_pair_fields(self);
    for (const sp_field *field = self->fields; field < self->fields + self->field_count; field++) {
        bool is_high = sp_name_has(field->name, "en enable* ce strb tstrb valid") &&
                       !sp_name_has(field->name, "test* scan* dft cfg config*");
        if (field->is_input && !field->is_used)
            sp_stream_tie(self, field, is_high != sp_name_has(field->name, "n ni") ? "ones" : "0");
    }
}
