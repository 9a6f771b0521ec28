/* What all designs share. Each part is a cache entry of its own, made on first need. */
#include "cosim/tools/design.h"

#include "cosim/tools/child.h"

typedef struct {
    const char *name;
    const char *source;
    const char *product;
    const char *flags;
} part;

/* Only the few functions on the path of a clock cycle need to be fast, and they are the bridge's
 * or inline, so Verilator's runtime is built without optimisation, in half the time. */
static const part HEADER = {"header", "#include \"binding.h\"\n", "shared.h.gch", "-x c++-header"};
static const part BRIDGE = {"bridge", "#include \"bridge.cpp\"\n", "part.o", "-x c++ -c -O2"};
static const part RUNTIME = {"runtime",
                             "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n"
                             "#include \"verilated_dpi.cpp\"\n",
                             "part.o", "-x c++ -c -O0"};
static const part WAVES = {"waves", "#include \"verilated_fst_c.cpp\"\n", "part.o", "-x c++ -c"};
static const part COUNTS = {"counts", "#include \"verilated_cov.cpp\"\n", "part.o",
                            "-x c++ -c -O0"};

typedef struct {
    const sp_toolchain *tools;
    const part *part;
} order;

static bool compile_part(const char *directory, void *context, sp_error *error)
{
    const order *wanted = context;
    sp_process compiler;
    sp_toolchain_compiler(wanted->tools, &compiler, directory);
    sp_words_split(&compiler.arguments, wanted->part->flags);
    sp_words_split(&compiler.arguments, "shared.h -o");
    sp_words_add(&compiler.arguments, "%s", wanted->part->product);

    bool ok = sp_file_write_in(directory, "shared.h", wanted->part->source, error) &&
              sp_process_require(&compiler, "cannot compile the SystemC bridge", error);
    sp_process_free(&compiler);
    return ok;
}

static bool make_part(const void *context, size_t index, void *directory, sp_error *error)
{
    order wanted = ((const order *)context)[index];
    sp_hash key = wanted.tools->identity;
    sp_hash_add(&key, wanted.part->source);
    sp_hash_add(&key, wanted.part->flags);
    return sp_cache_entry(wanted.tools, wanted.part->name, &key, compile_part, &wanted, directory,
                          error);
}

bool sp_runtime_add(const sp_toolchain *tools, sp_build_kind kind, sp_words *arguments,
                    sp_error *error)
{
    order orders[] = {{tools, &HEADER},
                      {tools, &RUNTIME},
                      {tools, &BRIDGE},
                      {tools, kind == SP_BUILD_TRACED ? &WAVES : &COUNTS}};
    char directories[SP_LENGTH(orders)][SP_PATH_BYTES] = {0};
    sp_fan_out work = {.count = SP_LENGTH(orders) - (kind == SP_BUILD_FAST),
                       .results = directories,
                       .result_size = sizeof *directories,
                       .context = orders,
                       .task = make_part};
    if (!sp_child_fan_out(&work, error))
        return false;

    sp_words_add(arguments, "-include");
    sp_words_add(arguments, "%s/shared.h", directories[0]);
    for (size_t i = 1; i < work.count; i++)
        sp_words_add(arguments, "%s/part.o", directories[i]);
    return true;
}
