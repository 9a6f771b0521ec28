#include "base/temp_files.h"

#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { OPEN_DIRECTORIES = 16 };

void sp_temp_file_note(const char *path)
{
    const char *name = getenv(SP_TEMP_FILES_LIST);
    int list = name ? open(name, O_WRONLY | O_APPEND | O_CLOEXEC) : -1;
    if (list < 0)
        return;
    (void)!write(list, path, strlen(path) + 1);
    close(list);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void sp_remove_tree(const char *path)
{
    nftw(path, remove_entry, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS);
}
