#include "base/inputs.h"

#include <stdatomic.h>
#include <stddef.h>
#include <sys/stat.h>

enum { MOST_WATCHED = 32 };

static struct {
    dev_t device;
    ino_t inode;
    struct timespec written; /* the inode of a removed file may be given to another */
    atomic_bool is_read;
} watched[MOST_WATCHED];
static size_t watched_count;

static atomic_bool *flag_of(const char *path)
{
    struct stat file;
    if (!watched_count || stat(path, &file) != 0)
        return NULL;
    for (size_t i = 0; i < watched_count; i++)
        if (watched[i].device == file.st_dev && watched[i].inode == file.st_ino &&
            watched[i].written.tv_sec == file.st_mtim.tv_sec &&
            watched[i].written.tv_nsec == file.st_mtim.tv_nsec)
            return &watched[i].is_read;
    return NULL;
}

void sp_inputs_watch(const char *path)
{
    struct stat file;
    if (watched_count == MOST_WATCHED || stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return;
    watched[watched_count].device = file.st_dev;
    watched[watched_count].inode = file.st_ino;
    watched[watched_count++].written = file.st_mtim;
}

void sp_inputs_note(const char *path)
{
    atomic_bool *is_read = flag_of(path);
    if (is_read)
        atomic_store(is_read, true);
}

bool sp_inputs_include(const char *path)
{
    atomic_bool *is_read = flag_of(path);
    return is_read && atomic_load(is_read);
}
