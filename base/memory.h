/* Jansson leaves out whatever it cannot allocate, and most of its callers cannot tell. So each such
 * failure is noted here, and whoever is about to hand over a result asks first. */
#ifndef SP_BASE_MEMORY_H
#define SP_BASE_MEMORY_H

#include <stdbool.h>

void sp_memory_note_shortage(void);

/* Whether any thread has noted a shortage that has not been reported yet. */
bool sp_memory_was_short(void);

/* The same, for a caller that reports it. A thread's own shortage is never taken by another. */
bool sp_memory_take_shortage(void);

#endif
