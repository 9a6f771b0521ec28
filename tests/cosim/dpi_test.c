/* The DPI-C package and its checker, in a plain Verilator build with none of our bridge. */
#include "cosim/tools/toolchain.h"
#include "tests/cosim/support.h"

TestSuite(dpi, .fini = tidy_up);

static const char MAIN[] = "#include \"verilated.cpp\"\n"
                           "#include \"verilated_dpi.cpp\"\n"
                           "#include \"verilated_threads.cpp\"\n"
                           "#include \"Vdpi_bench.h\"\n"
                           "double sc_time_stamp() { return 0; }\n"
                           "int main(int count, char **words) {\n"
                           "    Verilated::commandArgs(count, words);\n"
                           "    Vdpi_bench bench;\n"
                           "    for (bench.clk = 0; !Verilated::gotFinish(); bench.clk ^= 1)\n"
                           "        bench.eval();\n"
                           "    bench.final();\n"
                           "}\n";

static void build_bench(void)
{
    static const char *const sources[] = {"rtl/dpi/switchproof_pkg.sv",
                                          "rtl/dpi/arbiter_checker.sv", "rtl/islip_arbiter.sv",
                                          "tests/cosim/fixtures/dpi_bench.sv"};
    sp_toolchain tools;
    sp_process tool;
    cr_assert(sp_toolchain_find(&tools, &error), "%s", error.message);
    sp_toolchain_verilator(&tool, scratch(""));
    sp_words_split(&tool.arguments, "--cc --assert --Mdir . --top-module dpi_bench");
    for (size_t i = 0; i < SP_LENGTH(sources); i++)
        sp_words_add(&tool.arguments, "%s", project_file(sources[i]));
    cr_assert(sp_process_require(&tool, "verilator", &error), "%s", error.message);
    sp_process_free(&tool);

    sp_arena *arena = NULL;
    sp_texts generated;
    const char *unit = MAIN;
    cr_assert(sp_directory_list(scratch(""), ".cpp", &arena, &generated, &error));
    for (size_t i = 0; i < generated.count; i++)
        unit = text_of("%s#include \"%s\"\n", unit, generated.items[i]);
    sp_arena_free(&arena);

    tool = (sp_process){.package = "g++", .directory = scratch("")};
    sp_words_split(&tool.arguments, "g++ -std=gnu++17 -w -pthread -o bench");
    sp_words_add(&tool.arguments, "-I%s/include", tools.verilator_root);
    sp_words_add(&tool.arguments, "-I%s/include/vltstd", tools.verilator_root);
    sp_words_add(&tool.arguments, "%s", write_scratch("main.cpp", unit));
    sp_words_add(&tool.arguments, "%s", DPI_LIBRARY);
    sp_words_add(&tool.arguments, "-Wl,-rpath,%.*s",
                 (int)(strlen(DPI_LIBRARY) - strlen(strrchr(DPI_LIBRARY, '/'))), DPI_LIBRARY);
    cr_assert(sp_process_require(&tool, "g++", &error), "%s", error.message);
    sp_process_free(&tool);
}

Test(dpi, the_bound_checker_passes_a_right_arbiter_and_stops_at_a_wrong_bit)
{
    build_bench();
    sp_process bench = {0};
    sp_words_add(&bench.arguments, "%s", scratch("bench"));
    cr_assert(sp_process_require(&bench, "the bench", &error), "%s", error.message);
    /* Cycles 2 to 1000, less the resets at 301, 601 and 901. */
    expect_text(bench.output.text, "996 cycles compared");

    sp_words_add(&bench.arguments, "+flip");
    cr_assert(sp_process_run(&bench, &error));
    cr_expect_not(bench.succeeded);
    expect_text(bench.output.text, "the grant is");
    sp_process_free(&bench);
}
