/* The keys of a DUT file. */
#include "formats/project/dut.h"

#include <ctype.h>
#include <string.h>

#include "formats/keys/expectations.h"

#define AT(member) offsetof(sp_dut, member)
#define PORT(path, member, text)                    \
    {                                               \
        path, SP_KEY_TEXT, AT(member), .help = text \
    }

#define FLAG(path, member, text)                                 \
    {                                                            \
        path, SP_KEY_BOOL, AT(member), text, .fallback = "false" \
    }

#define REFERENCE_NAMES                                                                           \
    [SP_REFERENCE_ISLIP] = "islip", [SP_REFERENCE_RRM] = "rrm",                                   \
    [SP_REFERENCE_ROUND_ROBIN] = "round_robin", [SP_REFERENCE_FIXED_PRIORITY] = "fixed_priority", \
    [SP_REFERENCE_WAVEFRONT] = "wavefront",                                                       \
    [SP_REFERENCE_ROTATING_WAVEFRONT] = "rotating_wavefront",                                     \
    [SP_REFERENCE_LEAST_RECENTLY_SERVED] = "least_recently_served",                               \
    [SP_REFERENCE_WEIGHTED_ROUND_ROBIN] = "weighted_round_robin",                                 \
    [SP_REFERENCE_DEFICIT_ROUND_ROBIN] = "deficit_round_robin",                                   \
    [SP_REFERENCE_INPUT_FIRST] = "input_first"

/* The names are defined here, so that reading a DUT file links nothing of cosim/. A list of choices
 * ends at its first NULL, so the file's own list has a word for SP_NO_REFERENCE. */
const char *const sp_reference_names[] = {REFERENCE_NAMES, NULL};
static const char *const algorithms[] = {[SP_NO_REFERENCE] = "none", REFERENCE_NAMES, NULL};

static const char *const unrequested[] = {[SP_UNREQUESTED_NEVER] = "never",
                                          [SP_UNREQUESTED_PARKED] = "parked",
                                          [SP_UNREQUESTED_READY] = "ready",
                                          NULL};
static const char *const kinds[] = {
    [SP_DUT_ARBITER] = "arbiter", [SP_DUT_VOQ_BUFFER] = "voq_buffer",
    [SP_DUT_SWITCH] = "switch",   [SP_DUT_STREAM_SWITCH] = "stream_switch",
    [SP_DUT_ROUTER] = "router",   NULL};
static const char *const polarities[] = {[SP_ACTIVE_HIGH] = "high", [SP_ACTIVE_LOW] = "low", NULL};
static const char *const orders[] = {
    [SP_INPUT_MAJOR] = "input_major", [SP_OUTPUT_MAJOR] = "output_major", NULL};
static const char *const encodings[] = {[SP_ONE_HOT] = "one_hot", [SP_INDEX] = "index", NULL};

bool sp_is_identifier(const char *name)
{
    bool valid = isalpha((unsigned char)*name) || *name == '_';
    for (; *name; name++)
        valid &= isalnum((unsigned char)*name) || *name == '_' || *name == '$';
    return valid;
}

bool sp_read_pairs(const sp_key_reader *in, const sp_node *node, const char *path, void *value)
{
    if (node->kind != SP_NODE_MAP)
        return sp_keys_refuse(in, node, path, "names and values, such as {N: 8}");
    sp_dut_pair *pair = sp_arena_take(in->arena, node->count, sizeof *pair);
    *(sp_dut_pairs *)value = (sp_dut_pairs){pair, node->count};
    SP_FOR_EACH_CHILD (child, node) {
        char inner[SP_KEY_PATH_SIZE];
        sp_key_path(inner, path, child->key);
        /* What is tied may be a part of a port, which the wrapper checks. */
        bool is_part = strcmp(path, "dut.tie") == 0 && strpbrk(child->key, ".[");
        if (!is_part && !sp_is_identifier(child->key))
            return sp_node_fail(child, in->error, "%s: expected a Verilog name", inner);
        if (child->kind != SP_NODE_SCALAR)
            return sp_keys_refuse(in, child, inner, "one value");
        sp_dut_pair read = {sp_arena_text(in->arena, child->key),
                            sp_arena_text(in->arena, child->is_null ? "" : child->text)};
        if (!pair || !read.name || !read.value)
            return sp_fail(in->error, "out of memory");
        *pair++ = read;
    }
    return true;
}

static const sp_key text = {.type = SP_KEY_TEXT};
static const sp_key weight = {.type = SP_KEY_U32, .least = 1, .most = 65535};
static const sp_key waiver_keys[] = {{"match", SP_KEY_LIST, offsetof(sp_waiver, match),
                                      .help = "parts of the points' names", .required = true,
                                      .item = &text, .item_size = sizeof(char *)},
                                     {"reason", SP_KEY_TEXT, offsetof(sp_waiver, reason),
                                      .help = "why they need not be hit", .required = true},
                                     {0}};
static const sp_key waiver = {.type = SP_KEY_RECORD, .members = waiver_keys};

const sp_key sp_dut_keys[] = {
    SP_FORMAT_KEY,
    {"dut.kind", SP_KEY_CHOICE, AT(kind), "a voq_buffer or a switch has the ports of ours",
     .fallback = "arbiter", .choices = kinds},
    {"dut.sources", SP_KEY_LIST, AT(sources),
     "Verilog or VHDL files, packages first, or file lists", 1, 400, .required = true,
     .item = &text, .item_size = sizeof(char *)},
    {"dut.include_dirs", SP_KEY_LIST, AT(include_dirs),
     "for included files, and for modules and packages in files of their own name", .item = &text,
     .item_size = sizeof(char *)},
    {"dut.defines", SP_KEY_CUSTOM, AT(defines), "macros: {NAME: VALUE}", .read = sp_read_pairs},
    {"dut.top", SP_KEY_TEXT, AT(top), "the module", .required = true},
    {"dut.false_loop", SP_KEY_TEXT, AT(false_loop),
     .help = "the reason why a suspected loop that no tool can settle is none"},
    {"dut.parameters", SP_KEY_CUSTOM, AT(parameters),
     "{NAME: VALUE}; a number, a string, a type or an expression", .read = sp_read_pairs},
    {"dut.declare", SP_KEY_LIST, AT(declare),
     "lines for the wrapper, such as instances of interfaces", .item = &text,
     .item_size = sizeof(char *)},
    {"dut.harmless_output", SP_KEY_LIST, AT(harmless_output),
     "a line that the design prints is no error if it contains one of these", .item = &text,
     .item_size = sizeof(char *)},
    {"dut.inputs", SP_KEY_U32, AT(inputs), "requesters", 1, SP_DUT_MOST_PORTS, .fallback = NULL},
    {"dut.outputs", SP_KEY_U32, AT(outputs), "resources; 1 for an N-to-1 arbiter", 1,
     SP_DUT_MOST_PORTS, .fallback = NULL},
    PORT("dut.clock", clock, "port; inputs change as it falls"),
    PORT("dut.reset.port", reset.port, "port"),
    {"dut.reset.active", SP_KEY_CHOICE, AT(reset.active), "the level that resets",
     .fallback = "high", .choices = polarities},
    {"dut.reset.cycles", SP_KEY_U32, AT(reset.cycles), "how long a reset lasts", 1, 1000,
     .fallback = "1"},
    FLAG("dut.reset.quiet", protocol.quiet_in_reset, "a claim: no grant and no valid in a reset"),
    PORT("dut.request.port", request.port, "port"),
    FLAG("dut.request.until_granted", protocol.until_granted, "a request stays until it is served"),
    {"dut.request.order", SP_KEY_CHOICE, AT(request.order), "which index comes first",
     .fallback = "input_major", .choices = orders},
    {"dut.request.spare", SP_KEY_U32, AT(request.spare), "unused indices at the top of each range",
     0, 8, .fallback = "0"},
    PORT("dut.grant.port", grant.port, "port"),
    {"dut.grant.order", SP_KEY_CHOICE, AT(grant.order), "which index comes first",
     .fallback = "input_major", .choices = orders},
    {"dut.grant.spare", SP_KEY_U32, AT(grant.spare), "unused indices at the top of each range", 0,
     8, .fallback = "0"},
    {"dut.grant.encoding", SP_KEY_CHOICE, AT(encoding), "a matrix, or each partner's number",
     .fallback = "one_hot", .choices = encodings},
    PORT("dut.grant.valid", valid,
         "output; a bit for each number of an index grant, or one bit beside a one-hot grant"),
    PORT("dut.grant.index", index, "output with the winner's number, beside a one-hot grant"),
    {"dut.grant.latency", SP_KEY_U32, AT(latency), "cycles from a request to its grant", 0,
     SP_DUT_MOST_LATENCY, .fallback = "0"},
    {"dut.grant.period", SP_KEY_U32, AT(period), "cycles for which each request is held", 1, 1000,
     .fallback = "1"},
    {"dut.grant.start", SP_KEY_U32, AT(start), "idle cycles between a reset and the first request",
     0, 10000, .fallback = "0"},
    {"dut.grant.gap", SP_KEY_U32, AT(protocol.gap),
     "cycles in a row that may pass with a request and no grant", 0, 1000, .fallback = "0"},
    FLAG("dut.grant.until_release", protocol.until_release,
         "the winner keeps the grant until its request falls"),
    {"dut.grant.locked", SP_KEY_BOOL, AT(protocol.locked),
     .help = "the choice made as a stall begins stands until it ends"},
    {"dut.grant.without_request", SP_KEY_CHOICE, AT(protocol.without_request),
     "an idle grant is parked, or the grant is a ready", .fallback = "never",
     .choices = unrequested},
    PORT("dut.update", update, "input; while it is low, grants move no pointer"),
    PORT("dut.enable", enable, "input; while it is low, there is no grant"),
    PORT("dut.taken", taken,
         "input, one bit or a bit a requester; as update, but high only with a grant"),
    PORT("dut.acknowledge", acknowledge,
         "input, one bit or a bit a requester; a grant stands until then"),
    PORT(
        "dut.last", last,
        "input, one bit or a bit a requester; the winner keeps the grant until a transfer with it"),
    PORT("dut.clock_enable", clock_enable, "input; while it is low, no register changes"),
    PORT("dut.data.in", data.in, "input with a word for each requester"),
    PORT("dut.data.out", data.out, "output with the winner's word"),
    {"dut.data.latency", SP_KEY_U32, AT(data.latency), "cycles from data.in to data.out", 0,
     SP_DUT_MOST_LATENCY, .fallback = "0"},
    {"dut.weights.values", SP_KEY_LIST, AT(weights.values),
     "each requester's weight or quantum, requester 0 first", 1, SP_DUT_MOST_PORTS, .item = &weight,
     .item_size = sizeof(uint32_t)},
    PORT("dut.weights.port", weights.port,
         "input with a weight for each requester; without values, each reset draws others"),
    PORT("dut.weights.cost", weights.cost, "input with the size of each requester's packet"),
    PORT("dut.handshake.request_valid", handshake.request_valid, "input"),
    PORT("dut.handshake.request_ready", handshake.request_ready, "output; absent: always ready"),
    PORT("dut.handshake.grant_valid", handshake.grant_valid, "output"),
    PORT("dut.handshake.grant_ready", handshake.grant_ready, "input; a result stands until then"),
    {"dut.handshake.overlap", SP_KEY_BOOL, AT(protocol.overlap),
     .help =
         "a request may come before the last result is taken; assumed if there is a request_ready"},
    PORT("dut.pointers.grant", pointers.grant, "output with each output's pointer, to compare"),
    PORT("dut.pointers.accept", pointers.accept, "output with each input's pointer, to compare"),
    {"dut.tie", SP_KEY_CUSTOM, AT(tie), "every other input: {NAME: a number, or ones}",
     .read = sp_read_pairs},
    {"", SP_KEY_RECORD, AT(stream), .members = sp_dut_stream_keys},
    {"reference.algorithm", SP_KEY_CHOICE, AT(reference.algorithm),
     "leave `reference` out to check properties only", .choices = algorithms},
    {"reference.iterations", SP_KEY_U32, AT(reference.iterations), "of islip, rrm or input_first",
     1, SP_DUT_MOST_PORTS, .fallback = "1"},
    {"reference.pointer_update", SP_KEY_CHOICE, AT(reference.pointer_update), "of islip",
     .fallback = "first_iteration", .choices = sp_pointer_update_names},
    {"reference.descending", SP_KEY_BOOL, AT(reference.descending),
     "it looks from the highest port down", .fallback = "false"},
    {"reference.first", SP_KEY_MAYBE_COUNT, AT(reference.first),
     "the port that it looks at first after a reset", 0, SP_DUT_MOST_PORTS - 1, .fallback = NULL},
    {"properties.maximal", SP_KEY_BOOL, AT(properties.maximal), "every matching is maximal",
     .fallback = "false"},
    {"properties.fair", SP_KEY_BOOL, AT(properties.fair),
     .help = "equal shares and no starvation; assumed if there is no reference"},
    {"properties.max_wait", SP_KEY_MAYBE_COUNT, AT(properties.max_wait),
     "arbitrations until a held request is served, that one included", 1, 1e6, .fallback = NULL},
    {"coverage.code", SP_KEY_BOOL, AT(coverage.code), "measure line and toggle coverage too",
     .fallback = "false"},
    {"coverage.required", SP_KEY_BOOL, AT(coverage.required), "a hole makes the run inconclusive",
     .fallback = "false"},
    {"coverage.waivers", SP_KEY_LIST, AT(coverage.waivers), "points that need not be hit",
     .item = &waiver, .item_size = sizeof(sp_waiver)},
    {"run.cycles", SP_KEY_U64, AT(cycles),
     "results to judge; if it is left out, an arbiter's run also goes on until its bins are full",
     1, 1e12, .fallback = "200000"},
    {"run.timeout_s", SP_KEY_U32, AT(timeout_s), "a clock cycle that takes longer is a hang", 1,
     86400, .fallback = "10"},
    {"run.prove", SP_KEY_BOOL, AT(prove), "a sign-off runs the proofs too", .fallback = "false"},
    SP_EXPECT_KEY(AT(expect), sp_read_design_targets),
    SP_WAIVERS_KEY(AT(waivers)),
    {"unconfirmed", SP_KEY_ELSEWHERE,
     .help =
         "guesses of a draft that weaken the checks: {NAME: why}. No run passes while one is left"},
    {"parameter_sets", SP_KEY_ELSEWHERE,
     .help = "a list of maps; the design is judged once with the keys of each"},
    {"parameter_set", SP_KEY_ELSEWHERE, .help = "the name or number of the only set to judge"},
    {"seed", SP_KEY_MAYBE_COUNT, AT(seed), .help = "of the stimulus and of power-on values"},
    {0}};
