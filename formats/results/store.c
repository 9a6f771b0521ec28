/* Each file holds a case's name and then its bytes. The bytes carry their own hash, so a file can
 * be written in place: one that a kill or a full disk cut short is ignored. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

#include "base/array.h"
#include "base/file.h"
#include "base/text.h"
#include "switchproof/cases.h"

#define ENDING ".case"

struct sp_store {
    char directory[SP_PATH_SIZE - SP_HASH_BYTES - sizeof ENDING];
    sp_hash build;
    bool knows_build;
    pthread_mutex_t lock; /* for the rest */
    sp_hash *kept;
    size_t kept_count;
    sp_store_tally tally;
};

static void remove_all(const char *directory)
{
    sp_arena *arena = NULL;
    sp_texts paths = {0};
    if (sp_directory_list(directory, ENDING, &arena, &paths, NULL))
        for (size_t i = 0; i < paths.count; i++)
            (void)unlink(paths.items[i]);
    sp_arena_free(&arena);
}

sp_store *sp_store_open(const char *directory, bool fresh, sp_error *error)
{
    sp_store *store = calloc(1, sizeof *store);
    if (!store || !sp_format(store->directory, sizeof store->directory, "%s", directory)) {
        sp_error_set(error, "%s: %s", directory, store ? "the path is too long" : "out of memory");
        free(store);
        return NULL;
    }
    pthread_mutex_init(&store->lock, NULL);
    store->knows_build = sp_hash_add_program(&store->build);
    if (!store->knows_build)
        sp_error_set(&store->tally.trouble, "the program cannot read its own file");
    if (fresh)
        remove_all(directory);
    return store;
}

static sp_hash name_of(const sp_store *store, const sp_hash *key)
{
    sp_hash name = store->build;
    sp_hash_add(&name, key->hex);
    return name;
}

static void path_of(const sp_store *store, const sp_hash *name, char path[SP_PATH_SIZE])
{
    sp_format(path, SP_PATH_SIZE, "%s/%s" ENDING, store->directory, name->hex);
}

bool sp_store_find(const sp_store *store, const sp_hash *key, sp_case_result *result)
{
    char path[SP_PATH_SIZE];
    sp_hash name = name_of(store, key);
    size_t size = 0;
    path_of(store, &name, path);
    char *bytes = store->knows_build ? sp_file_read(path, &size, NULL) : NULL;
    bool found = bytes && size > sizeof name && memcmp(bytes, name.hex, sizeof name.hex) == 0 &&
                 sp_case_unpack(bytes + sizeof name, size - sizeof name, result);
    free(bytes);
    result->is_reused = found;
    return found;
}

static bool save(const sp_store *store, const sp_hash *name, const sp_case_result *result,
                 sp_error *error)
{
    char path[SP_PATH_SIZE];
    size_t size = 0;
    if (!sp_directory_make(store->directory, error))
        return false;
    path_of(store, name, path);
    char *bytes = sp_case_pack(result, &size);
    int file = bytes ? open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666) : -1;
    struct iovec parts[] = {{(void *)name, sizeof *name}, {bytes, size}};
    errno = file >= 0 ? ENOSPC : errno; /* a short write does not set errno */
    bool ok = file >= 0 && writev(file, parts, 2) == (ssize_t)(sizeof *name + size);
    ok = file >= 0 && close(file) == 0 && ok;
    if (!ok) {
        sp_error_set(error, "%s: cannot write the file: %s", path, strerror(errno));
        (void)unlink(path);
    }
    free(bytes);
    return ok;
}

void sp_store_keep(sp_store *store, const sp_hash *key, const sp_case_result *result)
{
    if (!store->knows_build || result->verdicts.incomplete)
        return;
    sp_error error;
    sp_hash name = name_of(store, key);
    bool is_there = result->is_reused || save(store, &name, result, &error);
    pthread_mutex_lock(&store->lock);
    sp_hash *kept = is_there ? sp_array_grow(store->kept, store->kept_count, sizeof name) : NULL;
    if (kept) {
        store->kept = kept;
        kept[store->kept_count++] = name;
    }
    if (!is_there)
        store->tally.trouble = error;
    store->tally.reused += result->is_reused;
    store->tally.saved += is_there && !result->is_reused;
    pthread_mutex_unlock(&store->lock);
}

sp_store_tally sp_store_count(const sp_store *store)
{
    return store->tally;
}

/* Other work may have been interrupted in the same directory, so its cases stay. */
void sp_store_close(sp_store *store, bool is_done)
{
    if (!store)
        return;
    for (size_t i = 0; is_done && i < store->kept_count; i++) {
        char path[SP_PATH_SIZE];
        path_of(store, &store->kept[i], path);
        (void)unlink(path);
    }
    (void)rmdir(store->directory);
    pthread_mutex_destroy(&store->lock);
    free(store->kept);
    free(store);
}
