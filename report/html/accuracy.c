/* One table of how close the figures come to what is known from elsewhere. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "report/html/page.h"

enum { MOST_ROWS = 60 }; /* for each kind of reference */

typedef enum { THEORY, RTL, PUBLISHED, PEER, UNRELATED } reference;

static const char *const names[] = {
    [THEORY] = "Theory", [RTL] = "RTL", [PUBLISHED] = "Published", [PEER] = "Peer"};

/* An imported baseline counts as a peer's if its source names a simulator. */
static reference reference_of(const sp_verdict *check)
{
    static const char *const exact[] = {"theory.closed_form",
                                        "boundary.one_packet",
                                        "boundary.incast",
                                        "boundary.mesh_one_packet",
                                        "boundary.fabric_one_packet",
                                        "boundary.fabric_ring",
                                        "boundary.fabric_tree",
                                        NULL};
    static const char *const peers[] = {"BookSim", "htsim", "ns-3", "HPCC", "simulator"};
    if (check->outcome == SP_NOT_RUN)
        return UNRELATED;
    if (strcmp(check->id, "cosim.lockstep") == 0)
        return RTL;
    if (strcmp(check->id, "regression.published") != 0)
        return sp_name_index(exact, check->id) >= 0 ? THEORY : UNRELATED;
    for (size_t i = 0; i < SP_LENGTH(peers); i++)
        if (strcasestr(check->message, peers[i]))
            return PEER;
    return PUBLISHED;
}

static void list_check(sp_listing *listing, reference against, const sp_verdict *check)
{
    double error = check->measured.value / check->expected.value - 1;
    sp_cell_text(listing, names[against]);
    sp_cell_text(listing, check->subject);
    sp_cells_of_figures(listing, check);
    sp_cell(listing,
            !check->measured.known || !isfinite(error) ? ""
            : fabs(error) < 1e-9                       ? "0"
                                                       : "%+.2f%%",
            100 * error);
    double allowed = 100 * (check->margin.value / fabs(check->expected.value) + fabs(error));
    sp_cell(listing,
            !check->margin.known || !isfinite(allowed) ? ""
            : allowed < 0.001                          ? "0"
                                                       : "±%.2g%%",
            allowed);
    sp_cell_text(listing, sp_outcome_words[check->outcome]);
    sp_cell_text(listing, check->message);
}

/* One row sums up all designs. */
static void list_rtl(sp_listing *listing, const sp_verdicts *verdicts)
{
    size_t counts[SP_OUTCOMES] = {0};
    for (size_t i = 0; i < verdicts->check_count; i++)
        counts[verdicts->checks[i].outcome] += reference_of(&verdicts->checks[i]) == RTL;
    size_t designs = counts[SP_PASS] + counts[SP_INCONCLUSIVE] + counts[SP_FAIL];
    const sp_fact *cycles = sp_verdicts_fact(verdicts, "lockstep_cycles");
    if (!designs)
        return;
    sp_cell_text(listing, names[RTL]);
    sp_cell(listing, "%zu design%s", designs, designs == 1 ? "" : "s");
    sp_cell(listing, "%zu", counts[SP_FAIL]);
    sp_cell_text(listing, "0");
    sp_cell_text(listing, NULL);
    sp_cell_text(listing, "0");
    sp_cell_text(listing, sp_outcome_words[counts[SP_FAIL]           ? SP_FAIL
                                           : counts[SP_INCONCLUSIVE] ? SP_INCONCLUSIVE
                                                                     : SP_PASS]);
    sp_cell(listing,
            cycles ? "designs that differ from the model, over %.0f cycles of lockstep"
                   : "designs that differ from the model",
            cycles ? (double)cycles->count.value : 0);
}

void sp_page_accuracy(FILE *out, const sp_verdicts *verdicts)
{
    sp_listing listing = SP_LISTING("Against", "case", ">measured", ">reference", ">error",
                                    ">allowed", "!", "what is compared");
    bool is_cut = false;
    static const reference order[] = {THEORY, RTL, PUBLISHED, PEER};
    for (size_t k = 0; k < SP_LENGTH(order); k++) {
        reference against = order[k];
        size_t rows = 0;
        if (against == RTL)
            list_rtl(&listing, verdicts);
        for (size_t i = 0; against != RTL && i < verdicts->check_count; i++)
            if (reference_of(&verdicts->checks[i]) == against && rows++ < MOST_ROWS)
                list_check(&listing, against, &verdicts->checks[i]);
        is_cut |= rows > MOST_ROWS;
    }
    if (listing.count)
        sp_put(out, "<h2>Accuracy</h2>\n");
    sp_listing_html(out, is_cut ? "The first of each kind; report.json has all" : NULL, &listing);
}
