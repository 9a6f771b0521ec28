/* Layer 5 for another simulator of a mesh: each pattern is run, whichever the scenario has. */
#include "base/text.h"
#include "validators/foreign/foreign.h"

enum { PACKETS = 600 };

static const struct {
    const char *name;
    sp_pattern pattern;
    uint32_t side;
} cases[] = {{"uniform", SP_UNIFORM, 4},
             {"bit_complement", SP_BIT_COMPLEMENT, 4},
             {"transpose", SP_TRANSPOSE, 4},
             {"tornado", SP_TORNADO, 5},
             {"diagonal", SP_DIAGONAL, 4}};

/* Returns what the mean latency leaves when the hops of the pattern's routes are taken out. That is
 * the time to enter and leave, which is the same for every pattern. */
static sp_real run_pattern(sp_experiment *experiment, sp_scenario plain)
{
    double bound = sp_mesh_bounds_of(&plain).load;
    sp_mesh_set_load(&plain, sp_mesh_light_load(&plain) * fmin(bound * 2, 1), PACKETS);
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (!metrics)
        return (sp_real){0};
    double hops = sp_mesh_bounds_of(&plain).mean_hops;
    double ends = sp_experiment_latency_cycles(experiment, metrics) -
                  hops * sp_router_costs_of(&plain.mesh.router).hop;
    /* Transpose has the mean distance of uniform traffic, and differs in the links that it fills.
     */
    if (plain.traffic.pattern == SP_TRANSPOSE) {
        sp_mesh_set_overload(&plain);
        plain.traffic.load = sp_real_of(fmin(1, 1.6 * sp_mesh_bounds_of(&plain).load));
        plain.measure_cycles *= 2;
        sp_experiment_run(experiment, &plain);
    }
    return sp_real_of(ends);
}

void sp_check_each_pattern(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_real uniform = {0};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        sp_scenario plain = sp_mesh_case(experiment);
        sp_mesh_set_open(&plain, cases[i].side, cases[i].side);
        sp_mesh_set_flits(&plain, 1);
        plain.traffic.pattern = cases[i].pattern;
        /* A subject may decline one pattern and have the others. */
        sp_experiment one = {experiment->subject, .scenario = experiment->scenario};
        sp_verdict part = {0};
        sp_real ends = run_pattern(&one, plain);
        sp_experiment_finish(&one, &part);
        if (sp_outcome_is_problem(part.outcome) || (part.message[0] && !i)) {
            sp_verdict_set(verdict, part.outcome, "%s (under %s)", part.message, cases[i].name);
            return;
        }
        uniform = i ? uniform : ends;
        if (part.message[0])
            continue;
        /* Six deviations of the difference of two mean distances, and a cycle for contention. */
        double hop = sp_router_costs_of(&plain.mesh.router).hop;
        double allowance = hop * 6 * 2.5 / sqrt(PACKETS) + (double)plain.traffic.packet_flits.value;
        if (plain.conventions.routes != SP_ROUTES_NON_MINIMAL)
            sp_compare_near(verdict, ends.value, uniform.value, allowance,
                            "beyond the hops of its routes, a packet takes %.4g cycles under %s "
                            "and %.4g under uniform",
                            ends.value, cases[i].name, uniform.value);
    }
    if (verdict->outcome == SP_PASS || !verdict->outcome)
        sp_verdict_set(verdict, SP_PASS, "each pattern that the subject has keeps the laws");
}
