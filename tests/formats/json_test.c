/* JSON is printed whole, or not at all. */
#include <stdlib.h>
#include <unistd.h>

#include "formats/text/json.h"
#include "tests/formats/loading.h"

static size_t allocations_left;

static void *fail_once(size_t size)
{
    return allocations_left-- ? malloc(size) : NULL;
}

Test(json, the_printer_agrees_with_jansson)
{
    json_t *value = json_pack("{s:[f,f,f,f,I,b,n],s:s,s:{},s:[]}", "a", 1.0, 1e-7, 2.5e20, 1.0 / 3,
                              (json_int_t)INT64_MIN, 1, "b\"", "\\\n\t\x01/\u00E9", "c", "d");
    char *expected = json_dumps(value, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    cr_assert(sp_json_write(scratch("out.json"), value, NULL));
    cr_expect_str_eq(contents(scratch("out.json")), text_of("%s\n", expected));
    free(expected);
}

Test(json, a_streamed_list_reads_back_whole_with_exact_numbers)
{
    enum { FLOWS = 1000, ROW_SIZE = 64 };
    char *rows = keep((size_t)FLOWS * ROW_SIZE);
    sp_format(rows, ROW_SIZE, "from,to,bytes,start_ns\n");
    for (int i = 0; i < FLOWS; i++)
        sp_append(rows, (size_t)FLOWS * ROW_SIZE, "0,1,64,%.17g\n", i / 7.0);
    scratch_file("t.csv", rows);
    const sp_scenario *first = load(scratch_file("s.yaml", CELLS "traffic: {trace: t.csv}"));
    cr_assert(sp_scenario_write(scratch("s.json"), first, NULL));
    const sp_traffic_config *traffic = &load(scratch("s.json"))->traffic;
    cr_assert_eq(traffic->flows.count, FLOWS);
    for (int i = 0; i < FLOWS; i++)
        cr_assert(traffic->flows.items[i].start_ns == i / 7.0, "flow %d", i);
}

Test(json, any_failed_allocation_is_an_error_and_leaves_no_file)
{
    const sp_scenario *scenario =
        scenario_of(CELLS "traffic: {flows: [{from: 0, to: 1, bytes: 64}]}", "");
    sp_json_watch_allocator(fail_once, free);
    size_t failures = 0;
    for (sp_error error;; failures++) {
        allocations_left = failures;
        if (sp_scenario_write(scratch("s.json"), scenario, &error))
            break;
        expect_text(error.message, "out of memory");
        cr_assert_neq(access(scratch("s.json"), F_OK), 0);
    }
    cr_expect_gt(failures, 50);
    cr_expect_eq(allocations_left, 0, "it was written although an allocation had failed");
    sp_json_watch_allocator(malloc, free);
}
