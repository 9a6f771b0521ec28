#include "base/units.h"
#include "tests/mesh/faults/faults.h"

#define ROUTER s->mesh.router

BEFORE(stage_more, ROUTER.crossbar_cycles++)
BEFORE(stage_less, ROUTER.vc_alloc_cycles -= ROUTER.vc_alloc_cycles > 0)
BEFORE(no_route_cycles, ROUTER.route_cycles = 0)
BEFORE(one_vc_alloc_cycle, ROUTER.vc_alloc_cycles = 1)
BEFORE(one_switch_alloc_cycle, ROUTER.switch_alloc_cycles = 1)
BEFORE(one_crossbar_cycle, ROUTER.crossbar_cycles = 1)
BEFORE(one_link_cycle, ROUTER.link_cycles = 1)
BEFORE(one_credit_cycle, ROUTER.credit_cycles = 1)
BEFORE(fixed_buffer, s->mesh.buffer_flits = 8)
BEFORE(deeper_buffer, s->mesh.buffer_flits++)
BEFORE(fixed_vcs, s->mesh.vcs = 4)
BEFORE(two_vcs, s->mesh.vcs = (uint32_t)sp_min(s->mesh.vcs, 2))
BEFORE(no_wrap, s->mesh.topology = SP_MESH_OPEN)
BEFORE(only_xy, s->mesh.routing = SP_ROUTING_XY)
BEFORE(fixed_size,
       s->mesh.columns = s->mesh.rows = s->traffic.pattern == SP_UNIFORM ? 4 : s->mesh.columns)
BEFORE(fixed_packets, s->traffic.packet_flits.value = 4)
BEFORE(only_uniform, if (s->traffic.pattern == SP_BIT_COMPLEMENT) s->traffic.pattern = SP_UNIFORM)
BEFORE(no_lone_router, if (s->mesh.columns * s->mesh.rows == 1) s->traffic.load.value = 0)
BEFORE(even_columns, s->mesh.columns -= s->mesh.columns == 5)

AFTER(hides_deadlock, if (m->state == SP_DEADLOCKED) m->state = SP_SATURATED)
AFTER(never_saturated, if (m->state == SP_SATURATED) m->state = SP_STABLE)

const fault mesh_faults[] = {
    {"a flit is lost", ON_MESH, "consistency.flit_conservation", .mutant = LOSES_FLIT},
    {"a flit is delivered twice", ON_MESH, "consistency.flit_conservation", .mutant = REPEATS_FLIT},
    {"one flit vanishes and another is sent twice", ON_MESH, "consistency.identity",
     .mutant = REPLACES_FLIT},
    {"two flits change places", ON_MESH, "consistency.identity", .mutant = REORDERS_FLITS,
     .only = true},
    {"a credit leaks", ON_MESH, "consistency.credits", .mutant = LEAKS_CREDIT},
    {"a credit returns twice", ON_MESH, "consistency.credits", .mutant = MINTS_CREDIT},
    {"a router does not count tails", ON_MESH, "consistency.router_logic", .mutant = MISSES_TAILS},
    {"packets leave one row early", ON_MESH, "consistency.identity", .mutant = STOPS_SHORT},
    {"the arbiters have fixed priority", ON_MESH, "boundary.mesh_fairness",
     .mutant = FIXED_PRIORITY},
    {"a conflict costs a cycle", ON_MESH, "boundary.mesh_incast", .mutant = STALLS_ON_CONFLICT},
    {"a source pauses within long packets", ON_MESH, "boundary.mesh_full_load",
     .mutant = INJECTS_WITH_GAPS, .only = true},
    {"a tail does not always free its VC", ON_MESH, "boundary.mesh_overload", .mutant = KEEPS_VC,
     .is_bare = true},
    {"a torus has no dateline", ON_TORUS, "consistency.progress", .mutant = NO_DATELINE},
    {"a deadlock is called saturation", ON_TORUS, "boundary.mesh_deadlock",
     .after = hides_deadlock},
    {"overload is called stable", ON_MESH, "theory.channel_load", .after = never_saturated},
    {"the pipeline is a cycle too long", ON_MESH, "boundary.mesh_zero_load", .before = stage_more},
    {"the pipeline is a cycle too short", ON_MESH, "boundary.mesh_one_packet", .before = stage_less,
     .is_bare = true},
    {"route_cycles is ignored", ON_MESH, "trend.mesh_route_cycles", .before = no_route_cycles,
     .only = true},
    {"vc_alloc_cycles is ignored", ON_MESH, "trend.mesh_vc_alloc_cycles",
     .before = one_vc_alloc_cycle},
    {"switch_alloc_cycles is ignored", ON_MESH, "trend.mesh_switch_alloc_cycles",
     .before = one_switch_alloc_cycle},
    {"crossbar_cycles is ignored", ON_MESH, "trend.mesh_crossbar_cycles",
     .before = one_crossbar_cycle},
    {"link_cycles is ignored", ON_MESH, "trend.mesh_link_cycles", .before = one_link_cycle},
    {"credit_cycles is ignored", ON_MESH, "trend.mesh_credit_cycles", .before = one_credit_cycle},
    {"buffer_flits is ignored", ON_MESH, "trend.mesh_buffer", .before = fixed_buffer},
    {"a buffer holds a flit too many", ON_MESH, "boundary.mesh_one_flit_buffer",
     .before = deeper_buffer},
    {"vcs is ignored", ON_MESH, "trend.mesh_vcs", .before = fixed_vcs},
    {"only two VCs are ever used", ON_MESH, "trend.mesh_vcs", .before = two_vcs},
    {"the links round a torus are not used", ON_TORUS, "trend.mesh_topology", .before = no_wrap,
     .is_bare = true},
    {"adaptive routing is XY", ON_TORUS, "trend.mesh_routing", .before = only_xy},
    {"the mesh's size is ignored", ON_MESH, "trend.mesh_size", .before = fixed_size,
     .is_bare = true},
    {"packet_flits is ignored", ON_MESH, "trend.mesh_packet_size", .before = fixed_packets,
     .is_bare = true},
    {"a pattern falls back to uniform", ON_MESH, "trend.mesh_pattern", .before = only_uniform,
     .is_bare = true},
    {"a lone router sends nothing", ON_MESH, "boundary.mesh_one_router", .before = no_lone_router,
     .is_bare = true},
    {"an odd column is left out", ON_MESH, "boundary.mesh_odd_sizes", .before = even_columns,
     .is_bare = true},
    {0}};
