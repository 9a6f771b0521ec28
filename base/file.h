/* Files and paths. */
#ifndef SP_BASE_FILE_H
#define SP_BASE_FILE_H

#include <stdio.h>

#include "switchproof/error.h"
#include "switchproof/value.h"

enum { SP_PATH_SIZE = 4096 };

/* The whole file with a NUL after it, for the caller to free; NULL on failure. `size` may be
 * NULL. Files over 1 GiB are refused. */
char *sp_file_read(const char *path, size_t *size, sp_error *error);

/* The same, but it stops after the first block if `wants_more` returns false for that block. */
typedef bool sp_file_screen(const char *bytes, size_t size);
char *sp_file_read_screened(const char *path, sp_file_screen *wants_more, size_t *size,
                            sp_error *error);

/* A file that is written whole or not at all: the text goes to a temporary file beside the real
 * one, which it replaces on commit. "-" is standard output, and a device or pipe is written in
 * place. Commit and abandon both close the stream. */
typedef struct {
    FILE *stream;
    char path[SP_PATH_SIZE], temporary[SP_PATH_SIZE];
    bool is_unnamed; /* the temporary file gets its name only when it is whole */
} sp_output;

bool sp_output_open(sp_output *output, const char *path, sp_error *error);
bool sp_output_commit(sp_output *output, sp_error *error);
void sp_output_abandon(sp_output *output);

/* Commits files that belong together: none replaces its old one until all are on the disk. */
bool sp_outputs_commit(sp_output *outputs, size_t count, sp_error *error);

/* Writes text from memory, whole or not at all. */
bool sp_file_write(const char *path, const char *text, size_t size, sp_error *error);

/* Read and write a string as the file `name` in `directory`. The first returns NULL on failure. */
char *sp_file_read_in(const char *directory, const char *name);
bool sp_file_write_in(const char *directory, const char *name, const char *text, sp_error *error);

/* Makes the directory and its parents, if they are missing. */
bool sp_directory_make(const char *path, sp_error *error);

/* The paths of the directory's files whose names end in `ending`, sorted. */
bool sp_directory_list(const char *path, const char *ending, sp_arena **arena, sp_texts *paths,
                       sp_error *error);

bool sp_path_join(char out[SP_PATH_SIZE], const char *directory, const char *name, sp_error *error);

/* Resolves `name` relative to the directory of the file `origin`. */
bool sp_path_beside(char out[SP_PATH_SIZE], const char *origin, const char *name, sp_error *error);

/* The way from a directory to a file, both of which exist. A link at the end is not followed. */
bool sp_path_from(char out[SP_PATH_SIZE], const char *directory, const char *path);

/* Whether it is an ordinary file, or a link to one. */
bool sp_path_is_regular(const char *path);

/* Whether both lead to the same file. Either may be NULL. */
bool sp_paths_are_same(const char *one, const char *other);

/* The last part of the path, without its extension. */
void sp_path_stem(char out[SP_PATH_SIZE], const char *path);

/* One of our own files or folders, such as "rtl". home.h says where they are looked for. */
bool sp_path_of_data(char out[SP_PATH_SIZE], const char *name, sp_error *error);

#endif
