/* Which keys of an arbiter's DUT file go together. */
#include "formats/project/dut.h"

#include "base/text.h"

/* A key that is needed, or one that is refused, whenever the condition holds. */
typedef struct {
    enum { NEED, FORBID } kind;
    bool condition;
    const char *key, *why;
} rule;

static bool apply(const sp_node *root, const rule *rules, size_t count, sp_error *error)
{
    bool ok = true;
    for (const rule *r = rules; ok && r < rules + count; r++)
        ok = (r->kind == NEED ? sp_dut_need : sp_dut_forbid)(root, r->condition, r->key, r->why,
                                                             error);
    return ok;
}

static bool check_timing(const sp_node *root, const sp_dut *dut, sp_error *error)
{
    bool shakes = sp_node_find(root, "dut.handshake");
    bool clocked = dut->latency || dut->period > 1 || dut->reset.port || dut->clock_enable ||
                   dut->acknowledge || dut->last || dut->protocol.until_release;
    const rule rules[] = {
        {NEED, clocked, "dut.clock",
         "for a design with a reset, a latency or a grant that is held"},
        {NEED, sp_node_find(root, "dut.reset") != NULL, "dut.reset.port", "in a reset"},
        {NEED, shakes, "dut.handshake.request_valid", "in a handshake"},
        {NEED, shakes, "dut.handshake.grant_valid", "in a handshake"},
        {FORBID, shakes && dut->latency, "dut.grant.latency", "without a handshake"},
        {FORBID, shakes && dut->period > 1, "dut.grant.period", "without a handshake"},
        {FORBID, shakes, "dut.clock_enable", "without a handshake"},
        {FORBID, dut->data.latency && dut->data.latency != dut->latency, "dut.data.latency",
         "0, or the grant's latency"}};
    return apply(root, rules, SP_LENGTH(rules), error);
}

static bool check_strobes(const sp_node *root, const sp_dut *dut, sp_error *error)
{
    bool paced = dut->handshake.grant_valid || dut->period > 1;
    bool moves = dut->update || dut->taken;
    bool unseen = dut->encoding == SP_INDEX && !dut->valid;
    bool releases = dut->protocol.until_release;
    const char *unpaced = "without a handshake or a period";
    const char *prompt = "with latency 0 or 1, and a grant that shows when it is valid";
    const rule rules[] = {
        {FORBID, paced, "dut.update", unpaced},
        {FORBID, paced, "dut.enable", unpaced},
        {FORBID, paced, "dut.taken", unpaced},
        {FORBID, paced, "dut.acknowledge", unpaced},
        {FORBID, paced, "dut.last", unpaced},
        {FORBID, paced && releases, "dut.grant.until_release", unpaced},
        {FORBID, dut->update != NULL, "dut.taken", "without dut.update"},
        {FORBID, moves || dut->enable || dut->last, "dut.acknowledge", "without another strobe"},
        {FORBID, dut->latency > 1 || unseen, "dut.acknowledge", prompt},
        {FORBID, dut->latency > 1 || unseen, "dut.last", prompt},
        {FORBID, (dut->latency && !dut->last) || unseen, "dut.taken",
         "with latency 0, and a grant that shows when it is valid; a registered grant that waits "
         "for a strobe has dut.acknowledge"},
        {FORBID, dut->latency && dut->last, "dut.enable",
         "with latency 0 beside dut.last; a ready that does not gate the grant is dut.update"},
        {FORBID, releases && moves && !dut->last, "dut.grant.until_release",
         "without dut.update or dut.taken, unless there is a dut.last"},
        {FORBID, dut->protocol.locked && !moves && !dut->enable, "dut.grant.locked",
         "with dut.enable, dut.update or dut.taken, which make the stall"}};
    return apply(root, rules, SP_LENGTH(rules), error);
}

static bool check_outputs(const sp_node *root, const sp_dut *dut, sp_error *error)
{
    bool matrix = dut->outputs > 1;
    bool has_data = sp_node_find(root, "dut.data");
    const char *single = "with one output";
    const rule rules[] = {
        {FORBID, matrix && dut->encoding != SP_INDEX, "dut.grant.valid",
         "with encoding: index, or with one output"},
        {FORBID, matrix || dut->encoding == SP_INDEX, "dut.grant.index",
         "beside the one-hot grant of one output"},
        {FORBID, matrix && dut->protocol.until_release, "dut.grant.until_release", single},
        {FORBID, matrix && dut->protocol.locked, "dut.grant.locked", single},
        {FORBID, matrix, "dut.last", single},
        {FORBID, matrix, "dut.data", single},
        {FORBID, matrix, "dut.weights", single},
        {NEED, has_data, "dut.data.in", "beside dut.data.out"},
        {NEED, has_data, "dut.data.out", "beside dut.data.in"}};
    return apply(root, rules, SP_LENGTH(rules), error);
}

static bool check_reference(const sp_node *root, const sp_dut *dut, sp_error *error)
{
    sp_reference_algorithm algorithm = dut->reference.algorithm;
    bool paced = dut->handshake.grant_valid || dut->period > 1 || dut->latency > 1;
    bool weighted = sp_reference_is_weighted(algorithm);
    bool none = algorithm == SP_NO_REFERENCE;
    uint32_t ports = dut->inputs > dut->outputs ? dut->inputs : dut->outputs;
    if (dut->outputs > 1 && (weighted || algorithm == SP_REFERENCE_ROUND_ROBIN ||
                             algorithm == SP_REFERENCE_LEAST_RECENTLY_SERVED))
        return sp_node_fail(sp_node_find(root, "reference.algorithm"), error,
                            "reference.algorithm: %s is for one output; expected islip",
                            sp_reference_names[algorithm]);
    const rule rules[] = {
        {NEED, sp_node_member(root, "reference") != NULL, "reference.algorithm", "in a reference"},
        {NEED, dut->encoding == SP_INDEX && none, "dut.grant.valid",
         "for an index grant, unless a reference says which numbers count"},
        {FORBID, !sp_reference_iterates(algorithm) && dut->reference.iterations > 1,
         "reference.iterations", "for islip, rrm or input_first"},
        {FORBID, algorithm != SP_REFERENCE_ISLIP, "reference.pointer_update", "for islip"},
        {FORBID, dut->reference.first.value >= ports, "reference.first",
         "a port that the design has"},
        {FORBID, !sp_reference_has_pointers(algorithm) || paced, "dut.pointers",
         "with islip, rrm or round_robin, and a result in every cycle at latency 0 or 1"},
        {NEED, (weighted || dut->weights.cost) && !dut->weights.port, "dut.weights.values",
         "for a weighted arbiter, unless dut.weights.port is given"},
        {FORBID, !weighted && !none, "dut.weights",
         "with weighted_round_robin, deficit_round_robin or no reference"},
        {FORBID, algorithm == SP_REFERENCE_WEIGHTED_ROUND_ROBIN, "dut.weights.cost",
         "with deficit_round_robin or no reference"},
        {FORBID, dut->weights.values.count != dut->inputs, "dut.weights.values",
         "as many weights as there are inputs"}};
    return apply(root, rules, SP_LENGTH(rules), error);
}

bool sp_dut_check_arbiter(const sp_node *root, sp_dut *dut, sp_error *error)
{
    dut->protocol.locked_is_stated = sp_node_find(root, "dut.grant.locked");
    if (!sp_node_find(root, "dut.handshake.overlap"))
        dut->protocol.overlap = dut->handshake.request_ready;
    return check_timing(root, dut, error) && check_strobes(root, dut, error) &&
           check_outputs(root, dut, error) && check_reference(root, dut, error);
}
