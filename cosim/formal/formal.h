/* A scratch folder in which Yosys reads a design, and ABC checks the netlists that it makes. */
#ifndef SP_COSIM_FORMAL_H
#define SP_COSIM_FORMAL_H

#include "cosim/job.h"

typedef struct {
    sp_job *job;
    char directory[SP_PATH_BYTES];
    char reason[400]; /* why the last step did not succeed */
} sp_formal;

/* Puts the job's sources, preprocessed for synthesis, in design.sv. Call sp_formal_close even if
 * this fails. */
bool sp_formal_open(sp_formal *formal, sp_job *job, sp_error *error);
void sp_formal_close(sp_formal *formal);

/* Writes preprocessed sources in a form that Yosys takes. */
bool sp_formal_write_design(const sp_formal *formal, const char *text, sp_error *error);

/* Copies one of our files into the scratch folder. `name` is relative to the top of the project. */
bool sp_formal_copy(const sp_formal *formal, const char *name, sp_error *error);

typedef enum { SP_STEP_DONE, SP_STEP_REFUSED, SP_STEP_TIMED_OUT, SP_STEP_ERROR } sp_formal_step;

/* Reads design.sv, then runs the commands. REFUSED leaves Yosys's complaint in `reason`. */
sp_formal_step sp_formal_yosys(sp_formal *formal, const char *commands, sp_error *error);

/* Like sp_formal_yosys, but the commands only read further sources. `top` is then flattened into an
 * and-inverter graph, in the file `graph`. Registers without an initial value start from any value,
 * or from 0 with `from_zero`. A design with a latch, a falling edge or a second clock is
 * refused. */
sp_formal_step sp_formal_graph(sp_formal *formal, const char *commands, const char *top,
                               bool from_zero, const char *graph, sp_error *error);

typedef enum { SP_NEVER_RISES, SP_CAN_RISE, SP_UNDECIDED } sp_answer;

/* Whether an output of a graph can ever be 1, and if so in which cycle. The inputs that raise it
 * are then in trace.txt, as lines of NAME@CYCLE=BIT. */
bool sp_formal_reach(sp_formal *formal, const char *graph, uint32_t output, sp_answer *answer,
                     uint32_t *cycle, sp_error *error);

/* Saves trace.txt, which must come from arbiter_properties, as a replay file of the job. */
bool sp_formal_save_trace(const sp_formal *formal, sp_rtl_check check, uint32_t last_cycle,
                          char path[SP_PATH_BYTES], sp_error *error);

/* Whether the outputs of two graphs can ever differ. */
bool sp_formal_compare(sp_formal *formal, const char *one, const char *other, sp_answer *answer,
                       sp_error *error);

/* These write a module around the design into wrapper.sv. bound_arbiter has the ports that
 * arbiter_properties.sv expects, and holds the strobes high. free_arbiter leaves all inputs free
 * except the tied ones, and shows the outputs from the first reset on. */
bool sp_formal_wrap_arbiter(const sp_formal *formal, sp_error *error);

/* Appends " -set NAME VALUE" for each parameter of the job's design. */
void sp_formal_append_parameters(const sp_job *job, char *text, size_t size);

/* Each of these can be the `judge` of an sp_task. */
bool sp_prove_arbiter(sp_job *job, sp_error *error);
bool sp_prove_buffer(sp_job *job, sp_error *error);
bool sp_judge_synthesis(sp_job *job, sp_error *error);
bool sp_judge_unknowns(sp_job *job, sp_error *error);

/* Has Yosys check, bit by bit, a design in which Verilator suspects a combinational loop. */
bool sp_judge_loop(sp_job *job, const char *suspicion, sp_error *error);

#endif
