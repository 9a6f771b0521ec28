#include "model/engine/part.h"

#include <stdlib.h>
#include <string.h>

bool sp_mail_grow(sp_mail *mail)
{
    if (mail->capacity >> 31)
        return false;
    uint32_t capacity = mail->capacity ? 2 * mail->capacity : 16;
    sp_envelope *items = aligned_alloc(sizeof *items, capacity * sizeof *items);
    if (!items)
        return false;
    if (mail->count)
        memcpy(items, mail->items, mail->count * sizeof *items);
    free(mail->items);
    *mail = (sp_mail){items, mail->count, capacity};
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
