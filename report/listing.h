/* A table of texts, filled row by row, and then written for a terminal or for the page. */
#ifndef SP_REPORT_LISTING_H
#define SP_REPORT_LISTING_H

#include <stdio.h>

#include "switchproof/metrics.h"
#include "switchproof/verdict.h"

/* Start from SP_LISTING(headings). A heading's first character may give the column's kind:
 * '>' a number, '%' a percentage, '!' a verdict's word, '`' a name in code. */
typedef struct {
    const char *const *headings;
    const char **cells;
    size_t count;
    bool is_cut; /* memory ran out */
    sp_arena *storage;
} sp_listing;

#define SP_LISTING(...)                   \
    {                                     \
        .headings = (const char *const[]) \
        {                                 \
            __VA_ARGS__, NULL             \
        }                                 \
    }

void sp_cell(sp_listing *listing, const char *format, ...) SP_PRINTF(2);
void sp_cell_text(sp_listing *listing, const char *text); /* NULL is empty */
void sp_cell_real(sp_listing *listing, sp_real number, double scale);
void sp_cell_count(sp_listing *listing, sp_count number);
void sp_cell_way(sp_listing *listing, sp_place from, sp_place to);

/* Both free the listing, leave out a column with nothing in it, and write nothing if there is no
 * row. The caption may be NULL. */
typedef void sp_listing_writer(FILE *out, const char *caption, sp_listing *listing);
sp_listing_writer sp_listing_print, sp_listing_html;

enum { SP_WORDS_SIZE = 256 };

/* Formats a figure to five digits, or as a whole number if it has more. An absent figure gives "".
 * Both return `text`. */
const char *sp_words_of_real(char text[SP_WORDS_SIZE], sp_real number);
const char *sp_words_of_way(char text[SP_WORDS_SIZE], sp_place from, sp_place to);

/* The indices of the `most` highest scores, highest first and ties in order. An item whose score is
 * NaN is passed over. */
enum { SP_MOST_RANKS = 24 };
typedef struct {
    size_t most, count;
    size_t index[SP_MOST_RANKS];
    double score[SP_MOST_RANKS];
} sp_ranking;

void sp_rank(sp_ranking *ranking, size_t index, double score);

#endif
