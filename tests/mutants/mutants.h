/* Generated mutants of our own C, which show whether `validate` notices a bug that nobody chose.
 *
 *     ninja -C build mutants
 *     build/mutants [--count N] [--seed N] [--threads N] [PATH...]
 *
 * Each PATH is a file or folder of the checkout; by default scenario, theory and model/fast. A
 * mutant costs about two seconds. See main.c for how one is judged. */
#ifndef SP_TESTS_MUTANTS_H
#define SP_TESTS_MUTANTS_H

#include "base/file.h"

/* A source file of the product, by its path within the checkout. */
typedef struct {
    char *path, *text;
} source_file;

typedef struct {
    source_file *items;
    size_t count;
} source_files;

/* One small change: `length` bytes from `start` become `replacement`. */
typedef struct {
    const source_file *file;
    size_t start, length;
    char replacement[40];
    uint64_t order; /* its place in the random sample */
} mutant;

typedef struct {
    mutant *items;
    size_t count;
} mutant_list;

/* generate.c: appends every mutant of a file's function bodies. False if memory runs out. */
bool mutants_generate(const source_file *file, uint64_t seed, mutant_list *list);
/* "path:line: `old` becomes `new` in: the source line". */
void mutant_describe(const mutant *change, char *out, size_t size);

/* build.c */
bool sources_read(source_files *sources, sp_error *error);
/* Links the program as `directory`/switchproof, with the change if there is one. False if the
 * change does not compile. */
bool mutant_build(const source_files *sources, const mutant *change, const char *directory);

#endif
