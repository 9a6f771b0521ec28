/* Finds out what the ports of a stream switch or router mean. Names give the roles, and lone
 * packets through the built design tell what names cannot.
 *
 * What a trial shows becomes a key only if a sound design could mean it. A side band that is stuck
 * or a route that is crossed stays a failure, unless a parameter accounts for it. */
#ifndef SP_COSIM_DRAFT_STREAM_H
#define SP_COSIM_DRAFT_STREAM_H

#include "base/text.h"
#include "cosim/draft/draft.h"
#include "cosim/tools/module_header.h"

enum { SP_MOST_FIELDS = 256, SP_MOST_STREAM_NOTES = 48, SP_TRIED_DESTINATIONS = 1024 };
enum { SP_INGRESS, SP_EGRESS, SP_SIDES };

/* A port, a member of a port's struct or interface, or a set of numbered ports. */
typedef struct sp_field {
    const char *name;           /* the words that tell its role */
    const char *expression;     /* for a member of an array it has [n] */
    const sp_pin *pin;          /* NULL unless it is a whole port */
    const sp_header_item *port; /* that it is part of; NULL for a set */
    bool is_input, is_used;
    uint32_t bits;                    /* of all its elements together */
    uint32_t elements;                /* that n counts, or 0 if the expression has no n */
    const struct sp_field **numbered; /* the `elements` ports that it stands for, or NULL */
} sp_field;

typedef struct {
    sp_draft *draft;
    char *text; /* the preprocessed sources */
    sp_module_header header;
    sp_pins pins;
    sp_field fields[SP_MOST_FIELDS];
    size_t field_count;
    sp_dut_pair parameters[SP_MOST_FIELDS]; /* of the top and its interfaces, with their values */
    size_t parameter_count;
    const char *declare[SP_MOST_FIELDS];
    sp_dut_pair ties[SP_MOST_FIELDS];
    sp_field *bound[SP_SIDES][SP_STREAM_SIGNALS];
    sp_dut dut; /* what has been found so far; its arena holds every text */
    sp_dut_pair notes[SP_MOST_STREAM_NOTES]; /* a key of the file, and the comment above it */
    size_t note_count;
    bool is_incomplete; /* the user must fill in a key, so no trial can run */
    bool is_too_large;  /* memory ran out, or one of the arrays above did */
} sp_stream_draft;

/* A text that lasts as long as the draft. */
SP_PRINTF(2) const char *sp_stream_text(sp_stream_draft *self, const char *format, ...);
void sp_stream_note(sp_stream_draft *self, const char *key, const char *text);
void sp_stream_declare(sp_stream_draft *self, const char *line);
void sp_stream_tie(sp_stream_draft *self, const sp_field *field, const char *value);

/* The first parameter whose name has one of `words` and, unless it is NULL, one of `more`. It is
 * never a width. */
const sp_dut_pair *sp_stream_parameter(const sp_stream_draft *self, const char *words,
                                       const char *more);

/* The expression for some bits of port n's part of a field. */
const char *sp_stream_slice(sp_stream_draft *self, const sp_field *field, uint32_t ports,
                            uint32_t offset, uint32_t width);

/* The words that name a signal. */
const char *sp_stream_words(sp_stream_signal signal);

static inline sp_dut_side *sp_stream_side_of(sp_stream_draft *self, int side)
{
    return side == SP_INGRESS ? &self->dut.stream.ingress : &self->dut.stream.egress;
}

static inline uint32_t sp_stream_ports_of(const sp_stream_draft *self, int side)
{
    return side == SP_INGRESS ? self->dut.inputs : self->dut.outputs;
}

/* Whether a field is unused, and can be divided among the side's ports. */
bool sp_stream_fits_side(const sp_stream_draft *self, int side, const sp_field *field);

/* Marks a field as used. The array for numbered ports is declared here, once it is needed. */
void sp_stream_use(sp_stream_draft *self, sp_field *field);
void sp_stream_bind(sp_stream_draft *self, int side, sp_stream_signal signal, sp_field *field);

/* Leaves a key to the user. */
void sp_stream_fill_in(sp_stream_draft *self, const char *key, const char *what);

/* What lone packets showed. An output is -1 where nothing came out. */
typedef struct {
    uint32_t in[SP_STREAM_SIGNALS], out[SP_STREAM_SIGNALS]; /* widths */
    uint32_t count;
    uint64_t destination[SP_TRIED_DESTINATIONS]; /* for a router, y is above bit 32 */
    int16_t output[SP_DUT_MOST_PORTS][SP_TRIED_DESTINATIONS];
    uint32_t delivered;
    bool varies[SP_STREAM_SIGNALS]; /* at the egress */
    bool user_varies_in_packet;
    bool id_lacks_source; /* the top bits of some egress id were not the input's number */
    uint32_t credits;     /* the beats that an output sent without getting a credit back */
} sp_stream_survey;

/* A router is tried at (1, 1), with these destinations after those of its five ports. */
enum { SP_TRIED_DIAGONAL = SP_DUT_ROUTER_PORTS };

/* The steps, in order. Each has a file of its own. */
bool sp_stream_list_fields(sp_stream_draft *self, sp_error *error);
void sp_stream_join_numbered(sp_stream_draft *self);
void sp_stream_find_roles(sp_stream_draft *self);
void sp_stream_pair_fields(sp_stream_draft *self); /* part of finding the roles */
bool sp_stream_run_survey(sp_stream_draft *self, sp_stream_survey *survey, sp_error *error);
void sp_stream_settle_routes(sp_stream_draft *self, const sp_stream_survey *survey);
void sp_stream_settle_side_bands(sp_stream_draft *self, const sp_stream_survey *survey);
void sp_stream_write(const sp_stream_draft *self);

#endif
