/* Runs a built program as a user would, in the test's own folder. */
#ifndef SP_TESTS_PROGRAM_H
#define SP_TESTS_PROGRAM_H

#include "tests/support.h"

#define EXAMPLE(name) SOURCE_DIRECTORY "/configs/examples/" name ".yaml"

typedef struct {
    int status;
    const char *out, *err;
} outcome;

/* The words end with NULL, and the first is a whole path, or a program in the build folder. */
outcome run_program(int expected_status, const char *const *words);

#define switchproof(status, ...) \
    run_program(status, (const char *[]){"switchproof", __VA_ARGS__, NULL})

/* What is at a path such as "checks.0.id" of a JSON text, printed compactly. */
const char *json_at(const char *text, const char *path);
double number_at(const char *text, const char *path);

#endif
