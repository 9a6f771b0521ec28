/* A program of a user's, in C and in C++, which needs both the library and its installed files. */
#include <string.h>
#include <switchproof.h>

int main(void)
{
    sp_error error;
    sp_golden golden;
    sp_metrics metrics;
    sp_texts no_settings = {NULL, 0};
    if (!sp_golden_load(NULL, no_settings, &golden, &error) ||
        !sp_run(&golden.items[0].scenario, NULL, &metrics, &error)) {
        (void)fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    bool repeats = strcmp(metrics.digest, golden.items[0].digest) == 0;
    printf("%s\n", golden.items[0].path);
    sp_metrics_free(&metrics);
    sp_golden_free(&golden);
    return repeats ? 0 : 1;
}
