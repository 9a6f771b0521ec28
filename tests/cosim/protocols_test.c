/* Every protocol of an arbiter: a sound design passes, a faulty one fails the check that is meant
 * for it, and one that is described wrongly is told which key it lacks. */
#include "cosim/job.h"
#include "tests/cosim/support.h"

TestSuite(protocols, .fini = tidy_up);

enum {
    PLAIN,
    LOCK,
    RELEASE,
    LAST,
    ACK,
    PARK,
    READY,
    REGISTERED,
    TURNAROUND,
    HANDSHAKE,
    REGISTERED_RELEASE,
    REGISTERED_LAST
};
enum { ROUND_ROBIN, OLDEST, WEIGHTED, FIXED };

typedef struct {
    int style, policy;
    const char *request, *grant, *keys; /* added to dut.request, dut.grant and dut */
} design;

#define BESIDE ", valid: vld, index: idx"
#define DATA "data: {in: din, out: dout}, "
#define SHAKES                                                                                \
    "handshake: {request_valid: req_v, request_ready: req_r, grant_valid: vld, grant_ready: " \
    "gnt_r}, "

static const design plain = {PLAIN, ROUND_ROBIN, "", BESIDE, DATA};
static const design standing = {PLAIN, ROUND_ROBIN, ", until_granted: true", "", "enable: en, "};
static const design yumi = {PLAIN, ROUND_ROBIN, "", BESIDE, "enable: en, taken: take, "};
static const design locked = {LOCK, ROUND_ROBIN, "", BESIDE ", locked: true", DATA "enable: en, "};
static const design release = {RELEASE, ROUND_ROBIN, "", ", until_release: true", ""};
static const design late_release = {REGISTERED_RELEASE, ROUND_ROBIN, ", until_granted: true",
                                    BESIDE ", latency: 1, until_release: true", ""};
static const design packets = {LAST, ROUND_ROBIN, "", BESIDE, DATA "last: last, enable: en, "};
static const design released_packets = {LAST, ROUND_ROBIN, "", ", until_release: true",
                                        "last: last, enable: en, "};
static const design late_packets = {REGISTERED_LAST, ROUND_ROBIN, "", ", latency: 1",
                                    "last: last, update: take, "};
static const design acknowledged = {ACK, ROUND_ROBIN, "", BESIDE, "acknowledge: ack, "};
static const design parked = {PARK, ROUND_ROBIN, "", ", without_request: parked", ""};
static const design ready = {READY, ROUND_ROBIN, "", ", without_request: ready", ""};
static const design paused = {REGISTERED, ROUND_ROBIN, "", BESIDE ", latency: 1",
                              DATA "clock_enable: ce, "};
static const design turnaround = {TURNAROUND, ROUND_ROBIN, "", ", latency: 1, gap: 1", ""};
static const design queued = {HANDSHAKE, ROUND_ROBIN, "", ", index: idx", DATA SHAKES};
static const design oldest = {PLAIN, OLDEST, "", "", "update: take, "};
static const design weighted = {PLAIN, WEIGHTED, "", "", "weights: {port: weight}, "};

static const char *file_of(const design *which, int fault, const char *algorithm)
{
    static const char *const ties[][2] = {
        {"ce", "1"},    {"ack", "0"},   {"last", "0"}, {"en", "1"},     {"take", "1"},
        {"req_v", "0"}, {"gnt_r", "1"}, {"din", "0"},  {"weight", "0"}, {"cost", "585"}};
    const char *tie =
        text_of("style: %d, policy: %d, fault: %d", which->style, which->policy, fault);
    for (size_t i = 0; i < SP_LENGTH(ties); i++) {
        if (!strstr(which->keys, text_of(": %s,", ties[i][0])) &&
            !strstr(which->keys, text_of(": %s}", ties[i][0])))
            tie = text_of("%s, %s: %s", tie, ties[i][0], ties[i][1]);
    }
    return write_scratch(
        "protocols.yaml",
        text_of("dut: {sources: ['%s'], top: protocols, inputs: 4, outputs: 1, clock: clk,\n"
                "  reset: {port: rst, quiet: true}, request: {port: req%s}, grant: {port: "
                "gnt%s},\n  %stie: {%s}}\n"
                "reference: {algorithm: %s}\n",
                project_file("tests/cosim/fixtures/protocols.sv"), which->request, which->grant,
                which->keys, tie, algorithm));
}

static void run_briefly(const design *which, int fault, const char *algorithm)
{
    run_dut(file_of(which, fault, algorithm), SETTINGS("cycles=20000"));
}

/* Leaves out the shrinking, which would take most of these tests' time. */
static bool verdict_only(const sp_dut *dut, const sp_cosim_options *options, sp_verdicts *found,
                         sp_error *trouble)
{
    static sp_toolchain tools;
    static bool has_tools;
    sp_job job;
    has_tools = has_tools || sp_toolchain_find(&tools, trouble);
    if (!has_tools || !sp_job_init(&job, dut, options, &tools, found, trouble))
        return false;
    job.verdict_only = true;
    return sp_judge_arbiter(&job, trouble);
}

static const char *notes(void)
{
    const char *all = "";
    for (size_t i = 0; i < verdicts.not_checked_count; i++)
        all = text_of("%s%s\n", all, verdicts.not_checked[i]);
    return all;
}

Test(protocols, a_sound_design_passes_in_every_style_with_its_reference_or_none)
{
    const design *const sound[] = {&plain,        &standing,     &yumi,    &locked,
                                   &release,      &late_release, &packets, &late_packets,
                                   &acknowledged, &parked,       &ready,   &paused,
                                   &turnaround,   &queued,       &oldest,  &weighted};
    for (size_t i = 0; i < SP_LENGTH(sound); i++) {
        const char *algorithm = sound[i] == &oldest     ? "least_recently_served"
                                : sound[i] == &weighted ? "weighted_round_robin"
                                                        : "round_robin";
        run_briefly(sound[i], 0, algorithm);
        expect_all_passed();
        run_briefly(sound[i], 0, "none");
        expect_all_passed();
        if (sp_verdicts_overall(&verdicts) == SP_PASS)
            cr_expect_str_eq(fact("matches")->text, algorithm, "design %zu", i);
    }
}

/* Fault 3 ends a packet when its request falls, which is sound with `until_release`. */
Test(protocols, an_input_that_released_its_grant_and_left_is_no_rival)
{
    run_briefly(&released_packets, 3, "none");
    expect_all_passed();
    expect_text(notes(), "these inputs are tied, so their other values were not tried: style = 3,");
}

Test(protocols, each_fault_fails_its_own_check_without_a_reference)
{
    static const struct {
        const design *design;
        int fault;
        const char *check;
    } faults[] = {{&plain, 1, "work_conserving"},
                  {&standing, 1, "work_conserving"},
                  {&release, 2, "hold"},
                  {&packets, 2, "hold"},
                  {&acknowledged, 2, "legal"},
                  {&packets, 3, "hold"},
                  {&acknowledged, 3, "legal"},
                  {&queued, 4, "outputs"},
                  {&queued, 5, "handshake"},
                  {&yumi, 6, "wait"},
                  {&parked, 7, "requested"},
                  {&ready, 8, "legal"},
                  {&plain, 9, "outputs"},
                  {&locked, 10, "outputs"},
                  {&queued, 10, "handshake"},
                  {&plain, 11, "outputs"},
                  {&paused, 14, "outputs"},
                  {&plain, 15, "after_reset"},
                  {&weighted, 16, "fair"},
                  {&paused, 17, NULL},
                  {&turnaround, 18, "fair"},
                  {&late_release, 18, NULL},
                  {&release, 19, "fair"},
                  {&plain, 19, "fair"},
                  {&locked, 20, NULL},
                  {&packets, 21, "hold"},
                  {&queued, 22, NULL},
                  {&queued, 23, NULL},
                  {&plain, 24, "after_reset"},
                  {&queued, 25, NULL},
                  {&packets, 25, NULL}};
    for (size_t i = 0; i < SP_LENGTH(faults); i++) {
        cr_assert(try_dut(verdict_only, file_of(faults[i].design, faults[i].fault, "none"),
                          SETTINGS("cycles=20000")),
                  "%s", error.message);
        cr_expect_eq(sp_verdicts_overall(&verdicts), SP_FAIL, "row %zu passes", i);
        if (faults[i].check && sp_verdicts_overall(&verdicts) == SP_FAIL)
            cr_expect_str_eq(failure()->id, text_of("cosim.%s", faults[i].check), "row %zu: %s", i,
                             failure()->message);
    }
}

Test(protocols, a_16_bit_counter_overflows_unless_the_run_is_too_short_and_says_so)
{
    cr_assert(try_dut(verdict_only, file_of(&plain, 13, "round_robin"), NO_SETTINGS), "%s",
              error.message);
    cr_expect_gt(fact("first_mismatch.cycle")->count.value, 65536);
    run_briefly(&plain, 13, "round_robin");
    expect_all_passed();
    expect_text(notes(), "overflow a 16-bit counter of grants to one input");
    expect_text(notes(), "not bound, and were not checked: req_r.");
}

Test(protocols, a_key_that_is_missing_is_named)
{
    const struct {
        design design;
        const char *algorithm, *key;
    } slips[] = {
        {{RELEASE, ROUND_ROBIN, "", "", ""}, "none", "with `dut.grant.until_release: true`."},
        {{PARK, ROUND_ROBIN, "", "", ""}, "none", "with `dut.grant.without_request: parked`."},
        {{READY, ROUND_ROBIN, "", "", ""}, "none", "with `dut.grant.without_request: ready`."},
        {{REGISTERED, ROUND_ROBIN, "", "", ""}, "round_robin", "with `dut.grant.latency: 1`."},
        {{TURNAROUND, ROUND_ROBIN, "", ", latency: 1", ""}, "none", "with `dut.grant.gap: 1`."},
        {{PLAIN, ROUND_ROBIN, "", "", "update: en, "}, "none", "with `dut.enable: en` in place of"},
        {{PLAIN, OLDEST, "", "", ""}, "round_robin", "{algorithm: least_recently_served}"},
        {{PLAIN, FIXED, "", "", ""}, "none", "{algorithm: fixed_priority}"}};
    for (size_t i = 0; i < SP_LENGTH(slips); i++) {
        run_briefly(&slips[i].design, 0, slips[i].algorithm);
        expect_text(failure()->message, slips[i].key);
    }
    run_dut(file_of(&plain, 0, "none"), SETTINGS("dut.reset.active=low"));
    expect_text(failure()->message, "`dut.reset.active: high`");
}

Test(protocols, assumptions_narrow_the_stimulus_and_are_named)
{
    run_briefly(&plain, 100, "round_robin");
    expect_all_passed();
    expect_text(notes(), "the requests never include 1 1 1 1");
    run_briefly(&(design){PLAIN, ROUND_ROBIN, "", "", "update: take, "}, 101, "round_robin");
    expect_all_passed();
    expect_text(notes(), "update is high only with a grant");
    run_briefly(&plain, 102, "round_robin");
    expect_all_passed();
    expect_text(notes(), "requests stay until they are granted");
}

Test(protocols, a_run_of_five_cycles_is_inconclusive)
{
    run_dut(file_of(&plain, 0, "round_robin"), SETTINGS("cycles=5"));
    cr_expect_eq(sp_verdicts_overall(&verdicts), SP_INCONCLUSIVE);
    expect_text(verdict("coverage.functional")->message, "without run.cycles");
}

Test(protocols, a_shrunk_failure_replays_in_every_style)
{
    const design *const designs[] = {&packets, &queued, &paused, &locked, &late_release};
    static const int faults[] = {21, 22, 17, 20, 18};
    for (size_t i = 0; i < SP_LENGTH(designs); i++) {
        sp_dut dut;
        sp_cosim_options options = {.out_directory = scratch("out")};
        cr_assert(
            sp_dut_load(&dut, file_of(designs[i], faults[i], "round_robin"), NO_SETTINGS, &error));
        sp_verdicts_free(&verdicts);
        cr_assert(sp_cosim_dut(&dut, &options, &verdicts, &error), "%s", error.message);
        uint64_t cycles = fact("shrunk.cycles")->count.value;
        cr_expect_leq(cycles, 12, "%s", failure()->message);
        options = (sp_cosim_options){.replay = text_of("%s", fact("shrunk.replay")->text)};
        sp_verdicts_free(&verdicts);
        cr_assert(sp_cosim_dut(&dut, &options, &verdicts, &error), "%s", error.message);
        cr_expect_eq(fact("first_mismatch.cycle")->count.value + 1, cycles);
        sp_dut_free(&dut);
    }
}
