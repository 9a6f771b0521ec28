/* The tables that perftest prints. */
#ifndef SP_FORMATS_IMPORT_PERFTEST_PERFTEST_H
#define SP_FORMATS_IMPORT_PERFTEST_PERFTEST_H

#include "formats/import/import.h"

typedef enum {
    SP_PERFTEST_BYTES,
    SP_PERFTEST_ITERATIONS,
    SP_PERFTEST_MIN_NS,
    SP_PERFTEST_MAX_NS,
    SP_PERFTEST_MEDIAN_NS,
    SP_PERFTEST_MEAN_NS,
    SP_PERFTEST_P99_NS,
    SP_PERFTEST_GBPS,
    SP_PERFTEST_FIGURES
} sp_perftest_figure;

/* A row, with what the lines above it say of its test. */
typedef struct {
    sp_node at;
    const char *verb, *device; /* "" if unknown */
    uint32_t mtu_bytes;        /* 0 if unknown */
    bool is_infiniband, is_both_ways;
    sp_real figures[SP_PERFTEST_FIGURES];
} sp_perftest_row;

enum { SP_MOST_PERFTEST_ROWS = 1000 };

/* Appends the file's rows after the first `*count`, and updates the count. */
void sp_perftest_read(sp_import *in, sp_word_reader *file, sp_perftest_row *rows, size_t *count);

#endif
