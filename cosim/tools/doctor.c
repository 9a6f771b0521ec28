/* Each tool is run as the commands would run it, so a broken tool counts as missing. */
#include "switchproof/tools.h"

#include "cosim/tools/toolchain.h"
#include "formats/text/json.h"

#define RTL_COMMANDS "cosim draft prove mutate signoff"

enum { TIMEOUT_SECONDS = 10 };

static const struct {
    sp_tool_state about;
    const char *question; /* a command line that prints its version */
    const char *library;  /* or a library for the compiler to find */
} TOOLS[] = {
    {{"Verilator", "verilator", RTL_COMMANDS, .purpose = "all work on RTL"},
     .question = "verilator_bin --version"},
    {{"C++ compiler", "g++", RTL_COMMANDS, .purpose = "all work on RTL"},
     .question = "g++ --version"},
    {{"SystemC", "libsystemc-dev", RTL_COMMANDS, .purpose = "all work on RTL"},
     .library = "libsystemc.so"},
    {{"zlib", "zlib1g-dev", "cosim signoff", .purpose = "the waveform of a failure"},
     .library = "libz.so"},
    {{"Yosys", "yosys", "prove mutate signoff", .purpose = "proofs, synthesis and loops"},
     .question = "yosys -V"},
    {{"ABC", "yosys", "prove mutate signoff", .purpose = "proofs"},
     .question = "yosys-abc -s -q version"},
    {{"Icarus Verilog", "iverilog", "prove signoff", .purpose = "the X check of our own RTL"},
     .question = "iverilog -V"},
    {{"GHDL", "ghdl", "", .purpose = "designs in VHDL"}, .question = "ghdl --version"},
    {{"mpirun", "openmpi-bin", "", .purpose = "one run in several processes"},
     .question = "mpirun --version"},
};

static bool ask_version(const char *question, sp_tool_state *state, sp_error *error)
{
    sp_process tool = {.package = state->package, .processor_seconds = TIMEOUT_SECONDS};
    sp_words_split(&tool.arguments, question);
    return sp_process_first_line(&tool, state->detail, sizeof state->detail, error);
}

bool sp_tool_probe(size_t index, sp_tool_state *state)
{
    if (index >= SP_LENGTH(TOOLS))
        return false;
    sp_error error;
    *state = TOOLS[index].about;
    state->is_found = TOOLS[index].question
                          ? ask_version(TOOLS[index].question, state, &error)
                          : sp_toolchain_library(TOOLS[index].library, state->name, state->package,
                                                 state->detail, &error);
    if (!state->is_found)
        SP_PRINT(state->detail, "%s", error.message);
    return true;
}

bool sp_tools_write_json(const char *path, const sp_tool_state *states, size_t count,
                         sp_error *error)
{
    json_t *list = json_array();
    for (const sp_tool_state *state = states; state < states + count; state++)
        json_array_append_new(list,
                              json_pack("{s:s, s:b, s:o, s:s, s:s, s:s}", "name", state->name,
                                        "found", state->is_found, "detail",
                                        sp_json_text(state->detail), "package", state->package,
                                        "commands", state->commands, "purpose", state->purpose));
    return sp_json_write(path, json_pack("{s:i, s:o}", "format", 1, "tools", list), error);
}
