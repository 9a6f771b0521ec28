/* BookSim's input-queued router: its stages, its allocators and its speed-ups. */
#include <stdlib.h>

#include "formats/import/booksim/importer.h"

static sp_count unless_one(uint64_t count)
{
    return count == 1 ? (sp_count){0} : sp_count_of(count);
}

/* `select` is iSLIP with priorities, which is what our output-first allocator is. The router takes
 * its iterations from the parentheses alone. */
static void read_allocator(sp_booksim_importer *in, const char *key, sp_router_allocator *kind,
                           sp_count *iterations)
{
    static const struct {
        const char *name;
        sp_router_allocator kind;
        bool iterates;
    } known[] = {{"islip", SP_ALLOCATOR_ISLIP, true},
                 {"select", SP_ALLOCATOR_OUTPUT_FIRST, true},
                 {"separable_input_first", SP_ALLOCATOR_INPUT_FIRST, false},
                 {"separable_output_first", SP_ALLOCATOR_OUTPUT_FIRST, false},
                 {"max_size", SP_ALLOCATOR_MAXIMUM, false}};
    const char *text = sp_booksim_text(in, key, "islip");
    const char *parameter = text + strcspn(text, "(");
    for (size_t i = 0; i < SP_LENGTH(known); i++) {
        if (!sp_booksim_is_call(text, known[i].name))
            continue;
        uint64_t count = *parameter && known[i].iterates ? strtoull(parameter + 1, NULL, 10) : 1;
        if (count < 1 || count > 64 ||
            (*parameter && !known[i].iterates && strcmp(parameter, "(round_robin)") != 0))
            break;
        *kind = known[i].kind;
        *iterations = unless_one(count);
        return;
    }
    sp_booksim_lose(in, key, SP_LOSES_AGREEMENT,
                    "islip, select, separable_input_first, separable_output_first or max_size, "
                    "with round-robin arbiters");
}

static void check_stages(sp_booksim_importer *in, const sp_router_config *router)
{
    const struct {
        const char *key;
        uint32_t cycles, least;
    } stages[] = {{"routing_delay", router->route_cycles, 0},
                  {"vc_alloc_delay", router->vc_alloc_cycles, 1},
                  {"sw_alloc_delay", router->switch_alloc_cycles, 1},
                  {sp_booksim_number(in, "st_prepare_delay", 0, 0, 500) ? "st_prepare_delay"
                                                                        : "st_final_delay",
                   router->crossbar_cycles, 1}};
    for (size_t i = 0; i < SP_LENGTH(stages); i++)
        if (stages[i].cycles > 1)
            sp_booksim_lose(
                in, stages[i].key, SP_LOSES_AGREEMENT,
                "a stage of one cycle, as ours of several are pipelined and BookSim's are not");
        else if (stages[i].cycles < stages[i].least)
            sp_booksim_lose(in, stages[i].key, SP_LOSES_AGREEMENT,
                            "a stage of one cycle, as BookSim has none that is shorter");
}

void sp_booksim_read_router(sp_booksim_importer *in, sp_router_config *router)
{
    double speedup = sp_booksim_real(in, "internal_speedup", 1, 0.001, 8);
    *router = (sp_router_config){
        .route_cycles = sp_booksim_number(in, "routing_delay", 1, 0, 1000),
        .vc_alloc_cycles = sp_booksim_number(in, "vc_alloc_delay", 1, 0, 1000),
        .switch_alloc_cycles = sp_booksim_number(in, "sw_alloc_delay", 1, 0, 1000),
        .crossbar_cycles = sp_booksim_number(in, "st_prepare_delay", 0, 0, 500) +
                           sp_booksim_number(in, "st_final_delay", 1, 0, 500),
        .link_cycles = 1,
        .credit_cycles = sp_booksim_number(in, "credit_delay", 0, 0, 1000),
        .speculative = sp_booksim_number(in, "speculative", 0, 0, 1),
        .wait_for_tail_credit = sp_booksim_number(in, "wait_for_tail_credit", 0, 0, 1),
        .hold_switch = sp_booksim_number(in, "hold_switch_for_packet", 0, 0, 1),
        .input_speedup = unless_one(sp_booksim_number(in, "input_speedup", 1, 1, 8)),
        .output_speedup = unless_one(sp_booksim_number(in, "output_speedup", 1, 1, 8)),
        .internal_speedup = speedup > 1 ? sp_real_of(speedup) : (sp_real){0}};
    if (speedup < 1)
        sp_booksim_lose(in, "internal_speedup", SP_LOSES_NETWORK, "1 or more");
    read_allocator(in, "vc_allocator", &router->vc_allocator, &router->vc_iterations);
    read_allocator(in, "sw_allocator", &router->switch_allocator, &router->switch_iterations);
    check_stages(in, router);
}
