/* Measures fabrics, as whole programs from start to exit, checks included. $HTSIM names htsim's
 * htsim_roce, to measure beside it.
 *
 *   bench_fabric            against htsim; two threads, two processes and a sweep; growth to 8,192
 *   bench_fabric --scale    growth to 65,536 hosts */
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/process.h"
#include "base/text.h"
#include "switchproof/files.h"
#include "switchproof/run.h"

enum { ROUNDS = 5, MOST_MB = 4096 };

static const char permutation[] =
    "fabric:\n"
    "  topology: {type: fat_tree, k: %u}\n"
    "  switch: {preset_id: tor_400g_32port, port_bandwidth_gbps: 100}\n"
    "  link: {bandwidth_gbps: 100, latency_ns: 1000}\n"
    "  nic: {ack_every_packets: 1}\n"
    "traffic: {pattern: permutation, flow_bytes: 2000000, mtu_bytes: 9000, overhead_bytes: 64}\n";

static _Noreturn void stop(const char *why)
{
    (void)fprintf(stderr, "bench_fabric: %s\n", why);
    exit(2);
}

typedef struct {
    double cpu_seconds, seconds, mb;
} cost;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* Waits for the child, and keeps the least of each figure. */
static void await(pid_t child, double start, const char *name, cost *least)
{
    int status = 1;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0 || status) {
        (void)fprintf(stderr, "bench_fabric: %s failed\n", name);
        exit(2);
    }
    cost got = {(double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                    (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6,
                now() - start, (double)usage.ru_maxrss / 1024};
    *least = least->mb > 0 ? (cost){fmin(got.cpu_seconds, least->cpu_seconds),
                                    fmin(got.seconds, least->seconds), fmin(got.mb, least->mb)}
                           : got;
}

static void measure(const char *const *words, cost *least)
{
    double start = now();
    pid_t child = fork();
    if (!child) {
        dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
        dup2(STDOUT_FILENO, STDERR_FILENO);
        execvp(words[0], (char *const *)words);
        _exit(1);
    }
    await(child, start, words[0], least);
}

typedef struct {
    double packet_hops, windows, messages, crossings;
} counts;

static void write_flows(const sp_metrics *metrics)
{
    FILE *file = fopen("flows.cm", "w");
    if (!file)
        stop("cannot write flows.cm");
    (void)fprintf(file, "Nodes %zu\nConnections %zu\n", metrics->flows.count, metrics->flows.count);
    for (size_t i = 0; i < metrics->flows.count; i++)
        (void)fprintf(file, "%u->%u id %zu start 0 size 2000000\n",
                      metrics->flows.items[i].from.index, metrics->flows.items[i].to.index, i + 1);
    (void)fclose(file);
}

static counts count_here(void)
{
    sp_error error;
    sp_scenario scenario;
    sp_metrics metrics;
    uint64_t crossings = 0;
    if (!sp_scenario_load("fabric.yaml", (sp_texts){0}, &scenario, &error) ||
        !sp_run_with(&scenario, &(sp_run_options){.threads = 2, .crossings = &crossings}, &metrics,
                     &error))
        stop(error.message);
    write_flows(&metrics);
    counts got = {0, (double)metrics.engine.windows.value, (double)metrics.engine.messages.value,
                  (double)crossings};
    for (size_t s = 0; s < metrics.switches.count; s++)
        got.packet_hops += (double)metrics.switches.items[s].packets.received.value;
    sp_metrics_free(&metrics);
    sp_scenario_free(&scenario);
    return got;
}

/* Writes fabric.yaml, and the same flows for htsim. A child does the run, since a program's peak
 * memory includes that of the one that forked it. */
static counts prepare(uint32_t k)
{
    FILE *file = fopen("fabric.yaml", "w");
    int ends[2];
    if (!file || fprintf(file, permutation, k) < 0 || fclose(file) != 0 || pipe(ends) != 0)
        stop("cannot write fabric.yaml");
    counts got = {0};
    pid_t child = fork();
    if (!child) {
        got = count_here();
        _exit(write(ends[1], &got, sizeof got) != sizeof got);
    }
    await(child, now(), "counting", &(cost){0});
    if (read(ends[0], &got, sizeof got) != sizeof got)
        stop("counting failed");
    close(ends[0]);
    close(ends[1]);
    return got;
}

static bool race(const char *program, const char *htsim, uint32_t k, int target)
{
    char hosts[16];
    sp_format(hosts, sizeof hosts, "%u", k * k * k / 4);
    prepare(k);
    cost ours = {0};
    cost theirs = {0};
    for (int round = 0; round < ROUNDS; round++) {
        measure((const char *[]){program, "run", "fabric.yaml", NULL}, &ours);
        if (htsim)
            measure((const char *[]){htsim, "-nodes", hosts, "-tm", "flows.cm", "-strat",
                                     "ecmp_host", "-paths", "1", "-queue_type", "lossless_input",
                                     "-linkspeed", "100000", "-end", "20000", "-q", "1000", NULL},
                    &theirs);
    }
    printf("Fat-tree permutation, %s hosts: %.3f s, %.0f MB\n", hosts, ours.cpu_seconds, ours.mb);
    if (!htsim) {
        printf("  set HTSIM to htsim_roce to compare\n");
        return true;
    }
    printf("  htsim: %.3f s, %.0f MB; %.1f times as long (target %d)\n", theirs.cpu_seconds,
           theirs.mb, theirs.cpu_seconds / ours.cpu_seconds, target);
    return theirs.cpu_seconds >= target * ours.cpu_seconds && (k < 16 || ours.mb < theirs.mb);
}

/* By the clock on the wall. `idle`, if any, is what the second pays before it starts to work. */
static bool gain(const char *name, const char *const *one, const char *const *two,
                 const char *const *idle, double target)
{
    cost costs[3] = {{0}};
    for (int round = 0; round < ROUNDS; round++) {
        measure(one, &costs[0]);
        measure(two, &costs[1]);
        if (idle)
            measure(idle, &costs[2]);
    }
    double ratio = costs[0].seconds / costs[1].seconds;
    printf("%s: %.3f s against %.3f, %.2f times as fast (target %.1f)\n", name, costs[1].seconds,
           costs[0].seconds, ratio, target);
    if (idle)
        printf("  without the %.3f s that starting MPI takes: %.2f times\n", costs[2].seconds,
               costs[0].seconds / (costs[1].seconds - costs[2].seconds));
    return ratio >= target;
}

#define MPIRUN                                                                         \
    "mpirun", "-n", "2", "--allow-run-as-root", "--mca", "pml", "ob1", "--mca", "btl", \
        "self,vader", "--mca", "oob_tcp_if_include", "lo", program
#define SWEEP program, "sweep", "fabric.yaml", "--vary", "seed=1:8:1", "--threads"

static bool share_out(const char *program)
{
    const char *alone[] = {program, "run", "fabric.yaml", NULL};
    char mpirun[SP_PATH_SIZE];
    gain("What this machine allows: two separate runs side by side",
         (const char *[]){"sh", "-c", "\"$0\" run fabric.yaml; \"$0\" run fabric.yaml", program,
                          NULL},
         (const char *[]){"sh", "-c", "\"$0\" run fabric.yaml & \"$0\" run fabric.yaml; wait",
                          program, NULL},
         NULL, 2);
    bool ok =
        gain("1,024 hosts on two threads", alone,
             (const char *[]){program, "run", "fabric.yaml", "--threads", "2", NULL}, NULL, 1.6);
    if (sp_process_find("mpirun", ".", mpirun))
        ok &= gain(
            "1,024 hosts in two processes", alone,
            (const char *[]){MPIRUN, "run", "fabric.yaml", NULL},
            (const char *[]){MPIRUN, "run", "fabric.yaml", "--set", "fabric.topology.k=2", NULL},
            1.6);
    return gain("A sweep of 8 seeds on two threads", (const char *[]){SWEEP, "1", NULL},
                (const char *[]){SWEEP, "2", NULL}, NULL, 1.8) &&
           ok;
}

static bool grow(const char *program, uint32_t largest_k)
{
    bool fits = true;
    printf(
        "| Hosts | Packet hops | ns a hop | MB | Windows | Messages a window | Between halves |\n"
        "|---|---|---|---|---|---|---|\n");
    for (uint32_t k = 8; k <= largest_k; k *= 2) {
        counts got = prepare(k);
        cost ours = {0};
        for (int round = 0; round < (k <= 16 ? ROUNDS : 1); round++)
            measure((const char *[]){program, "run", "fabric.yaml", NULL}, &ours);
        printf("| %u | %.0f | %.0f | %.0f | %.0f | %.0f | %.0f%% |\n", k * k * k / 4,
               got.packet_hops, ours.cpu_seconds * 1e9 / got.packet_hops, ours.mb, got.windows,
               got.messages / got.windows, 100 * got.crossings / got.messages);
        fits &= ours.mb < MOST_MB;
    }
    return fits;
}

int main(int count, char **words)
{
    bool is_scale = count == 2 && strcmp(words[1], "--scale") == 0;
    char htsim[SP_PATH_SIZE];
    char folder[] = "/tmp/bench-fabric-XXXXXX";
    const char *named = getenv("HTSIM");
    if (count > 1 && !is_scale)
        stop("expected nothing, or --scale");
    if (named && !sp_process_find(named, ".", htsim))
        stop("$HTSIM: expected a program");
    if (!mkdtemp(folder) || chdir(folder) != 0)
        stop("cannot make a folder to work in");
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    bool ok = true;
    if (!is_scale) {
        ok &= race(PROGRAM, named ? htsim : NULL, 8, 10);
        ok &= race(PROGRAM, named ? htsim : NULL, 16, 20);
        ok &= share_out(PROGRAM);
    }
    ok &= grow(PROGRAM, is_scale ? 64 : 32);
    measure((const char *[]){"rm", "-r", folder, NULL}, &(cost){0});
    return !ok;
}
