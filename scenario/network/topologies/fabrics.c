#include "scenario/network/topologies/fabrics.h"

#include <string.h>

#include "base/text.h"

#define NAME(type, name) " " #name ","
#define ROW(type, name) [type] = &sp_##name##_fabric,

static void refuse(sp_builder *builder)
{
    (void)sp_builder_fail(builder, SP_TOPOLOGY
                          "type: missing; expected" SP_FABRIC_TOPOLOGIES(NAME) " or a `file`");
}

static const sp_fabric_topology none = {refuse, .keys = (const char *const[]){NULL}};
static const sp_fabric_topology *const topologies[] = {[SP_NO_TOPOLOGY] = &none,
                                                       SP_FABRIC_TOPOLOGIES(ROW)};

const sp_fabric_topology *sp_fabric_topology_of(const sp_topology *topology)
{
    return (size_t)topology->type < SP_LENGTH(topologies) ? topologies[topology->type] : &none;
}

bool sp_topology_takes(const sp_topology *topology, const char *key)
{
    const char *const *taken = sp_fabric_topology_of(topology)->keys;
    while (*taken && strcmp(*taken, key) != 0)
        taken++;
    return *taken;
}
