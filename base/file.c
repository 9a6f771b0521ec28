#include "base/file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/litter.h"
#include "base/text.h"

enum { LARGEST_FILE_BYTES = 1 << 30 };

/* Returns 0 or an errno. The size is not asked for first, since a pipe has none. */
static int read_stream(FILE *stream, char **text, size_t *used)
{
    for (size_t capacity = 1 << 16; capacity <= LARGEST_FILE_BYTES; capacity *= 2) {
        char *grown = realloc(*text, capacity + 1);
        if (!grown)
            return ENOMEM;
        *text = grown;
        *used += fread(grown + *used, 1, capacity - *used, stream);
        grown[*used] = '\0';
        if (*used < capacity)
            return ferror(stream) ? errno : 0;
    }
    return EFBIG;
}

char *sp_file_read(const char *path, size_t *size, sp_error *error)
{
    char *text = NULL;
    size_t used = 0;
    FILE *stream = fopen(path, "rbe");
    int cause = stream ? read_stream(stream, &text, &used) : errno;
    if (stream)
        (void)fclose(stream);
    if (cause) {
        free(text);
        sp_error_set(error, "%s: cannot read the file: %s", path, strerror(cause));
        return NULL;
    }
    if (size)
        *size = used;
    return text;
}

bool sp_output_open(sp_output *output, const char *path, sp_error *error)
{
    *output = (sp_output){.stream = stdout};
    if (!sp_format(output->path, sizeof output->path, "%s", path))
        return sp_fail(error, "%s: the path is too long", path);
    if (strcmp(path, "-") == 0)
        return true;
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        output->stream = fopen(path, "we");
    } else {
        /* Replace the file that a link points to, not the link. */
        char target[SP_PATH_SIZE];
        if (realpath(path, target))
            memcpy(output->path, target, sizeof target);
        if (!sp_format(output->temporary, sizeof output->temporary, "%s.%ld.part", output->path,
                       (long)gettid()))
            return sp_fail(error, "%s: the path is too long", path);
        sp_litter_note(output->temporary);
        output->stream = fopen(output->temporary, "we");
    }
    return output->stream || sp_fail(error, "%s: cannot write the file: %s", path, strerror(errno));
}

bool sp_output_commit(sp_output *output, sp_error *error)
{
    bool replaces = output->temporary[0];
    bool ok = fflush(output->stream) == 0 && !ferror(output->stream) &&
              (!replaces || fsync(fileno(output->stream)) == 0);
    if (output->stream != stdout)
        ok = fclose(output->stream) == 0 && ok;
    output->stream = NULL;
    if (ok && (!replaces || rename(output->temporary, output->path) == 0))
        return true;
    sp_error_set(error, "%s: cannot write the file: %s", output->path, strerror(errno));
    sp_output_abandon(output);
    return false;
}

void sp_output_abandon(sp_output *output)
{
    if (output->stream && output->stream != stdout)
        (void)fclose(output->stream);
    output->stream = NULL;
    if (output->temporary[0])
        (void)unlink(output->temporary);
}

bool sp_file_write(const char *path, const char *text, size_t size, sp_error *error)
{
    sp_output output;
    if (!sp_output_open(&output, path, error))
        return false;
    (void)fwrite(text, 1, size, output.stream); /* commit sees the stream's error */
    return sp_output_commit(&output, error);
}
