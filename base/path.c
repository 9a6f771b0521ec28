#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/home.h"
#include "base/text.h"

bool sp_directory_make(const char *path, sp_error *error)
{
    char parent[SP_PATH_SIZE];
    if (!*path || !sp_format(parent, sizeof parent, "%s/", path))
        return sp_fail(error, "'%s': expected the path of a directory", path);
    if (sp_home_holds(path))
        return sp_fail(error,
                       "%s: an installed switchproof does not write to its own files; expected a "
                       "directory of yours, as with --golden DIR or --out DIR",
                       path);
    for (char *slash = strchr(parent + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(parent, 0777) != 0 && errno != EEXIST)
            return sp_fail(error, "%s: cannot make the directory: %s", parent, strerror(errno));
        *slash = '/';
    }
    return access(parent, F_OK) == 0 ||
           sp_fail(error, "%s: cannot make the directory: %s", path, strerror(errno));
}

static bool ends_with(const char *name, const char *ending)
{
    size_t length = strlen(name);
    return length > strlen(ending) && strcmp(name + length - strlen(ending), ending) == 0;
}

bool sp_directory_list(const char *path, const char *ending, sp_arena **arena, sp_texts *paths,
                       sp_error *error)
{
    struct dirent **entries;
    int count = scandir(path, &entries, NULL, alphasort);
    if (count < 0)
        return sp_fail(error, "%s: cannot read the directory: %s", path, strerror(errno));
    const char **items = sp_arena_take(arena, (size_t)count, sizeof *items);
    bool ok = items || sp_fail(error, "out of memory");
    *paths = (sp_texts){items, 0};
    for (int i = 0; i < count; i++) {
        char joined[SP_PATH_SIZE];
        if (ok && ends_with(entries[i]->d_name, ending)) {
            ok = sp_path_join(joined, path, entries[i]->d_name, error);
            items[paths->count] = sp_arena_text(arena, joined);
            ok = ok && (items[paths->count++] || sp_fail(error, "out of memory"));
        }
        free(entries[i]);
    }
    free(entries);
    return ok;
}

bool sp_path_join(char out[SP_PATH_SIZE], const char *directory, const char *name, sp_error *error)
{
    const char *joint = ends_with(directory, "/") ? "" : "/";
    return sp_format(out, SP_PATH_SIZE, "%s%s%s", directory, joint, name) ||
           sp_fail(error, "%s: the path is too long", name);
}

bool sp_path_beside(char out[SP_PATH_SIZE], const char *origin, const char *name, sp_error *error)
{
    const char *slash = strrchr(origin, '/');
    int kept = slash && name[0] != '/' ? (int)(slash - origin + 1) : 0;
    return sp_format(out, SP_PATH_SIZE, "%.*s%s", kept, origin, name) ||
           sp_fail(error, "%s: the path is too long", name);
}

bool sp_path_from(char out[SP_PATH_SIZE], const char *directory, const char *path)
{
    char from[SP_PATH_SIZE];
    char to[SP_PATH_SIZE];
    const char *slash = strrchr(path, '/');
    if (!sp_path_beside(out, path, ".", NULL) || !realpath(out, to) || !realpath(directory, from) ||
        !sp_append(from, sizeof from, "%s", from[1] ? "/" : "") ||
        !sp_append(to, sizeof to, "%s%s", to[1] ? "/" : "", slash ? slash + 1 : path))
        return false;
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
        shared = from[i] == '/' ? i + 1 : shared;
    out[0] = '\0';
    for (size_t up = sp_count_letter(from + shared, SP_PATH_SIZE, '/'); up; up--)
        sp_append(out, SP_PATH_SIZE, "../");
    return sp_append(out, SP_PATH_SIZE, "%s", to + shared);
}

bool sp_path_is_regular(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode);
}

bool sp_paths_are_same(const char *one, const char *other)
{
    struct stat first;
    struct stat second;
    return one && other && stat(one, &first) == 0 && stat(other, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

void sp_path_stem(char out[SP_PATH_SIZE], const char *path)
{
    const char *slash = strrchr(path, '/');
    sp_format(out, SP_PATH_SIZE, "%s", slash ? slash + 1 : path);
    char *dot = strrchr(out, '.');
    if (dot && dot != out)
        *dot = '\0';
}
