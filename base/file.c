#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/inputs.h"
#include "base/temp_files.h"
#include "base/text.h"

enum { LARGEST_FILE_BYTES = 1 << 30, FIRST_BLOCK_BYTES = 1 << 16 };

/* Returns 0 or an errno. A pipe has no size, and a file may grow, so `expected` is only a hint. */
static int read_stream(FILE *stream, size_t expected, sp_file_screen *wants_more, char **text,
                       size_t *used)
{
    for (size_t capacity = FIRST_BLOCK_BYTES; *used <= LARGEST_FILE_BYTES;) {
        char *grown = realloc(*text, capacity + 1);
        if (!grown)
            return ENOMEM;
        *text = grown;
        *used += fread(grown + *used, 1, capacity - *used, stream);
        grown[*used] = '\0';
        if (*used < capacity)
            return ferror(stream) ? errno : 0;
        if (capacity == FIRST_BLOCK_BYTES && wants_more && !wants_more(grown, *used))
            return 0;
        capacity = expected >= capacity ? expected + 1 : 2 * capacity;
        capacity = capacity > LARGEST_FILE_BYTES ? LARGEST_FILE_BYTES + 1 : capacity;
    }
    return EFBIG;
}

char *sp_file_read_screened(const char *path, sp_file_screen *wants_more, size_t *size,
                            sp_error *error)
{
    char *text = NULL;
    size_t used = 0;
    struct stat status;
    sp_inputs_note(path);
    FILE *stream = fopen(path, "rbe");
    int cause = !stream || fstat(fileno(stream), &status) != 0 ? errno
                : status.st_size > LARGEST_FILE_BYTES
                    ? EFBIG
                    : read_stream(stream, (size_t)status.st_size, wants_more, &text, &used);
    if (stream)
        (void)fclose(stream);
    if (cause) {
        free(text);
        sp_error_set(error, "%s: cannot read the file: %s", path,
                     cause == EFBIG ? "it is too large; expected at most 1 GiB" : strerror(cause));
        return NULL;
    }
    if (size)
        *size = used;
    return text;
}

char *sp_file_read(const char *path, size_t *size, sp_error *error)
{
    return sp_file_read_screened(path, NULL, size, error);
}

enum { HANDLE_SIZE = 32 };

static const char *handle_of(int file, char handle[HANDLE_SIZE])
{
    sp_format(handle, HANDLE_SIZE, "/proc/self/fd/%d", file);
    return handle;
}

/* A file with no name vanishes with its process, however that ends. Not every system supports such
 * files. */
static int open_unnamed(const char *beside)
{
    char directory[SP_PATH_SIZE];
    char handle[HANDLE_SIZE];
    int file = sp_path_beside(directory, beside, ".", NULL)
                   ? open(directory, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666)
                   : -1;
    if (file < 0 || access(handle_of(file, handle), F_OK) == 0)
        return file;
    close(file);
    return -1;
}

/* `old` is the file to be replaced, or NULL. */
static FILE *open_temporary(sp_output *output, const struct stat *old)
{
    char target[SP_PATH_SIZE];
    if (realpath(output->path, target)) /* replace the file that a link points to, not the link */
        memcpy(output->path, target, strlen(target) + 1);
    if (!sp_format(output->temporary, sizeof output->temporary, "%s.%ld.part", output->path,
                   (long)gettid())) {
        output->temporary[0] = '\0';
        errno = ENAMETOOLONG;
        return NULL;
    }
    sp_temp_file_note(output->temporary);
    (void)unlink(output->temporary);
    int file = open_unnamed(output->path);
    output->is_unnamed = file >= 0;
    if (file < 0)
        file = open(output->temporary, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    if (file < 0)
        return NULL;
    if (old)
        (void)fchmod(file, old->st_mode & 0777);
    FILE *stream = fdopen(file, "w");
    if (!stream)
        close(file);
    return stream;
}

static bool is_standard_output(const struct stat *file)
{
    struct stat own;
    return fstat(STDOUT_FILENO, &own) == 0 && own.st_dev == file->st_dev &&
           own.st_ino == file->st_ino;
}

static bool refuse_output(sp_output *output, sp_error *error)
{
    const char *cause = errno ? strerror(errno) : "an earlier write failed";
    if (output->stream == stdout)
        sp_error_set(error, "cannot write to standard output: %s", cause);
    else
        sp_error_set(error, "%s: cannot write the file: %s", output->path, cause);
    sp_output_abandon(output);
    return false;
}

bool sp_output_open(sp_output *output, const char *path, sp_error *error)
{
    *output = (sp_output){.stream = stdout};
    if (!sp_format(output->path, sizeof output->path, "%s", path))
        return sp_fail(error, "%.200s: the path is too long", path);
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (strcmp(path, "-") == 0 || (exists && is_standard_output(&status)))
        return true;
    if (sp_inputs_include(path))
        return sp_fail(error, SP_INPUT_REFUSAL, path);
    output->stream = exists && !S_ISREG(status.st_mode)
                         ? fopen(path, "we")
                         : open_temporary(output, exists ? &status : NULL);
    return output->stream || refuse_output(output, error);
}

/* Takes the steps that can fail for lack of disk space: writing the bytes, and naming the file. */
static bool store(sp_output *output)
{
    char handle[HANDLE_SIZE];
    int file = fileno(output->stream);
    errno = 0;
    /* Errno has been lost, so one more byte is written to get it again. */
    if (ferror(output->stream))
        (void)fputc('\n', output->stream);
    if (fflush(output->stream) != 0 || ferror(output->stream))
        return false;
    if (output->temporary[0] && fsync(file) != 0)
        return false;
    if (output->is_unnamed && linkat(AT_FDCWD, handle_of(file, handle), AT_FDCWD, output->temporary,
                                     AT_SYMLINK_FOLLOW) != 0)
        return false;
    FILE *stream = output->stream;
    output->stream = NULL;
    return stream == stdout || fclose(stream) == 0;
}

bool sp_outputs_commit(sp_output *outputs, size_t count, sp_error *error)
{
    bool ok = true;
    for (sp_output *each = outputs; ok && each < outputs + count; each++)
        ok = store(each) || refuse_output(each, error);
    for (sp_output *each = outputs; each < outputs + count; each++) {
        if (!ok)
            sp_output_abandon(each);
        else if (each->temporary[0] && rename(each->temporary, each->path) != 0)
            ok = refuse_output(each, error);
    }
    return ok;
}

bool sp_output_commit(sp_output *output, sp_error *error)
{
    return sp_outputs_commit(output, 1, error);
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
    if (fwrite(text, 1, size, output.stream) != size)
        return refuse_output(&output, error);
    return sp_output_commit(&output, error);
}

char *sp_file_read_in(const char *directory, const char *name)
{
    char path[SP_PATH_SIZE];
    return sp_path_join(path, directory, name, NULL) ? sp_file_read(path, NULL, NULL) : NULL;
}

bool sp_file_write_in(const char *directory, const char *name, const char *text, sp_error *error)
{
    char path[SP_PATH_SIZE];
    return sp_path_join(path, directory, name, error) &&
           sp_file_write(path, text, strlen(text), error);
}
