/* Replay files of whole switches. A line is a word and then `name=number` fields, and describes one
 * record. A field that is 0 may be left out, and # begins a comment. */
#ifndef SP_COSIM_BENCHES_REPLAY_FILE_H
#define SP_COSIM_BENCHES_REPLAY_FILE_H

#include "base/file.h"

/* An unsigned member of a struct. A list of them ends with one that has no name. */
typedef struct {
    const char *name;
    size_t offset, size;
    bool in_hexadecimal;
} sp_replay_field;

#define SP_REPLAY_FIELD(type, name, member, in_hexadecimal)                          \
    {                                                                                \
        name, offsetof(type, member), sizeof(((type *)NULL)->member), in_hexadecimal \
    }

enum { SP_REPLAY_RECORD_BYTES = 256 };

typedef struct {
    const char *word;
    const sp_replay_field *fields;
    /* Takes a record that was read, or returns what was expected in its place. */
    const char *(*take)(void *context, const void *record);
} sp_replay_line;

/* Opens the file and writes each line of `comment` after a #. Finish with sp_output_commit. */
bool sp_replay_open(sp_output *output, const char *path, const char *comment, sp_error *error);
void sp_replay_write(sp_output *output, const sp_replay_line *line, const void *record);

/* `lines` ends with one that has no word. An error names the file and the line. */
bool sp_replay_read(const char *path, const sp_replay_line *lines, void *context, sp_error *error);

#endif
