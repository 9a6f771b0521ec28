/* A small simulator of someone else's, to show what `switchproof validate` needs of one. It shares
 * no code with switchproof: it reads the scenario that it is given, and prints a metrics record.
 *
 * It models an open mesh of one-cycle wormhole routers with one VC and XY routing, and declines
 * whatever else it is asked. configs/examples/subject_mesh.yaml runs it. */
#include <jansson.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { EAST, WEST, SOUTH, NORTH, LOCAL, PORTS, MOST_NODES = 64, MOST_DEPTH = 32, NOBODY = -1 };

typedef struct {
    long born, entered;
    int to;
    bool is_tail;
} flit;

typedef struct {
    flit buffer[PORTS][MOST_DEPTH];
    int front[PORTS], count[PORTS];
    int seen[PORTS];                /* the counts as the cycle began */
    int holder[PORTS], turn[PORTS]; /* for each output, its input, and the one to ask first */
    long clock, born;               /* how far its coin has been tossed, and its packet's birth */
    int left, to;                   /* of the packet that it is sending */
} router;

typedef struct {
    long sent, received, packets, latency, flit_latency, flit_cycles, inside_at_start;
} tally;

typedef struct {
    int columns, rows, flit_bytes, depth, flits, warmup, measure;
    int hot_node;
    double load, hot_share;
    const char *pattern;
    unsigned short random[3];
    long now, inside;
    tally window;
    router routers[MOST_NODES];
} mesh;

static const char *read_scenario(json_t *root, mesh *m)
{
    const char *topology, *routing, *entry, *arrivals, *kind;
    int vcs;
    json_int_t seed;
    if (json_unpack(root, "{s{si,si,si,si,si,ss,ss,ss,ss},s{ss,sF,si,ss,s?i,s?F},s{si,si},sI}",
                    "mesh", "columns", &m->columns, "rows", &m->rows, "flit_bytes", &m->flit_bytes,
                    "buffer_flits", &m->depth, "vcs", &vcs, "topology", &topology, "routing",
                    &routing, "entry", &entry, "router", &kind, "traffic", "pattern", &m->pattern,
                    "load", &m->load, "packet_flits", &m->flits, "arrivals", &arrivals,
                    "hotspot_port", &m->hot_node, "hotspot_share", &m->hot_share, "run",
                    "warmup_cycles", &m->warmup, "measure_cycles", &m->measure, "seed", &seed) != 0)
        return "it needs single_cycle routers, and a pattern at a load with packet_flits";
    if (m->columns * m->rows > MOST_NODES || m->depth > MOST_DEPTH || vcs != 1)
        return "it has at most 64 nodes, 32 flits in a buffer and one VC";
    if (strcmp(topology, "mesh") != 0 || strcmp(routing, "xy") != 0 || strcmp(entry, "all") != 0 ||
        strcmp(arrivals, "bernoulli") != 0 || !strstr("uniform hotspot bit_complement", m->pattern))
        return "it has no such topology, routing, entry, arrivals or pattern";
    m->random[1] = (unsigned short)seed;
    m->random[2] = (unsigned short)(seed >> 16);
    return NULL;
}

static int draw_destination(mesh *m, int node)
{
    int nodes = m->columns * m->rows;
    if (strcmp(m->pattern, "bit_complement") == 0)
        return nodes - 1 - node;
    return erand48(m->random) < m->hot_share ? m->hot_node : (int)(erand48(m->random) * nodes);
}

static int route(const mesh *m, int node, int to)
{
    if (to % m->columns != node % m->columns)
        return to % m->columns > node % m->columns ? EAST : WEST;
    return to == node ? LOCAL : to > node ? SOUTH : NORTH;
}

static void push(router *r, int port, flit f)
{
    r->buffer[port][(r->front[port] + r->count[port]++) % MOST_DEPTH] = f;
}

static void inject(mesh *m, int node)
{
    router *r = &m->routers[node];
    for (; !r->left && r->clock <= m->now; r->clock++) {
        if (erand48(m->random) * m->flits < m->load) {
            r->born = r->clock;
            r->left = m->flits;
            r->to = draw_destination(m, node);
        }
    }
    if (r->left && r->count[LOCAL] < m->depth) {
        push(r, LOCAL, (flit){r->born, m->now, r->to, --r->left == 0});
        m->window.sent++;
        m->inside++;
    }
    memcpy(r->seen, r->count, sizeof r->seen);
}

static void deliver(mesh *m, flit f)
{
    m->inside--;
    m->window.received++;
    m->window.flit_latency += m->now + 1 - f.entered;
    m->window.packets += f.is_tail;
    m->window.latency += f.is_tail ? m->now + 1 - f.born : 0;
}

/* `has_sent` keeps an input from sending a tail and the next head in one cycle. */
static void serve_output(mesh *m, int node, int out, bool has_sent[PORTS])
{
    router *r = &m->routers[node];
    for (int i = 0; i < PORTS && r->holder[out] == NOBODY; i++) {
        int in = (r->turn[out] + i) % PORTS;
        if (r->seen[in] && !has_sent[in] && route(m, node, r->buffer[in][r->front[in]].to) == out)
            r->holder[out] = in;
    }
    int in = r->holder[out];
    if (in == NOBODY || !r->seen[in])
        return;
    const int step[] = {1, -1, m->columns, -m->columns, 0};
    router *next = r + step[out];
    if (out != LOCAL && next->seen[out ^ 1] == m->depth)
        return;
    flit f = r->buffer[in][r->front[in]];
    r->front[in] = (r->front[in] + 1) % MOST_DEPTH;
    r->count[in]--;
    has_sent[in] = true;
    r->turn[out] = in + 1;
    r->holder[out] = f.is_tail ? NOBODY : in;
    if (out == LOCAL)
        deliver(m, f);
    else
        push(next, out ^ 1, f);
}

static void simulate(mesh *m)
{
    int nodes = m->columns * m->rows;
    for (int i = 0; i < nodes * PORTS; i++)
        m->routers[i / PORTS].holder[i % PORTS] = NOBODY;
    for (; m->now < m->warmup + m->measure; m->now++) {
        if (m->now == m->warmup)
            m->window = (tally){.inside_at_start = m->inside};
        for (int node = 0; node < nodes; node++)
            inject(m, node);
        m->window.flit_cycles += m->inside;
        for (int node = 0; node < nodes; node++) {
            bool has_sent[PORTS] = {false};
            for (int out = 0; out < PORTS; out++)
                serve_output(m, node, out, has_sent);
        }
    }
}

/* Give what you have. A check that lacks its data is not_run, and names the key. */
static void report(const mesh *m)
{
    const tally *t = &m->window;
    printf("{\"window\": {\"cycles\": %d},\n", m->measure);
    printf(" \"flits\": {\"sent\": %ld, \"received\": %ld, \"in_flight_start\": %ld, "
           "\"in_flight_end\": %ld},\n",
           t->sent, t->received, t->inside_at_start, m->inside);
    if (t->packets)
        printf(" \"latency\": {\"average_cycles\": %.9g, \"flit_cycles\": %.9g},\n",
               (double)t->latency / (double)t->packets,
               (double)t->flit_latency / (double)t->received);
    printf(" \"occupancy\": {\"average_flits\": %.9g},\n", (double)t->flit_cycles / m->measure);
    printf(" \"throughput\": {\"bytes_per_cycle\": %.9g}}\n",
           (double)t->received * m->flit_bytes / m->measure);
}

int main(int count, char **words)
{
    json_t *root = count == 2 ? json_load_file(words[1], 0, NULL) : NULL;
    mesh *m = root ? calloc(1, sizeof *m) : NULL;
    if (!m) {
        (void)fprintf(stderr, "usage: subject_mesh SCENARIO.json\n");
        return 2;
    }
    const char *lack = read_scenario(root, m);
    if (lack) {
        printf("{\"declined\": \"%s\"}\n", lack);
    } else {
        simulate(m);
        report(m);
    }
    free(m);
    json_decref(root);
    return 0;
}
