/* Brings gcovr's figure for the model into a report, beside Verilator's for the RTL. */
#include "base/text.h"
#include "cosim/checks.h"
#include "formats/text/document.h"
#include "switchproof/cosim.h"

#include <inttypes.h>
#include <string.h>

enum { LEAST_PERCENT = 90 };

static bool add_count(const sp_node *file, const char *key, uint64_t *sum, sp_error *error)
{
    const sp_node *node = sp_node_member(file, key);
    uint64_t count = 0;
    if (!node || !sp_parse_count(node->text, &count) || count > UINT32_MAX)
        return sp_node_fail(node ? node : file, error, "%s: expected a count of lines", key);
    *sum += count;
    return true;
}

static bool add_up(const sp_node *root, uint64_t *lines, uint64_t *covered, sp_error *error)
{
    const sp_node *files = sp_node_member(root, "files");
    if (!files || files->kind != SP_NODE_LIST)
        return sp_node_fail(root, error, "files: missing; expected gcovr's --json-summary");
    SP_FOR_EACH_CHILD (file, files) {
        const sp_node *name = sp_node_member(file, "filename");
        if (name && strncmp(name->text, "model/", strlen("model/")) == 0 &&
            (!add_count(file, "line_total", lines, error) ||
             !add_count(file, "line_covered", covered, error)))
            return false;
    }
    return true;
}

bool sp_cosim_model_coverage(const char *summary_path, sp_verdicts *verdicts, sp_error *error)
{
    sp_verdict verdict = {sp_rtl_checks[SP_CHECK_MODEL_LINES].id, SP_LAYER_RTL,
                          .law = sp_rtl_checks[SP_CHECK_MODEL_LINES].law, .subject = "model/"};
    sp_arena *nodes = NULL;
    uint64_t lines = 0;
    uint64_t covered = 0;
    const sp_node *root = sp_document_load(summary_path, &nodes, error);
    bool ok = root && add_up(root, &lines, &covered, error);
    sp_arena_free(&nodes);
    if (!ok)
        return false;

    verdict.measured = (sp_real){lines > 0, lines ? 100.0 * (double)covered / (double)lines : 0};
    verdict.expected = sp_real_of(LEAST_PERCENT);
    sp_verdict_set(&verdict,
                   !lines || covered > lines                ? SP_INCONCLUSIVE
                   : 100 * covered >= LEAST_PERCENT * lines ? SP_PASS
                                                            : SP_FAIL,
                   "the tests ran %" PRIu64 " of %" PRIu64 " lines, according to %s", covered,
                   lines, summary_path);
    sp_verdicts_add(verdicts, &verdict);
    return true;
}
