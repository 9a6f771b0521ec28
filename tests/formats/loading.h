/* What the tests of the readers share. */
#ifndef SP_TESTS_LOADING_H
#define SP_TESTS_LOADING_H

#include "tests/support.h"

#define SAMPLE(name) SOURCE_DIRECTORY "/tests/formats/samples/" name

typedef struct {
    const char *input, *says;
} refusal;

const sp_scenario *load(const char *path);
void expect_same(const sp_scenario *a, const sp_scenario *b, const char *about);

/* Why the scenario file does not load. */
const char *refusal_of(const char *path);

/* `inputs` are parted by semicolons. The second gives the message of a refusal. */
typedef bool importer(sp_texts inputs, sp_texts settings, sp_scenario *scenario, sp_error *error);
const sp_scenario *imported(importer *import, const char *inputs);
const char *import_refusal(importer *import, const char *inputs);
const char *warnings_of(const sp_scenario *scenario);

/* A change to a sample, and what the refusal then says. The changed file is called f. */
typedef struct {
    const char *old, *with, *says;
} damage;
void expect_damage_refused(importer *import, const char *sample, const char *others,
                           const damage *cases, size_t count);

/* The text with every `old` in it replaced. */
const char *replaced(const char *text, const char *old, const char *with);

/* Saves UTF-8 text in the way of that number, and returns its path: with a byte-order mark, other
 * line ends, a wider encoding and so on. Way 0 changes nothing. */
enum { WAYS_TO_SAVE = 11 };
const char *saved(const char *name, const char *text, int way);

#endif
