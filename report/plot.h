/* A sweep as an SVG picture. */
#ifndef SP_REPORT_PLOT_H
#define SP_REPORT_PLOT_H

#include <stdbool.h>
#include <stdio.h>

/* Takes an sp_sweep. The first axis runs along the bottom, and the others make the lines. */
bool sp_write_plot(FILE *out, const void *what);

#endif
