#include "cosim/benches/stream/routes.h"

#include "base/units.h"
#include "cosim/dut.h"
#include "model/engine/random.h"

/* Without a mesh in the file, a parameter is taken to hold a coordinate of up to this many bits. */
enum { MOST_COORDINATE_BITS = 16, UNROUTABLE_TRIES = 32 };

static bool extent_of(const sp_dut *dut, const char *key, uint32_t stated, uint32_t field,
                      uint32_t position, uint32_t *extent, sp_error *error)
{
    uint32_t bits =
        (uint32_t)sp_min(sp_min(field, position ? position : field), MOST_COORDINATE_BITS);
    *extent = stated ? stated : 1U << bits;
    return *extent <= 1U << bits ||
           sp_dut_fail(dut, key, error, "expected at most %u, as a coordinate has %u bits",
                       1U << bits, bits);
}

static bool check_table(const sp_stream_routes *routes, sp_error *error)
{
    const sp_dut *dut = routes->dut;
    const sp_dut_stream *stream = &dut->stream;
    for (size_t i = 0; i < stream->routes.count; i++) {
        if (stream->routes.items[i].last.value > routes->last_destination)
            return sp_dut_fail(dut, "dut.routes", error,
                               "route %zu goes beyond %llu, the highest destination that the pins "
                               "can carry",
                               i, (unsigned long long)routes->last_destination);
    }
    return stream->routes.count ||
           routes->last_destination >> stream->destination_shift >= dut->outputs - 1 ||
           sp_dut_fail(dut, "dut.ingress.destination", error,
                       "it has too few bits to select one of %u outputs", dut->outputs);
}

bool sp_routes_init(sp_stream_routes *routes, const sp_stream_pins *pins, sp_position built,
                    sp_error *error)
{
    const sp_dut *dut = pins->dut;
    const uint32_t *widths = pins->format.in;
    *routes = (sp_stream_routes){.dut = dut,
                                 .last_destination = sp_mask_of(widths[SP_SIGNAL_DESTINATION]),
                                 .columns = 1,
                                 .rows = 1};
    if (dut->kind != SP_DUT_ROUTER)
        return check_table(routes, error);
    if (!extent_of(dut, "mesh.columns", dut->stream.mesh.columns, widths[SP_SIGNAL_X],
                   pins->x.width, &routes->columns, error) ||
        !extent_of(dut, "mesh.rows", dut->stream.mesh.rows, widths[SP_SIGNAL_Y], pins->y.width,
                   &routes->rows, error))
        return false;
    routes->lowest = (sp_position){pins->x.width ? 0 : built.x, pins->y.width ? 0 : built.y};
    routes->highest = (sp_position){pins->x.width ? routes->columns - 1 : built.x,
                                    pins->y.width ? routes->rows - 1 : built.y};
    return true;
}

static bool is_forbidden(const sp_dut *dut, uint32_t input, uint32_t output)
{
    for (size_t i = 0; i < dut->stream.forbidden.count; i++) {
        const sp_dut_turn *turn = &dut->stream.forbidden.items[i];
        if (turn->input == input && turn->output == output)
            return true;
    }
    return false;
}

static bool has_neighbour(const sp_stream_routes *routes, sp_position at, sp_router_port port)
{
    const bool exists[SP_DUT_ROUTER_PORTS] = {true, at.x + 1 < routes->columns, at.x > 0,
                                              at.y + 1 < routes->rows, at.y > 0};
    return exists[port];
}

static bool may_turn(const sp_stream_routes *routes, sp_position at, uint32_t input,
                     sp_router_port to)
{
    const sp_dut_stream *stream = &routes->dut->stream;
    sp_router_port from = SP_PORT_LOCAL;
    while (stream->ports[from] != input)
        from++;
    if (!has_neighbour(routes, at, from) || !has_neighbour(routes, at, to))
        return false;
    if (from == to)
        return from == SP_PORT_LOCAL && stream->loopback;
    bool y_is_first = stream->routing == SP_DUT_ROUTING_YX;
    bool leaves_second = from != SP_PORT_LOCAL && (from >= SP_PORT_NORTH) != y_is_first;
    bool enters_first = to != SP_PORT_LOCAL && (to >= SP_PORT_NORTH) == y_is_first;
    return !(leaves_second && enters_first);
}

uint64_t sp_routes_outputs(const sp_stream_routes *routes, sp_position at, uint32_t input)
{
    const sp_dut *dut = routes->dut;
    const sp_dut_stream *stream = &dut->stream;
    uint64_t outputs = 0;
    if (dut->kind == SP_DUT_ROUTER) {
        for (sp_router_port to = 0; to < SP_DUT_ROUTER_PORTS; to++)
            outputs |= (uint64_t)may_turn(routes, at, input, to) << stream->ports[to];
    } else if (!stream->routes.count) {
        outputs = sp_mask_of(dut->outputs);
    }
    for (size_t i = 0; i < stream->routes.count; i++)
        outputs |= UINT64_C(1) << stream->routes.items[i].output;
    for (size_t i = 0; i < stream->forbidden.count; i++) {
        if (stream->forbidden.items[i].input == input)
            outputs &= ~(UINT64_C(1) << stream->forbidden.items[i].output);
    }
    return outputs;
}

sp_router_port sp_router_direction(const sp_dut *dut, sp_position at, uint64_t destination)
{
    uint32_t x = (uint32_t)destination;
    uint32_t y = (uint32_t)(destination >> 32);
    if (x != at.x && (y == at.y || dut->stream.routing == SP_DUT_ROUTING_XY))
        return x > at.x ? SP_PORT_EAST : SP_PORT_WEST;
    if (y != at.y)
        return y > at.y ? SP_PORT_NORTH : SP_PORT_SOUTH;
    return SP_PORT_LOCAL;
}

static bool resolve_hop(const sp_stream_routes *routes, sp_position at, sp_packet_plan *plan)
{
    const sp_dut *dut = routes->dut;
    sp_router_port to = sp_router_direction(dut, at, plan->destination);
    sp_position next = {at.x + (to == SP_PORT_EAST) - (to == SP_PORT_WEST),
                        at.y + (to == SP_PORT_NORTH) - (to == SP_PORT_SOUTH)};
    plan->output = plan->route = (uint16_t)dut->stream.ports[to];
    if (to != SP_PORT_LOCAL)
        plan->next_route =
            (uint16_t)dut->stream.ports[sp_router_direction(dut, next, plan->destination)];
    return (uint32_t)plan->destination < routes->columns &&
           plan->destination >> 32 < routes->rows && may_turn(routes, at, plan->input, to) &&
           !is_forbidden(dut, plan->input, plan->output);
}

bool sp_routes_resolve(const sp_stream_routes *routes, sp_position at, sp_packet_plan *plan)
{
    const sp_dut *dut = routes->dut;
    const sp_dut_stream *stream = &dut->stream;
    plan->next_route = SP_NO_OUTPUT;
    if (dut->kind == SP_DUT_ROUTER)
        return resolve_hop(routes, at, plan);

    uint64_t output =
        stream->routes.count ? SP_NO_OUTPUT : plan->destination >> stream->destination_shift;
    for (size_t i = 0; i < stream->routes.count; i++) {
        const sp_dut_route *route = &stream->routes.items[i];
        if (route->first <= plan->destination && plan->destination <= route->last.value)
            output = route->output;
    }
    bool is_routed = output < dut->outputs && !is_forbidden(dut, plan->input, (uint32_t)output);
    plan->output = plan->route = is_routed ? (uint16_t)output : SP_NO_OUTPUT;
    return plan->destination <= routes->last_destination && (is_routed || stream->drops.unroutable);
}

/* Each end of the range comes up in a quarter of the draws. */
static uint64_t draw_between(uint64_t *random, uint64_t low, uint64_t high)
{
    if (low >= high)
        return low;
    uint64_t draw = sp_random_quick(random);
    return draw % 4 == 0 ? low : draw % 4 == 1 ? high : low + (draw >> 2) % (high - low);
}

static uint64_t draw_coordinates(const sp_stream_routes *routes, sp_position at, uint32_t output,
                                 uint64_t *random)
{
    const sp_dut_stream *stream = &routes->dut->stream;
    const uint32_t *port = stream->ports;
    bool along_x = output == port[SP_PORT_EAST] || output == port[SP_PORT_WEST];
    bool along_y = output == port[SP_PORT_NORTH] || output == port[SP_PORT_SOUTH];
    uint64_t x = at.x;
    uint64_t y = at.y;
    if (along_x)
        x = output == port[SP_PORT_EAST] ? draw_between(random, x + 1, routes->columns - 1)
                                         : draw_between(random, 0, x - 1);
    if (along_y)
        y = output == port[SP_PORT_NORTH] ? draw_between(random, y + 1, routes->rows - 1)
                                          : draw_between(random, 0, y - 1);
    /* The second dimension is free, and is often done already. */
    if (along_x && stream->routing == SP_DUT_ROUTING_XY && sp_random_below(random, 4))
        y = draw_between(random, 0, routes->rows - 1);
    if (along_y && stream->routing == SP_DUT_ROUTING_YX && sp_random_below(random, 4))
        x = draw_between(random, 0, routes->columns - 1);
    return y << 32 | x;
}

void sp_routes_draw(const sp_stream_routes *routes, sp_position at, uint32_t output,
                    uint64_t *random, sp_packet_plan *plan)
{
    const sp_dut_stream *stream = &routes->dut->stream;
    uint64_t first = (uint64_t)output << stream->destination_shift;
    uint64_t last = sp_min(first | sp_mask_of(stream->destination_shift), routes->last_destination);
    uint32_t seen = 0;
    for (size_t i = 0; i < stream->routes.count; i++) {
        const sp_dut_route *route = &stream->routes.items[i];
        if (route->output == output && sp_random_below(random, ++seen) == 0) {
            first = route->first;
            last = route->last.value;
        }
    }
    plan->destination = routes->dut->kind == SP_DUT_ROUTER
                            ? draw_coordinates(routes, at, output, random)
                            : draw_between(random, first, last);
    sp_routes_resolve(routes, at, plan);
}

/* The values beside a route are tried most, since that is where a comparison goes wrong. */
bool sp_routes_draw_unroutable(const sp_stream_routes *routes, uint64_t *random,
                               sp_packet_plan *plan)
{
    const sp_dut *dut = routes->dut;
    for (uint32_t try = 0; try < UNROUTABLE_TRIES; try++) {
        sp_routes_draw(routes, routes->lowest, sp_random_below(random, dut->outputs), random, plan);
        uint32_t step = sp_random_below(random, 4);
        plan->destination = step == 3 ? sp_random_next(random) : plan->destination + step - 1;
        plan->destination &= routes->last_destination;
        if (sp_routes_resolve(routes, routes->lowest, plan) && plan->output == SP_NO_OUTPUT)
            return true;
    }
    return false;
}

static uint32_t class_of(uint32_t coordinate, uint32_t extent)
{
    return coordinate == 0 ? 0 : coordinate + 1 == extent ? 2 : 1;
}

uint32_t sp_routes_place(const sp_stream_routes *routes, sp_position at)
{
    return 3 * class_of(at.y, routes->rows) + class_of(at.x, routes->columns);
}

static uint32_t draw_coordinate(uint32_t class, uint32_t low, uint32_t high, uint64_t *random)
{
    if (class == 1 && high > low + 1)
        return (uint32_t)draw_between(random, low + 1, high - 1);
    return class == 2 ? high : low;
}

sp_position sp_routes_position(const sp_stream_routes *routes, uint32_t place, uint64_t *random)
{
    uint32_t x = draw_coordinate(place % 3, routes->lowest.x, routes->highest.x, random);
    uint32_t y = draw_coordinate(place / 3, routes->lowest.y, routes->highest.y, random);
    return (sp_position){x, y};
}
