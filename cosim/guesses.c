#include "cosim/guesses.h"

#include "base/text.h"

#include <string.h>

void sp_report_ties(sp_job *job, const sp_dut *dut)
{
    char text[SP_MESSAGE_SIZE];
    SP_PRINT(text,
             "%s: these inputs are tied, so their other values were not tried:", job->subject);
    for (size_t t = 0; t < dut->tie.count; t++)
        SP_APPEND(text, " %s = %s%s", dut->tie.items[t].name, dut->tie.items[t].value,
                  t + 1 < dut->tie.count ? "," : ".");
    if (dut->tie.count)
        sp_verdicts_add_not_checked(job->verdicts, text);
}

size_t sp_report_unconfirmed(sp_job *job, const sp_dut *dut)
{
    static const char prefix[] = "unconfirmed.";
    size_t count = 0;
    for (size_t i = 0; i < dut->lines.count; i++) {
        const sp_dut_line *entry = &dut->lines.items[i];
        if (!sp_starts_with(entry->key, prefix))
            continue;
        count++;
        sp_job_verdict(
            job, SP_CHECK_FUNCTIONAL, SP_INCONCLUSIVE, (sp_real){0}, (sp_real){0},
            "%s:%u: the guess about `%s` weakens the checks, and is unconfirmed. If the "
            "design is meant to work so, delete that line. If not, correct the design or "
            "the key",
            dut->path, entry->line, entry->key + strlen(prefix));
    }
    return count;
}
