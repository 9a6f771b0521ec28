/* What the parts of the import of a BookSim config share. */
#ifndef SP_FORMATS_IMPORT_BOOKSIM_IMPORTER_H
#define SP_FORMATS_IMPORT_BOOKSIM_IMPORTER_H

#include <string.h>

#include "base/text.h"
#include "formats/import/booksim/booksim.h"
#include "scenario/network/mesh.h"

/* What is lost with a setting that we cannot honour. All but a detail refuse a config. A log is
 * still read, and its scenario leaves out the traffic or the network if that is lost. */
typedef enum {
    SP_LOSES_DETAIL,    /* nothing that moves a result */
    SP_LOSES_AGREEMENT, /* the laws hold, but our model would give another result */
    SP_LOSES_TRAFFIC,
    SP_LOSES_NETWORK,
    SP_LOSSES
} sp_booksim_loss;

typedef struct {
    const sp_node *settings;
    sp_scenario *scenario;
    const char **warnings;
    bool lost[SP_LOSSES];
    sp_error refusal; /* the settings that lose more than a detail */
    sp_error *error;
    bool is_bad; /* a value is wrong in itself, and `error` says how */
} sp_booksim_importer;

/* scenario.c */
const char *sp_booksim_text(const sp_booksim_importer *in, const char *key, const char *fallback);
uint32_t sp_booksim_number(sp_booksim_importer *in, const char *key, uint32_t fallback,
                           uint32_t least, uint32_t most);
double sp_booksim_real(sp_booksim_importer *in, const char *key, double fallback, double least,
                       double most);
void sp_booksim_lose(sp_booksim_importer *in, const char *key, sp_booksim_loss loses,
                     const char *expected);
/* Zeroed room that lasts as long as the scenario, or NULL with `is_bad` set. */
void *sp_booksim_take(sp_booksim_importer *in, size_t count, size_t size);

/* network.c, router.c, traffic.c and anynet.c */
void sp_booksim_read_network(sp_booksim_importer *in, sp_mesh_config *mesh);
void sp_booksim_read_router(sp_booksim_importer *in, sp_router_config *router);
void sp_booksim_read_traffic(sp_booksim_importer *in, sp_traffic_config *traffic);
void sp_booksim_read_anynet(sp_booksim_importer *in, sp_mesh_config *mesh);

/* network.c: BookSim's name for a routing in this topology, or NULL if it has none like ours. */
const char *sp_booksim_routing_name(const char *topology, sp_mesh_routing routing);
/* traffic.c: its name for a pattern that has no parameter, or NULL. */
const char *sp_booksim_pattern_name(sp_pattern pattern);

/* Whether a value such as `islip(2)` has this name. */
static inline bool sp_booksim_is_call(const char *text, const char *name)
{
    return strcspn(text, "(") == strlen(name) && strncmp(text, name, strlen(name)) == 0;
}

#endif
