/* What ten times the input costs each reader, in CPU time. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"
#include "switchproof/files.h"

#define CELLS "switch: {preset_id: ideal_cell}\n"

enum { FEW = 30000, MANY = 10 * FEW, TRIES = 3 };

/* `each` may print its number as %1$d, and the one before as %2$d. */
typedef struct {
    const char *name, *start, *each, *end;
    bool is_trace;
} shape;

static const shape shapes[] = {
    {"YAML flows", CELLS "traffic:\n flows:\n", " - {from: 0, to: 1, bytes: %1$d}\n", "", false},
    {"flows with anchors", CELLS "traffic:\n flows:\n - &f0 {from: 0, to: 1, bytes: 1}\n",
     " - &f%1$d {<<: *f%2$d, bytes: %1$d}\n", "", false},
    {"JSON metrics on one line", "{\"flows\": [", "{\"from\": 0, \"completion_ns\": %1$d.5}, ",
     "{}]}", false},
    {"CSV trace", "from;to;bytes;start_ns;note\n", "0;1;64;%1$d,5;\"a; b\"\n", "", true}};

static void give_up(const char *why)
{
    (void)fprintf(stderr, "%s\n", why);
    exit(1);
}

static double seconds_to_read(const shape *kind, int count, const char *path)
{
    FILE *out = fopen(path, "w");
    if (!out)
        give_up(path);
    (void)fputs(kind->start, out);
    for (int i = 1; i <= count; i++)
        (void)fprintf(out, kind->each, i, i - 1);
    if (fputs(kind->end, out) < 0 || fclose(out) != 0)
        give_up(path);
    char scenario[256];
    sp_format(scenario, sizeof scenario, CELLS "traffic: {trace: %s}", path);
    double least = 1e9;
    for (int i = 0; i < TRIES; i++) {
        sp_error error;
        sp_input_file file = {0};
        clock_t start = clock();
        if (kind->is_trace ? !sp_scenario_parse(scenario, "", (sp_texts){0}, &file.scenario, &error)
                           : !sp_input_file_load(path, (sp_texts){0}, &file, &error))
            give_up(error.message);
        double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
        least = seconds < least ? seconds : least;
        sp_scenario_free(&file.scenario);
        sp_metrics_free(&file.metrics);
    }
    return least;
}

int main(void)
{
    char path[] = "/tmp/switchproof-XXXXXX";
    if (close(mkstemp(path)) != 0)
        give_up(path);
    for (size_t i = 0; i < SP_LENGTH(shapes); i++) {
        double few = seconds_to_read(&shapes[i], FEW, path);
        double many = seconds_to_read(&shapes[i], MANY, path);
        printf("%-26s %d rows in %.2f s, %.1f times the cost of %d\n", shapes[i].name, MANY, many,
               many / few, FEW);
    }
    return unlink(path) != 0;
}
