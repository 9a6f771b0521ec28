/* Reads HPCC's config. Every key is used, or affects only HPCC's output, or is named in a
 * warning. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "formats/import/hpcc/hpcc.h"
#include "formats/text/encoding.h"

enum { MOST_SETTINGS = 1000 };

/* The defaults are those of HPCC's run.py for DCQCN at 100 Gb/s. If a row has an `otherwise`, we
 * model only its default. */
static const struct {
    const char *key, *fallback, *otherwise;
} used[] = {{"CC_MODE", "1", NULL},
            {"ENABLE_QCN", "1", NULL},
            {"PACKET_PAYLOAD_SIZE", "1000", NULL},
            {"BUFFER_SIZE", "32", NULL},
            {"ERROR_RATE_PER_LINK", "0", NULL},
            {"ALPHA_RESUME_INTERVAL", "1", NULL},
            {"RATE_DECREASE_INTERVAL", "4", NULL},
            {"RP_TIMER", "300", NULL},
            {"EWMA_GAIN", "0.00390625", NULL},
            {"FAST_RECOVERY_TIMES", "1", NULL},
            {"CLAMP_TARGET_RATE", "0", NULL},
            {"RATE_AI", "20Mb/s", NULL},
            {"RATE_HAI", "200Mb/s", NULL},
            {"MIN_RATE", "1000Mb/s", NULL},
            {"USE_DYNAMIC_PFC_THRESHOLD", "1", "the PFC threshold follows the free buffer"},
            {"L2_ACK_INTERVAL", "1", "every packet gets an ACK"},
            {"L2_BACK_TO_ZERO", "0", "a sender goes back to the packet that was lost"},
            {"RATE_BOUND", "1", "a flow is always paced"},
            {"ACK_HIGH_PRIO", "0", "an ACK has its flow's priority in a switch"}};

/* clang-format off */
static const char *const others[] = {
    /* These are read if they are present. */
    "TOPOLOGY_FILE", "FLOW_FILE", "SIMULATOR_STOP_TIME", "KMIN_MAP", "KMAX_MAP", "PMAX_MAP",
    "LINK_DOWN", "HAS_WIN",
    /* These tune a control, window or chunk that we lack. A warning names it if it is in use. */
    "GLOBAL_T", "VAR_WIN", "FAST_REACT", "U_TARGET", "MI_THRESH", "INT_MULTI", "MULTI_RATE",
    "SAMPLE_FEEDBACK", "PINT_LOG_BASE", "PINT_PROB", "DCTCP_RATE_AI", "L2_CHUNK_SIZE",
    /* These affect only HPCC's output, or nothing. */
    "TRACE_FILE", "TRACE_OUTPUT_FILE", "FCT_OUTPUT_FILE", "PFC_OUTPUT_FILE", "ENABLE_TRACE",
    "QLEN_MON_FILE", "QLEN_MON_START", "QLEN_MON_END", "DATA_RATE", "LINK_DELAY", "PAUSE_TIME",
    NULL};
/* clang-format on */

/* The key as HPCC spells it, or NULL. */
static const char *known_key(const char *word)
{
    for (size_t i = 0; i < SP_LENGTH(used); i++)
        if (strcasecmp(used[i].key, word) == 0)
            return used[i].key;
    int index = sp_name_index(others, word);
    return index < 0 ? NULL : others[index];
}

bool sp_hpcc_is_config(const sp_word_reader *file)
{
    const char *keys[SP_LENGTH(used) + 1] = {0};
    for (size_t i = 0; i < SP_LENGTH(used); i++)
        keys[i] = used[i].key;
    return sp_word_reader_have_line(file, keys) || sp_word_reader_have_line(file, others);
}

void sp_hpcc_set(sp_hpcc *self, const sp_node *setting)
{
    const char *key = known_key(setting->key);
    if (!key && !setting->line)
        sp_import_fail(&self->in, setting, "%.80s: expected a key of HPCC's config", setting->key);
    if (!key) {
        sp_import_warn(&self->in, setting, "%.80s: left out, as HPCC has no such key%s",
                       setting->key, sp_text_hint(setting->key));
        return;
    }
    sp_node *node = sp_import_node(&self->in, self->config, key, SP_NODE_SCALAR, setting);
    if (!node)
        return;
    node->file = setting->file;
    node->line = setting->line;
    node->text = setting->text;
}

void sp_hpcc_read_config(sp_hpcc *self, sp_word_reader *file)
{
    file->comments = "#{";
    for (int count = 1; !self->in.failed && sp_word_reader_line(file); count++) {
        sp_node setting = file->at;
        setting.key = sp_word_reader_next(file);
        char *rest = file->word;
        for (char *end = rest ? rest + strlen(rest) : NULL; end != rest && strchr(" \t", end[-1]);)
            *--end = '\0';
        setting.text = rest ? rest : "";
        if (count > MOST_SETTINGS)
            sp_import_fail(&self->in, &setting, "expected at most %d settings", MOST_SETTINGS);
        sp_hpcc_set(self, &setting);
    }
}

double sp_hpcc_real(sp_hpcc *self, const char *key, double least, double most)
{
    const sp_node *node = sp_node_member(self->config, key);
    return node ? sp_import_real(&self->in, node, key, node->text, least, most) : least;
}

void sp_hpcc_complete_config(sp_hpcc *self, const sp_word_reader *file)
{
    sp_import *in = &self->in;
    char lacking[SP_MESSAGE_SIZE / 2] = "";
    for (size_t i = 0; i < SP_LENGTH(used); i++) {
        const sp_node *node = sp_node_member(self->config, used[i].key);
        if (node && used[i].otherwise &&
            sp_hpcc_real(self, used[i].key, 0, 1e9) != used[i].fallback[0] - '0')
            sp_import_warn(in, node, "%s: cannot honour %s, as %s", used[i].key, node->text,
                           used[i].otherwise);
        if (node || used[i].otherwise)
            continue;
        sp_import_text(in, self->config, used[i].key, in->root, "%s", used[i].fallback);
        sp_append(lacking, sizeof lacking, "%s%s %s", *lacking ? ", " : "", used[i].key,
                  used[i].fallback);
    }
    if (*lacking)
        sp_import_warn(in, file->at.file ? &(sp_node){.file = file->at.file} : in->root,
                       "%s, so these are taken: %s",
                       file->at.file ? "some keys are missing" : "no config is given", lacking);
    const sp_node *down = sp_node_member(self->config, "LINK_DOWN");
    if (down && strtod(down->text, NULL) != 0)
        sp_import_fail(in, down,
                       "LINK_DOWN: cannot honour a link that fails during the run; expected 0 0 0, "
                       "or a topology without it");
}
