/* Runs work in forked children. SystemC can elaborate only once in a process, and a design may
 * crash, hang or call exit, so every simulation gets its own process.
 *
 * A result is plain data without pointers. The child works on a shared copy, so the parent sees how
 * far it got even if it dies. Call these only while no other thread is busy. */
#ifndef SP_COSIM_TOOLS_CHILD_H
#define SP_COSIM_TOOLS_CHILD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <switchproof/error.h>

typedef enum { SP_CHILD_RETURNED, SP_CHILD_DIED, SP_CHILD_HUNG } sp_child_fate;

typedef struct sp_child_end {
    sp_child_fate fate;
    int signal; /* that killed it, or 0 */
} sp_child_end;

/* Runs `task` with its output going to `log`. `result` must begin with a uint64_t that the task
 * keeps changing: once that has stood still for `timeout_seconds`, the child is killed as hung. */
bool sp_child_run(void (*task)(const void *context, void *result), const void *context,
                  void *result, size_t result_size, uint32_t timeout_seconds, FILE *log,
                  sp_child_end *end, sp_error *error);

typedef struct sp_fan_out {
    size_t count;
    uint32_t workers; /* 0: one for each processor */
    void *results;    /* `count` of them */
    size_t result_size;
    void *context;
    bool (*task)(const void *context, size_t index, void *result, sp_error *error);
    /* In the parent; may be NULL. After it has returned false, no more tasks are begun. */
    bool (*finished)(void *context, size_t index);
} sp_fan_out;

/* Runs the tasks in order, a few at a time. The first error ends it, once those begun are done. */
bool sp_child_fan_out(const sp_fan_out *work, sp_error *error);

#endif
