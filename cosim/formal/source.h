/* Rewrites preprocessed Verilog into what both of Yosys's readers take. They know neither sequences
 * nor most system tasks, so the design's own checks are removed, or else become immediate
 * assertions on $past. */
#ifndef SP_COSIM_FORMAL_SOURCE_H
#define SP_COSIM_FORMAL_SOURCE_H

#include "base/text.h"
#include "cosim/tools/tokens.h"

#include <stdio.h>

typedef enum { SP_ASSERTION, SP_ASSUMPTION, SP_COVER } sp_check_kind;

/* An assert, assume or cover statement, or a call such as $error that stands for an assertion. */
typedef struct {
    sp_check_kind kind;
    char name[240];   /* its file, line and text */
    char unread[200]; /* why it cannot be proved, or "" */
    uint32_t history; /* how many cycles it looks back */
    bool is_initial;  /* it is in an initial block */
    bool is_unmarked; /* nothing stands for it in the rewritten text */
} sp_own_check;

typedef struct {
    sp_own_check *items; /* the caller frees them */
    size_t count;
} sp_own_checks;

/* Check number N of the rewritten text seems to come from the file sp_check_N. One that is unread
 * leaves a false assertion there, which shows whether its place is elaborated at all. */
#define SP_CHECK_FILE "sp_check_"

/* Returns the rewritten text for the caller to free, or NULL if memory runs out. With `checks` NULL
 * it has no checks. Otherwise they are listed there; on a second call with the same text, those
 * that the caller has marked as unread stay so. */
char *sp_source_rewrite(const char *text, sp_own_checks *checks);

/* The rest is shared by source.c and property.c. */

/* The tokens from `first` up to, but not including, `end`. */
typedef struct {
    sp_token first, end;
} sp_span;

/* The token after the bracket that closes `open`. */
sp_token sp_token_after_group(sp_token open);

/* What a concurrent assertion takes from its module. A span that is absent is empty. */
typedef struct {
    sp_token module;
    sp_span clock, disable;
} sp_property_scope;

/* These write the condition of an immediate assertion, and a whole always block for a concurrent
 * one. For a check that cannot be written, they give the reason in its `unread`. */
void sp_condition_write(FILE *out, sp_span condition, sp_own_check *check);
void sp_property_write(FILE *out, const sp_property_scope *scope, sp_span span,
                       sp_own_check *check);

extern const char *const sp_check_keywords[];

#endif
