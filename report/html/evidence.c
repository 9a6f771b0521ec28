/* How thorough the checks were: coverage, proofs, the mutation score and the fault matrix. */
#include <string.h>

#include "base/text.h"
#include "report/html/page.h"

enum { MOST_ROWS = 200 };

#define FOR_EACH_CHECK(check, verdicts)                \
    for (const sp_verdict *check = (verdicts)->checks; \
         check < (verdicts)->checks + (verdicts)->check_count; check++)

/* The percentage is rounded down, so that 100 means all. */
static void cell_share(sp_listing *listing, double part, double whole)
{
    sp_cell(listing, whole > 0 ? "%.1f" : "",
            whole > 0 ? (double)(long)(1000 * part / whole) / 10 : 0);
}

static void list_coverage(sp_listing *listing, const sp_verdicts *verdicts, const char *id,
                          const char *name)
{
    double hit = 0;
    double needed = 0;
    size_t designs = 0;
    size_t short_of = 0;
    bool has_waived = false;
    const sp_verdict *hole = NULL;
    FOR_EACH_CHECK(check, verdicts)
    {
        if (strcmp(check->id, id) != 0 || !(check->expected.value > 0))
            continue;
        designs++;
        has_waived |= strstr(check->message, " waived") && !strstr(check->message, ", 0 waived");
        hit += check->measured.value;
        needed += check->expected.value;
        short_of += check->measured.value < check->expected.value;
        hole = hole || check->measured.value >= check->expected.value ? hole : check;
    }
    if (!designs)
        return;
    sp_cell_text(listing, name);
    sp_cell(listing, "%zu", designs);
    sp_cell(listing, "%.0f of %.0f", hit, needed);
    cell_share(listing, hit, needed);
    if (hole)
        sp_cell(listing, "%zu with holes; in %s, %s", short_of,
                hole->subject ? hole->subject : "the first", hole->message);
    else
        sp_cell_text(listing, has_waived ? "no hole, but for what is waived" : "no hole");
}

static void write_coverage(FILE *out, const sp_verdicts *verdicts)
{
    sp_listing listing = SP_LISTING("Kind", ">designs", ">points hit", "%covered %", "");
    list_coverage(&listing, verdicts, "coverage.functional", "Functional bins");
    list_coverage(&listing, verdicts, "coverage.line", "RTL lines and branches");
    list_coverage(&listing, verdicts, "coverage.toggle", "RTL toggles");
    FOR_EACH_CHECK(check, verdicts)
    {
        if (strcmp(check->id, "coverage.model") != 0)
            continue;
        sp_cell_text(&listing, "Lines of the model");
        sp_cell_text(&listing, NULL);
        sp_cell_text(&listing, NULL);
        cell_share(&listing, check->measured.value, check->measured.known ? 100 : 0);
        sp_cell_text(&listing, check->message);
    }
    if (listing.count)
        sp_put(out, "<h2>Coverage</h2>\n");
    sp_listing_html(out, NULL, &listing);
}

static void write_proofs(FILE *out, const sp_verdicts *verdicts)
{
    sp_listing listing = SP_LISTING("!", "`Property", "design", "`parameters", "finding");
    size_t rows = 0;
    FOR_EACH_CHECK(check, verdicts)
    {
        if (!(sp_starts_with(check->id, "proof.") || strcmp(check->id, "rtl.synthesis") == 0) ||
            rows++ >= MOST_ROWS)
            continue;
        sp_cell_text(&listing, sp_verdict_word(check));
        sp_cell_text(&listing, check->id);
        sp_cell_text(&listing, check->subject);
        sp_cell_text(&listing,
                     sp_parameters_of(verdicts, check->subject, (char[SP_MESSAGE_SIZE]){0}));
        sp_cell(&listing, "%.*s", (int)strcspn(check->message, "\n"), check->message);
    }
    if (rows)
        sp_put(out, "<h2>Proofs</h2>\n");
    sp_listing_html(out, rows > MOST_ROWS ? "The first of them; report.json has all" : NULL,
                    &listing);
}

/* A design's summary verdict has figures. A survivor's has none, and is listed with the
 * failures. */
static void write_mutation(FILE *out, const sp_verdicts *verdicts)
{
    sp_listing listing = SP_LISTING("!", "Design", "%score %", "");
    FOR_EACH_CHECK(check, verdicts)
    {
        if (strcmp(check->id, "rtl.mutation") != 0 || !check->expected.known)
            continue;
        sp_cell_text(&listing, sp_verdict_word(check));
        sp_cell_text(&listing, check->subject);
        cell_share(&listing, check->measured.value, check->expected.value);
        sp_cell_text(&listing, check->message);
    }
    if (listing.count)
        sp_put(out, "<h2>Mutation score</h2>\n<p class=quiet>The share of the small changes to the "
                    "RTL that the checks kill, or that are proved to change nothing.</p>\n");
    sp_listing_html(out, NULL, &listing);
}

/* The message of each fault ends with a colon and the layers that failed on it. */
static void write_faults(FILE *out, const sp_verdicts *verdicts)
{
    sp_listing listing = SP_LISTING("!", "Planted fault", ">1 Theory", ">2 Consistency",
                                    ">3 Regression", ">4 Trends", ">5 Boundaries");
    size_t rows = 0;
    size_t right = 0;
    FOR_EACH_CHECK(check, verdicts)
    {
        const char *layers = strrchr(check->message, ':');
        if (strcmp(check->id, "faults.caught") != 0 || rows++ >= MOST_ROWS)
            continue;
        right += check->outcome == SP_PASS;
        sp_cell_text(&listing, sp_verdict_word(check));
        sp_cell_text(&listing, check->subject);
        for (int layer = 1; layer <= SP_LAYERS; layer++)
            sp_cell_text(&listing, layers && strchr(layers, '0' + layer) ? "●" : "·");
    }
    if (rows)
        sp_put(out,
               "<h2>Fault matrix</h2>\n<p class=quiet>● marks a layer that catches the fault. A "
               "subject with none must pass. %zu of %zu rows are as they should be.</p>\n",
               right, rows);
    sp_listing_html(out, NULL, &listing);
}

void sp_page_evidence(FILE *out, const sp_verdicts *verdicts)
{
    write_coverage(out, verdicts);
    write_proofs(out, verdicts);
    write_mutation(out, verdicts);
    write_faults(out, verdicts);
}
