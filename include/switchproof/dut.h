/* A design under test: its RTL, the roles of its ports, and the properties that it must have.
 * Members carry the names of their keys in a DUT file, which docs/dut.md lists. An absent name is
 * NULL. */
#ifndef SWITCHPROOF_DUT_H
#define SWITCHPROOF_DUT_H

#include "switchproof/arbiter.h"
#include "switchproof/dut_stream.h"
#include "switchproof/expectations.h"
#include "switchproof/value.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SP_DUT_MOST_PORTS = 64, SP_DUT_MOST_LATENCY = 32, SP_DUT_CYCLES = 200000 };

typedef enum {
    SP_DUT_ARBITER,
    SP_DUT_VOQ_BUFFER,
    SP_DUT_SWITCH,
    SP_DUT_STREAM_SWITCH,
    SP_DUT_ROUTER
} sp_dut_kind;
typedef enum { SP_ACTIVE_HIGH, SP_ACTIVE_LOW } sp_polarity;
typedef enum { SP_INPUT_MAJOR, SP_OUTPUT_MAJOR } sp_matrix_order;
typedef enum { SP_ONE_HOT, SP_INDEX } sp_grant_encoding;

typedef enum {
    SP_REFERENCE_ISLIP,
    SP_REFERENCE_RRM,
    SP_REFERENCE_ROUND_ROBIN,
    SP_REFERENCE_FIXED_PRIORITY,
    SP_REFERENCE_WAVEFRONT,
    SP_REFERENCE_ROTATING_WAVEFRONT,
    SP_NO_REFERENCE,
    SP_REFERENCE_LEAST_RECENTLY_SERVED,
    SP_REFERENCE_WEIGHTED_ROUND_ROBIN,
    SP_REFERENCE_DEFICIT_ROUND_ROBIN,
    SP_REFERENCE_INPUT_FIRST
} sp_reference_algorithm;

/* When a grant may be high although its request is low. */
typedef enum { SP_UNREQUESTED_NEVER, SP_UNREQUESTED_PARKED, SP_UNREQUESTED_READY } sp_unrequested;

/* Indexed by algorithm. SP_NO_REFERENCE has NULL. */
extern const char *const sp_reference_names[];

typedef struct {
    sp_reference_algorithm algorithm;
    uint32_t iterations;
    sp_pointer_update pointer_update;
    bool descending; /* it looks from the highest port down */
    sp_count first;  /* the port that it looks at first after a reset */
} sp_reference_config;

typedef struct {
    const char *name, *value;
} sp_dut_pair;

typedef SP_LIST(sp_dut_pair) sp_dut_pairs;

typedef struct {
    const char *port;
    sp_matrix_order order;
    uint32_t spare; /* unused indices at the top of each dimension */
} sp_dut_matrix;

/* Coverage points that need not be hit: those whose name contains one of `match`. */
typedef struct {
    sp_texts match;
    const char *reason;
} sp_waiver;

/* The line of a key in the file, so that a port that does not fit can be reported there. */
typedef struct {
    const char *key;
    uint32_t line;
} sp_dut_line;

typedef struct sp_dut {
    sp_dut_kind kind;
    sp_texts sources, include_dirs;
    sp_dut_pairs defines, parameters, tie;
    const char *top;
    const char *false_loop; /* why a suspected loop is not real; may be NULL */
    uint32_t inputs, outputs;
    const char *clock;
    struct {
        const char *port;
        sp_polarity active;
        uint32_t cycles;
    } reset;

    sp_dut_matrix request, grant;
    sp_grant_encoding encoding;
    const char *valid;
    uint32_t latency, period, start;
    /* The strobes. docs/dut.md says which of them go together. */
    const char *update, *enable, *acknowledge;
    struct {
        const char *request_valid, *request_ready, *grant_valid, *grant_ready;
    } handshake;
    struct {
        const char *grant, *accept;
    } pointers;

    sp_reference_config reference;
    struct {
        bool maximal;
        bool fair, fair_is_stated;
        sp_count max_wait;
    } properties;
    struct {
        bool code, required;
        SP_LIST(sp_waiver) waivers;
    } coverage;
    uint64_t cycles;
    uint32_t timeout_s;
    bool prove;
    sp_count seed;

    const char *path; /* of the file; NULL for our own RTL */
    SP_LIST(sp_dut_line) lines;
    sp_arena *storage;

    const char *taken, *last, *clock_enable;
    const char *index; /* dut.grant.index */
    struct {
        bool until_granted;             /* dut.request.until_granted */
        bool until_release;             /* dut.grant.until_release */
        bool locked, locked_is_stated;  /* dut.grant.locked */
        sp_unrequested without_request; /* dut.grant.without_request */
        uint32_t gap;                   /* dut.grant.gap */
        bool quiet_in_reset;            /* dut.reset.quiet */
        bool overlap;                   /* dut.handshake.overlap */
    } protocol;
    struct {
        const char *in, *out;
        uint32_t latency;
    } data;
    struct {
        SP_LIST(uint32_t) values;
        const char *port, *cost;
    } weights;
    bool cycles_is_stated;
    sp_targets expect;
    sp_check_waivers waivers;

    sp_texts declare;
    sp_texts harmless_output;
    /* A file with `parameter_sets` is loaded as a chain of DUTs, one for each set. The first owns
     * the others, and each call of cosim.h that is given it runs them all. */
    struct {
        uint32_t number;  /* from 1; 0 if the file has no sets */
        const char *name; /* such as "set 2: N=8" */
    } parameter_set;
    struct sp_dut *next_set;
    sp_dut_stream stream;
} sp_dut;

/* Reads and checks a DUT file. `settings` are PATH=VALUE texts that override it. */
bool sp_dut_load(sp_dut *dut, const char *path, sp_texts settings, sp_error *error);
void sp_dut_free(sp_dut *dut);

#ifdef __cplusplus
}
#endif

#endif
