/* What --out adds to the peak memory of a run with many flows. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "base/temp_files.h"
#include "base/text.h"

enum { FLOWS = 200000, PORTS = 16 };

#define MOST_RATIO 1.5
#define TRAFFIC "traffic: {trace: flows.csv}\n"

static const struct {
    const char *name, *scenario;
} shapes[] = {{"switch", "switch: {num_ports: 16, port_bandwidth_gbps: 400}\n" TRAFFIC},
              {"fabric", "fabric: {topology: {type: fat_tree, k: 4}}\n" TRAFFIC}};

static bool write_flows(void)
{
    FILE *out = fopen("flows.csv", "w");
    if (!out)
        return false;
    (void)fputs("from,to,bytes,start_ns\n", out);
    for (int i = 0; i < FLOWS; i++)
        (void)fprintf(out, "%d,%d,3000,%d\n", i % PORTS, (i + 3) % PORTS, i * 50);
    return fclose(out) == 0;
}

/* Returns 0 if the run does not pass. `option` may be NULL. */
static double peak_mib(const char *option)
{
    (void)fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        if (freopen("/dev/null", "w", stdout))
            execl(PROGRAM, "switchproof", "run", "scenario.yaml", option, (char *)NULL);
        _exit(1);
    }
    int status = 1;
    struct rusage usage;
    return wait4(child, &status, 0, &usage) == child && !status ? (double)usage.ru_maxrss / 1024
                                                                : 0;
}

int main(void)
{
    char directory[] = "/tmp/switchproof-XXXXXX";
    if (!mkdtemp(directory))
        return 1;
    bool ok = chdir(directory) == 0 && write_flows();
    for (size_t i = 0; ok && i < SP_LENGTH(shapes); i++) {
        ok = sp_file_write_in(".", "scenario.yaml", shapes[i].scenario, NULL);
        double bare = peak_mib(NULL);
        double reported = peak_mib("--out=out");
        ok = ok && bare > 0 && reported > 0 && reported <= MOST_RATIO * bare;
        printf("%s, %d flows: %.0f MiB, and %.0f MiB with --out: %.2f times (at most %.1f)\n",
               shapes[i].name, FLOWS, bare, reported, reported / bare, MOST_RATIO);
    }
    sp_remove_tree(directory);
    return !ok;
}
