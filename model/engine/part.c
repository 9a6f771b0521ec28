#include "model/engine/part.h"

#include <stdlib.h>
#include <string.h>

bool sp_message_buffer_grow(sp_message_buffer *buffer)
{
    if (buffer->capacity >> 31)
        return false;
    uint32_t capacity = buffer->capacity ? 2 * buffer->capacity : 16;
    sp_part_message *items = aligned_alloc(sizeof *items, capacity * sizeof *items);
    if (!items)
        return false;
    if (buffer->count)
        memcpy(items, buffer->items, buffer->count * sizeof *items);
    free(buffer->items);
    *buffer = (sp_message_buffer){items, buffer->count, capacity};
    return true;
}

void sp_outbox_fail(sp_outbox *out, uint64_t time_ps, const char *message)
{
    if (out->failed &&
        (out->failed_ps < time_ps || (out->failed_ps == time_ps && out->failed_part <= out->part)))
        return;
    out->failed = true;
    out->failed_ps = time_ps;
    out->failed_part = out->part;
    sp_error_set(&out->failure, "%s", message);
}
