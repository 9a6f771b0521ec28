/* Checks that the keys of a stream switch or a router go together. What depends on the widths of
 * the signals is checked once the compiler has found them. */
#include "base/text.h"
#include "formats/project/dut.h"

static const char *const OF_SWITCHES[] = {"dut.inputs",           "dut.outputs",
                                          "dut.routes",           "dut.destination_shift",
                                          "dut.drops.unroutable", "dut.ingress.destination",
                                          "properties.input_fifo"};
static const char *const OF_ROUTERS[] = {"dut.ports",    "dut.position", "dut.routing",
                                         "dut.loopback", "mesh",         "dut.ingress.x",
                                         "dut.ingress.y"};

static bool check_side(const sp_node *root, const char *prefix, const sp_dut_side *side,
                       uint32_t channels, sp_error *error)
{
    const char *const *has = side->signals;
    const struct {
        const char *name;
        bool needed, forbidden;
        const char *why;
    } rules[] = {
        {"valid", true, false, "for every port"},
        {"data", true, false, "for every port"},
        {"yumi", false, has[SP_SIGNAL_READY], "without ready"},
        {"credit", false, has[SP_SIGNAL_READY] || has[SP_SIGNAL_YUMI], "without ready or yumi"},
        {"credits", has[SP_SIGNAL_CREDIT], !has[SP_SIGNAL_CREDIT], "with credit"},
        {"credit_channel", false, !has[SP_SIGNAL_CREDIT], "with credit"},
        {"waits_for_ready", false,
         side->waits_for_ready && !has[SP_SIGNAL_READY] && !has[SP_SIGNAL_CREDIT],
         "with ready or credit"},
        {"channel", false, channels == 1, "with dut.channels above 1"}};
    for (size_t i = 0; i < SP_LENGTH(rules); i++) {
        char key[SP_KEY_PATH_SIZE];
        sp_key_path(key, prefix, rules[i].name);
        if (!sp_dut_need(root, rules[i].needed, key, rules[i].why, error) ||
            !sp_dut_forbid(root, rules[i].forbidden, key, rules[i].why, error))
            return false;
    }
    return true;
}

static bool check_sides(const sp_node *root, const sp_dut_stream *stream, sp_error *error)
{
    static const sp_stream_signal carried[] = {SP_SIGNAL_DESTINATION, SP_SIGNAL_X,  SP_SIGNAL_Y,
                                               SP_SIGNAL_REWRITTEN,   SP_SIGNAL_ID, SP_SIGNAL_USER};
    const char *const *in = stream->ingress.signals;
    const char *const *out = stream->egress.signals;
    bool ok = check_side(root, "dut.ingress", &stream->ingress, stream->channels, error) &&
              check_side(root, "dut.egress", &stream->egress, stream->channels, error);
    for (size_t i = 0; ok && i < SP_LENGTH(carried); i++) {
        char key[SP_KEY_PATH_SIZE];
        sp_key_path(key, "dut.ingress", sp_stream_signal_names[carried[i]]);
        ok = sp_dut_need(root, out[carried[i]], key, "since the egress has it", error);
    }
    bool has_packets = in[SP_SIGNAL_LAST] || in[SP_SIGNAL_LENGTH];
    return ok && sp_dut_forbid(root, true, "dut.ingress.stable", "at the egress", error) &&
           sp_dut_need(root, in[SP_SIGNAL_LAST] && !out[SP_SIGNAL_LENGTH], "dut.egress.last",
                       "since the ingress has it", error) &&
           sp_dut_need(root, in[SP_SIGNAL_KEEP], "dut.egress.keep", "since the ingress has it",
                       error) &&
           sp_dut_need(root, in[SP_SIGNAL_HEAD] && !has_packets, "dut.ingress.last",
                       "or a length, to end the packet that head begins", error) &&
           sp_dut_forbid(root, !has_packets, "dut.packet", "with last or length", error) &&
           sp_dut_forbid(root, stream->packet.most_beats < stream->packet.least_beats,
                         "dut.packet.most_beats", "a number no lower than least_beats", error);
}

static bool check_router(const sp_node *root, sp_dut *dut, sp_error *error)
{
    static const char *const needed[] = {"dut.position.x", "dut.position.y", "dut.ingress.x",
                                         "dut.ingress.y"};
    uint32_t used = 0;
    dut->inputs = dut->outputs = SP_DUT_ROUTER_PORTS;
    for (uint32_t port = 0; port < SP_DUT_ROUTER_PORTS; port++) {
        char key[SP_KEY_PATH_SIZE];
        sp_key_path(key, "dut.ports", sp_router_port_names[port]);
        if (!sp_dut_need(root, true, key, "for a router", error) ||
            !sp_dut_forbid(root, used >> dut->stream.ports[port] & 1, key,
                           "a number that no other port has", error))
            return false;
        used |= 1U << dut->stream.ports[port];
    }
    bool ok = true;
    for (size_t i = 0; ok && i < SP_LENGTH(needed); i++)
        ok = sp_dut_need(root, true, needed[i], "for a router", error);
    return ok && sp_dut_need(root, dut->stream.mesh.rows, "mesh.columns", "with rows", error) &&
           sp_dut_need(root, dut->stream.mesh.columns, "mesh.rows", "with columns", error);
}

static bool refuse_item(const sp_node *root, const char *list, size_t index, const char *expected,
                        sp_error *error)
{
    char key[SP_KEY_PATH_SIZE];
    sp_format(key, sizeof key, "%s[%zu]", list, index);
    return sp_node_fail(sp_node_nearest(root, key), error, "%s: expected %s", key, expected);
}

static bool check_tables(const sp_node *root, const sp_dut *dut, sp_error *error)
{
    const sp_dut_stream *stream = &dut->stream;
    for (size_t i = 0; i < stream->routes.count; i++) {
        sp_dut_route *route = (sp_dut_route *)&stream->routes.items[i];
        if (!route->last.known)
            route->last = sp_count_of(route->first);
        if (route->output >= dut->outputs || route->last.value < route->first)
            return refuse_item(root, "dut.routes", i,
                               "an output below dut.outputs, and first no higher than last", error);
        for (const sp_dut_route *other = stream->routes.items; other < route; other++) {
            if (other->first <= route->last.value && route->first <= other->last.value)
                return refuse_item(root, "dut.routes", i, "destinations that no earlier route has",
                                   error);
        }
    }
    for (size_t i = 0; i < stream->forbidden.count; i++) {
        if (stream->forbidden.items[i].input >= dut->inputs ||
            stream->forbidden.items[i].output >= dut->outputs)
            return refuse_item(root, "dut.forbidden", i, "ports that the design has", error);
    }
    return sp_dut_forbid(root, stream->routes.count, "dut.destination_shift", "without routes",
                         error) &&
           sp_dut_forbid(root, dut->weights.values.count != dut->inputs, "dut.weights.values",
                         "one weight for each input", error);
}

static bool check_switch(const sp_node *root, const sp_dut *dut, sp_error *error)
{
    const sp_dut_stream *stream = &dut->stream;
    return sp_dut_need(root, true, "dut.inputs", "for a stream switch", error) &&
           sp_dut_need(root, true, "dut.outputs", "for a stream switch", error) &&
           sp_dut_need(root, dut->outputs > 1 || stream->routes.count || stream->drops.unroutable,
                       "dut.ingress.destination", "to select an output", error) &&
           sp_dut_forbid(root,
                         stream->claims.input_fifo &&
                             (dut->inputs != dut->outputs || stream->channels > 1 ||
                              stream->forbidden.count || stream->packet.least_beats > 1 ||
                              stream->drops.when_full),
                         "properties.input_fifo",
                         "for a lossless, fully connected N x N switch with one channel, which "
                         "takes one-beat packets",
                         error);
}

static bool forbid_all(const sp_node *root, bool condition, const char *const *keys, size_t count,
                       const char *why, sp_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!sp_dut_forbid(root, condition, keys[i], why, error))
            return false;
    }
    return true;
}

bool sp_dut_check_stream(const sp_node *root, sp_dut *dut, sp_error *error)
{
    static const char *const of_arbiters[] = {"dut.weights.port", "dut.weights.cost",
                                              "properties.maximal", "dut.reset.quiet"};
    bool is_router = dut->kind == SP_DUT_ROUTER;
    if (!sp_dut_is_stream(dut)) {
        for (const sp_key *key = sp_dut_stream_keys; key->path; key++) {
            if (!sp_dut_forbid(root, true, key->path, "for a stream_switch or a router", error))
                return false;
        }
        return true;
    }
    if (dut->stream.ingress.signals[SP_SIGNAL_LENGTH] && !sp_node_find(root, "dut.packet.header"))
        dut->stream.packet.header = SP_HEADER_IN_PAYLOAD;
    return forbid_all(root, true, of_arbiters, SP_LENGTH(of_arbiters), "for an arbiter", error) &&
           forbid_all(root, is_router, OF_SWITCHES, SP_LENGTH(OF_SWITCHES), "for a stream switch",
                      error) &&
           forbid_all(root, !is_router, OF_ROUTERS, SP_LENGTH(OF_ROUTERS), "for a router", error) &&
           sp_dut_forbid(root, dut->stream.claims.voq && dut->stream.drops.when_full,
                         "properties.voq", "for a design that drops nothing when it is full",
                         error) &&
           sp_dut_need(root, true, "dut.clock", "for a switch or router", error) &&
           sp_dut_need(root, true, "dut.reset.port", "for a switch or router", error) &&
           check_sides(root, &dut->stream, error) &&
           (is_router ? check_router(root, dut, error) : check_switch(root, dut, error)) &&
           check_tables(root, dut, error);
}
