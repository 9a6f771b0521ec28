#include "cosim/design/toolchain.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { OPEN_DIRECTORIES = 16 };

void sp_hash_add(sp_hash *hash, const char *text)
{
    XXH128_hash_t chain[2] = {XXH3_128bits(hash->hex, sizeof hash->hex),
                              XXH3_128bits(text, strlen(text))};
    XXH128_hash_t sum = XXH3_128bits(chain, sizeof chain);
    SP_PRINT(hash->hex, "%016" PRIx64 "%016" PRIx64, sum.high64, sum.low64);
}

void sp_hash_add_words(sp_hash *hash, const sp_words *words)
{
    for (size_t i = 0; i < words->count; i++)
        sp_hash_add(hash, sp_word(words, i));
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

void sp_remove_tree(const char *directory)
{
    nftw(directory, remove_entry, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS);
}

bool sp_scratch_make(const sp_toolchain *tools, char directory[SP_PATH_BYTES], sp_error *error)
{
    sp_format(directory, SP_PATH_BYTES, "%s/scratch-XXXXXX", tools->cache);
    return mkdtemp(directory) || sp_fail(error, "cannot make %s: %s", directory, strerror(errno));
}

static bool is_whole(const char *directory)
{
    char marker[SP_PATH_BYTES];
    return SP_PRINT(marker, "%s/whole", directory) && access(marker, F_OK) == 0;
}

static bool make_entry(const char *directory, sp_cache_fill *fill, void *context, sp_error *error)
{
    sp_remove_tree(directory);
    if (mkdir(directory, 0777) != 0)
        return sp_fail(error, "cannot make %s: %s", directory, strerror(errno));
    if (fill(directory, context, error) && sp_spill(directory, "whole", "", error))
        return true;
    sp_remove_tree(directory);
    return false;
}

bool sp_cache_entry(const sp_toolchain *tools, const char *kind, const sp_hash *key,
                    sp_cache_fill *fill, void *context, char directory[SP_PATH_BYTES],
                    sp_error *error)
{
    sp_format(directory, SP_PATH_BYTES, "%s/%s-%s", tools->cache, kind, key->hex);
    if (is_whole(directory))
        return true;

    char path[SP_PATH_BYTES];
    SP_PRINT(path, "%s.lock", directory);
    int lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    bool ok = lock >= 0 && flock(lock, LOCK_EX) == 0;
    if (!ok)
        sp_fail(error, "cannot lock %s: %s", path, strerror(errno));
    ok = ok && (is_whole(directory) || make_entry(directory, fill, context, error));
    if (lock >= 0)
        close(lock);
    return ok;
}
