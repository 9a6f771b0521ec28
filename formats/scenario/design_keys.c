/* The keys of `design`. Loading a DUT file fills them in, and records and baselines keep them. */
#include "formats/scenario/scenario.h"

#define AT(member) offsetof(sp_design_config, member)

static const sp_key setting = {.type = SP_KEY_TEXT};

const sp_key sp_design_keys[] = {
    {"file", SP_KEY_TEXT, AT(file),
     .help = "the DUT file that was run; `design` is made from it, and is not for you to write"},
    {"settings", SP_KEY_LIST, AT(settings), "with which that file was read", .item = &setting,
     .item_size = sizeof(char *)},
    {"top", SP_KEY_TEXT, AT(top), .help = "its module"},
    {"parameter_set", SP_KEY_U32, AT(parameter_set), "0 if it has none", .fallback = "0"},
    {"inputs", SP_KEY_U32, AT(inputs), "or the nodes of its mesh", 1, SP_DESIGN_MOST_NODES,
     .required = true},
    {"outputs", SP_KEY_U32, AT(outputs), "the same", 1, SP_DESIGN_MOST_NODES, .required = true},
    {"columns", SP_KEY_U32, AT(columns), "of its mesh; 0 without one", 0, SP_DESIGN_MOST_NODES,
     .fallback = "0"},
    {"rows", SP_KEY_U32, AT(rows), "the same", 0, SP_DESIGN_MOST_NODES, .fallback = "0"},
    {"channels", SP_KEY_U32, AT(channels), "virtual channels at each port", .fallback = "1"},
    {"credits", SP_KEY_U32, AT(credits), "of each channel; 0 without credits", .fallback = "0"},
    {"routes_y_first", SP_KEY_BOOL, AT(routes_y_first), "its routing is yx", .fallback = "false"},
    {"may_starve", SP_KEY_BOOL, AT(may_starve), "it is declared unfair, or drops when it is full",
     .fallback = "false"},
    {"clock_frequency_mhz", SP_KEY_REAL, AT(clock_frequency_mhz),
     "relates figures in ns and Gb/s to cycles", 1, 100000, .fallback = "1000"},
    {"sources", SP_KEY_TEXT, AT(sources), .help = "in a baseline, the hash of the sources"},
    {0}};
