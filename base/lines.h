/* Memory from an arena in whole cache lines, which no other thread's data shares. */
#ifndef SP_BASE_LINES_H
#define SP_BASE_LINES_H

#include "switchproof/value.h"

enum { SP_LINE_BYTES = 64 };

/* Zeroed, or NULL when there is none. */
void *sp_take_lines(sp_arena **arena, size_t count, size_t size);

#endif
