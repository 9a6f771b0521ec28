/* The keys of `conventions`, which a metrics file or a subject file may have at its top. */
#include "formats/results/convention_keys.h"

#define AT(member) offsetof(sp_conventions, member)
#define CHOICE(member, text, ...)                                                  \
    {                                                                              \
#member, SP_KEY_CHOICE, AT(member), text, .choices = (const char *const[]) \
        {                                                                          \
            "", __VA_ARGS__, NULL                                                  \
        }                                                                          \
    }

const sp_key sp_convention_keys[] = {
    CHOICE(self_packets, "what becomes of a packet to its own source; by default it is sent",
           "sent", "redrawn", "never", "skipped"),
    CHOICE(tornado, "the dimensions that tornado shifts; by default both", "both", "x_only"),
    CHOICE(tornado_shift, "half the side, rounded up (the default) or down, less one; or just half",
           "rounded_up", "rounded_down", "half"),
    CHOICE(transpose, "the diagonal that transpose mirrors in; by default the main one", "main",
           "anti"),
    CHOICE(latency_starts, "by default at creation, so that it has the wait at the source",
           "creation", "injection"),
    CHOICE(latency_ends, "by default at the tail", "tail", "head"),
    CHOICE(routes, "by default those of mesh.routing; or any minimal ones; or any at all",
           "as_routing", "minimal", "non_minimal"),
    CHOICE(router, "same: it is held to our model's figures. That is the default for BookSim alone",
           "own", "same"),
    {"cycles_per_flit", SP_KEY_MAYBE_COUNT, AT(cycles_per_flit),
     "a link takes one flit in so many cycles; by default 1", 1, 16, .fallback = NULL},
    {"smallest_packet_flits", SP_KEY_MAYBE_COUNT, AT(smallest_packet_flits),
     "no case has smaller packets; by default 1", 1, 16, .fallback = NULL},
    {"fewest_vcs", SP_KEY_MAYBE_COUNT, AT(fewest_vcs), "no case has fewer VCs; by default 1", 1, 16,
     .fallback = NULL},
    {0}};
