#include "cosim/bridge/transcript.h"

#include "base/words.h"
#include "cosim/bridge/systemc/bridge.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A design may print without end, so its log is read a line at a time. */
typedef struct {
    FILE *log;
    char *line;
    size_t room;
    bool is_muted;
} reader;

static reader start_reading(FILE *log)
{
    (void)fseek(log, 0, SEEK_SET);
    return (reader){.log = log};
}

/* Skips empty lines and the bridge's marks, and replaces control characters. */
static bool read_line(reader *in)
{
    while (getline(&in->line, &in->room, in->log) >= 0) {
        in->line[strcspn(in->line, "\n")] = '\0';
        bool mutes = strcmp(in->line, SP_BRIDGE_MUTE) == 0;
        if (mutes || strcmp(in->line, SP_BRIDGE_UNMUTE) == 0) {
            in->is_muted = mutes;
        } else if (in->line[0]) {
            for (char *c = in->line; *c; c++)
                *c = iscntrl((unsigned char)*c) ? ' ' : *c;
            return true;
        }
    }
    return false;
}

void sp_log_find_end(FILE *log, bool died, bool broke_assumption, char said[SP_PRINTED_LINE_BYTES])
{
    reader in = start_reading(log);
    const char *wanted = broke_assumption ? ": " SP_ASSUMPTION_PREFIX : "";
    said[0] = '\0';
    for (bool found = false; (died || !found) && read_line(&in);) {
        if (in.is_muted && !died)
            continue;
        found = (strstr(in.line, "%Error") || strstr(in.line, "%Fatal")) && strstr(in.line, wanted);
        if (found || (!said[0] && sp_starts_with(in.line, "$finish")))
            sp_format(said, SP_PRINTED_LINE_BYTES, "%s", in.line);
    }
    free(in.line);
}

/* Whether the line has one of the words, in any case. "error=0" is a signal's value, and so is not
 * counted. */
static bool has_word(const char *line, const char *const *words)
{
    while (*line) {
        char word[16];
        size_t length = 0;
        while (isalnum((unsigned char)line[length]) || line[length] == '_')
            length++;
        if (length && SP_PRINT(word, "%.*s", (int)length, line) &&
            sp_name_index(words, word) >= 0 && !sp_starts_with(line + length, "=0"))
            return true;
        line += length ? length : 1;
    }
    return false;
}

static sp_printed_kind kind_of(const char *line, sp_texts harmless)
{
    static const char *const errors[] = {
        "error",   "err",       "fatal",    "fail",     "fails",     "failed",    "failure",
        "illegal", "violation", "violated", "mismatch", "uvm_error", "uvm_fatal", NULL};
    static const char *const warnings[] = {"warning", "warn", NULL};
    for (size_t i = 0; i < harmless.count; i++) {
        if (strstr(line, harmless.items[i]))
            return SP_PRINTED_TEXT;
    }
    /* Older Verilators put "Assertion failed" before the text of every $warning and $info. */
    if (strstr(line, "] %Warning: "))
        return SP_PRINTED_WARNING;
    if (strstr(line, "] -Info: "))
        return SP_PRINTED_TEXT;
    return has_word(line, errors)     ? SP_PRINTED_ERROR
           : has_word(line, warnings) ? SP_PRINTED_WARNING
                                      : SP_PRINTED_TEXT;
}

/* 0 if nothing was printed. */
static int gravity(const sp_transcript *transcript)
{
    int kinds = SP_PRINTED_KINDS;
    while (kinds > 0 && !transcript->lines[kinds - 1])
        kinds--;
    return kinds;
}

static bool reports_a_stop(const char *line)
{
    return (sp_starts_with(line, "%Error: ") && strstr(line, ": Verilog $stop")) ||
           strstr(line, "] %Error: ") || strstr(line, "] %Fatal: ");
}

void sp_transcript_add(sp_transcript *transcript, FILE *log)
{
    sp_transcript run = {.harmless = transcript->harmless};
    reader in = start_reading(log);
    size_t used = 0;
    while (read_line(&in)) {
        if (in.is_muted || reports_a_stop(in.line))
            continue;
        sp_printed_kind kind = kind_of(in.line, run.harmless);
        if (!run.lines[kind]++)
            SP_PRINT(run.first[kind], "%s", in.line);
        run.is_cut =
            run.is_cut || !sp_format(run.text + used, sizeof run.text - used, "%s\n", in.line);
        used += strlen(run.text + used);
    }
    free(in.line);
    if (gravity(&run) > gravity(transcript))
        *transcript = run;
}
