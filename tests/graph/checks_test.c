/* Each check of a graph fails on a node or a record that deserves it. */
#include "tests/graph/graph.h"

typedef enum { POLLS, POLLS_UNSEEN, SEES_THREADS, LOSES, CHEATS, HURRIES } vice;

typedef struct {
    vice does;
    uint64_t step_ps;
    uint32_t threads;
} rogue;

static bool create(sp_graph_setup *setup, sp_error *error)
{
    const sp_engine_config *engine = &setup->scenario->graph.engine;
    double does = 0;
    if (!sp_graph_param(setup, "does", 0, HURRIES, &does, error))
        return false;
    *(rogue *)setup->state =
        (rogue){(vice)does, (uint64_t)(engine->time_step_ns.value * 1e3), engine->threads};
    setup->forwards = true;
    setup->is_registered = does == CHEATS;
    return sp_graph_name_ports(setup, "in", "out", error);
}

/* The two that poll wake at every step; the first also looks at its input only then. */
static uint64_t activate(void *state, sp_graph_node *node)
{
    const rogue *self = state;
    uint64_t now_ps = sp_graph_now(node);
    sp_graph_message message;
    while ((self->does != POLLS || now_ps % self->step_ps == 0) && sp_graph_take(node, 0, &message))
        if (self->does != LOSES)
            sp_graph_send(node, 0, &message, self->does == SEES_THREADS ? self->threads : 0);
    return self->does <= POLLS_UNSEEN ? now_ps - now_ps % self->step_ps + self->step_ps
           : self->does == HURRIES    ? now_ps
                                      : SP_NO_WAKE;
}

static const sp_graph_kind kind = {"rogue", sizeof(rogue), create, activate,
                                   .params = (const char *const[]){"does", NULL}};

#define ROGUE                                                                          \
    "graph:\n  max_time_ns: 1000\n  time_step_ns: 10\n  nodes:\n"                      \
    "    - {id: x, impl: rogue}\n    - {id: a, impl: trace_source, times_ns: [100]}\n" \
    "    - {id: b, impl: sink}\n"                                                      \
    "  channels: [{from: a.out, to: x.in, base_latency_ns: 3}, {from: x.out, to: b.in}]\n"

static const char *doing(vice does)
{
    return text_of("graph.nodes[0].params.does=%d", does);
}

/* The ids of the checks that fail, and the message of the last. */
static const char *failures_of(const char *text, const char *settings)
{
    sp_error error;
    sp_verdicts verdicts = {0};
    sp_run_options options = {.kinds = {&kind, 1}};
    sp_subject subject = sp_model_subject_with(&options);
    cr_assert(sp_validate_scenario(&subject, scenario_of(text, settings), &(sp_validation){0},
                                   &verdicts, &error),
              "%s", error.message);
    cr_expect_eq(verdicts.check_count, 8);
    const char *said = "";
    for (size_t i = verdicts.check_count; i--;)
        if (verdicts.checks[i].outcome == SP_FAIL)
            said = text_of("%s: %s\n%s", verdicts.checks[i].id, verdicts.checks[i].message, said);
    sp_verdicts_free(&verdicts);
    return said;
}

Test(checks, a_node_that_polls_fails_the_check_of_the_time_step)
{
    cr_expect_str_eq(failures_of(ROGUE, "graph.nodes[0].impl=behavioral"), "");
    expect_text(failures_of(ROGUE, doing(POLLS)), "trend.graph_time_step: with the time step x10");
    expect_text(failures_of(ROGUE, doing(POLLS_UNSEEN)), "trend.graph_time_step");
    cr_expect(!strstr(failures_of(ROGUE, doing(POLLS)), "trend.graph_threads"));
}

Test(checks, a_node_that_depends_on_the_threads_or_loses_a_message_fails)
{
    expect_text(failures_of(ROGUE, doing(SEES_THREADS)), "trend.graph_threads: on two threads");
    expect_text(failures_of(ROGUE, doing(LOSES)),
                "consistency.message_conservation: 1 messages lost: x took 1");
}

Test(checks, a_node_that_breaks_the_engines_rules_is_named)
{
    sp_graph_kinds kinds = {&kind, 1};
    expect_text(refusal_of(ROGUE, doing(CHEATS), kinds), "node 'x' at 103 ns: it is registered");
    expect_text(refusal_of(ROGUE, doing(HURRIES), kinds), "asked to be woken at 103 ns");
    expect_text(refusal_of(ROGUE, "graph.nodes[0].params.does=9", kinds),
                "graph.nodes[0].params.does: expected a number from 0 to 5");
    expect_text(refusal_of(ROGUE, "graph.nodes[0].params.do=1", kinds), "params.do: unknown");
}

Test(checks, a_ring_of_full_channels_is_a_deadlock)
{
    const char *said = failures_of(
        "graph:\n  nodes:\n    - {id: a, impl: trace_source, times_ns: [0, 0, 0, 0, 0]}\n"
        "    - {id: x, impl: behavioral}\n    - {id: y, impl: behavioral}\n"
        "  edges: [{from: a.out, to: x.in}]\n"
        "  channels: [{from: x.out, to: y.in, base_latency_ns: 1, capacity: 1},\n"
        "             {from: y.out, to: x.in, base_latency_ns: 1, capacity: 1}]\n",
        "");
    cr_expect_str_eq(said, "consistency.graph_deadlock: nothing is left to do, and x.out waits for "
                           "y.in, y.out waits for x.in\n");
}

Test(checks, a_record_must_add_up_and_respect_its_channels)
{
    static const judgement cases[] = {
        {"theory.channels", SP_PASS, "", NULL},
        {"theory.channels", SP_FAIL, "channels[0].min_latency_ns=4.999", "under 5"},
        {"theory.channels", SP_FAIL, "channels[0].received=23", "allows 22"},
        {"theory.channels", SP_FAIL, "channels[0].in_flight=3", "capacity is 2"},
        {"theory.channels", SP_NOT_RUN, "channels=[]", "needs"},
        {"consistency.message_conservation", SP_PASS, "", NULL},
        {"consistency.message_conservation", SP_FAIL, "messages.received=21",
         "1 messages duplicated"},
        {"consistency.message_conservation", SP_FAIL, "channels[0].blocked=0",
         "1 messages lost: a.out"},
        {"consistency.graph_deadlock", SP_NOT_RUN, "stopped=time", "time"}};
    expect_judgements("scenario:\n  graph:\n    nodes: [{id: a, impl: mine}, {id: b, impl: mine}]\n"
                      "    channels: [{from: a.out, to: b.in, base_latency_ns: 5, capacity: 2}]\n"
                      "window: {ns: 100}\nmessages: {sent: 23, received: 20, in_flight: 3}\n"
                      "channels: [{from: a.out, sent: 23, received: 20, in_flight: 2, blocked: 1, "
                      "min_latency_ns: 5}]\n",
                      cases, SP_LENGTH(cases));
}

/* What the check of the layout says of a run of PAIR, when it is told of other settings. */
static const char *layout_fault(const char *claimed)
{
    sp_metrics record = *run_of(scenario_of(PAIR, ""), NULL);
    record.scenario = *scenario_of(PAIR, claimed);
    sp_verdicts verdicts = {0};
    sp_validate_metrics(&record, &(sp_validation){.is_exact = true}, &verdicts);
    const sp_verdict *verdict = verdict_named(&verdicts, "theory.graph_layout");
    const char *said = verdict->outcome == SP_PASS ? "" : text_of("%s", verdict->message);
    sp_verdicts_free(&verdicts);
    return said;
}

Test(checks, a_run_on_another_layout_than_the_files_fails)
{
    cr_expect_str_eq(layout_fault(""), "");
    expect_text(layout_fault("graph.subgraphs[1].tick_period_ns=20"), "past the tick");
    expect_text(layout_fault("graph.subgraphs[1].tick_period_ns=5"), "no message can take over");
    expect_text(layout_fault("graph.subgraphs[1].id=chip"), "b ran in subgraph 1");
}
