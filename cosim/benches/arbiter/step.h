/* A step is the stimulus for one arbitration. A list of steps can be saved and replayed. */
#ifndef SP_COSIM_BENCHES_ARBITER_STEP_H
#define SP_COSIM_BENCHES_ARBITER_STEP_H

#include "switchproof/dut.h"

/* Bit j of row i stands for input i and output j. Only the rows of real inputs count. */
typedef struct {
    uint64_t row[SP_DUT_MOST_PORTS];
} sp_matrix;

/* Each flag is a word of a replay file. A step with no flag is the plainest use of any design. */
typedef struct {
    bool reset;
    bool hold;    /* update, taken, acknowledge or grant_ready is low; or else the enable is */
    bool disable; /* the enable is low */
    bool pause;   /* the clock enable is low */
    bool more;    /* `last` is low */
    bool idle;    /* request_valid is low, unless an earlier request still waits to be taken */
    /* In a handshake, the step lasts one cycle even if its request is not taken. In a design with
     * a period, a brief reset comes in the middle of one. */
    bool brief;
    uint32_t data; /* the seed of the data, the costs, and in a reset the weights */
    sp_matrix request;
} sp_step;

/* Appends the step as a line of a replay file has it. */
void sp_step_print(const sp_step *step, uint32_t inputs, char *text, size_t size);

static inline uint64_t sp_low_bits(uint32_t count)
{
    return count >= 64 ? UINT64_MAX : (UINT64_C(1) << count) - 1;
}

static inline uint64_t sp_bit(uint64_t index)
{
    return UINT64_C(1) << (index % 64);
}

/* The inputs whose rows are not empty. */
static inline uint64_t sp_matrix_inputs(const sp_matrix *matrix, uint32_t inputs)
{
    uint64_t found = 0;
    for (uint32_t i = 0; i < inputs; i++)
        found |= (uint64_t)(matrix->row[i] != 0) << i;
    return found;
}

static inline void sp_matrix_copy(sp_matrix *to, const sp_matrix *from, uint32_t inputs)
{
    for (uint32_t i = 0; i < inputs; i++)
        to->row[i] = from->row[i];
}

static inline void sp_matrix_clear(sp_matrix *matrix, uint32_t inputs)
{
    for (uint32_t i = 0; i < inputs; i++)
        matrix->row[i] = 0;
}

/* Appends the rows in hexadecimal, as `switchproof match` reads them. */
void sp_matrix_print(const sp_matrix *matrix, uint32_t inputs, char *text, size_t size);

/* The steps are in shared memory, so a simulation can record them for its parent. */
typedef struct {
    uint32_t inputs;
    size_t count, capacity;
    uint64_t *words;
} sp_steps;

bool sp_steps_make(sp_steps *steps, uint32_t inputs, size_t capacity, sp_error *error);
void sp_steps_free(sp_steps *steps);
void sp_steps_get(const sp_steps *steps, size_t index, sp_step *step);
void sp_steps_put(const sp_steps *steps, size_t index, const sp_step *step);

/* Appends steps `first` up to `end` of `from`. `from` may be `to` itself, if no step moves to a
 * higher index. */
void sp_steps_append(sp_steps *to, const sp_steps *from, size_t first, size_t end);

/* Whether the `count` steps from `first` on are the same as those just before them. */
bool sp_steps_repeat(const sp_steps *steps, size_t first, size_t count);

/* A replay file has one step a line: the words of its flags, `data=HEX` unless that is 0, then the
 * rows. A # begins a comment, and `comment` becomes the lines at the top. */
bool sp_steps_save(const sp_steps *steps, const char *path, const char *comment, sp_error *error);
bool sp_steps_load(sp_steps *steps, const char *path, uint32_t inputs, uint32_t outputs,
                   sp_error *error);

#endif
