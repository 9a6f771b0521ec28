#include "base/memory.h"

#include <stdatomic.h>

static atomic_bool in_any_thread;
static _Thread_local bool in_this_thread;

void sp_memory_note_shortage(void)
{
    in_this_thread = true;
    atomic_store(&in_any_thread, true);
}

bool sp_memory_was_short(void)
{
    return in_this_thread || atomic_load(&in_any_thread);
}

bool sp_memory_take_shortage(void)
{
    bool was_short = atomic_exchange(&in_any_thread, false) || in_this_thread;
    in_this_thread = false;
    return was_short;
}
