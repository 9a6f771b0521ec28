#include "switchproof/hash.h"

#include <inttypes.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "base/file.h"
#include "base/inputs.h"
#include "base/text.h"

void sp_hash_add_bytes(sp_hash *hash, const void *bytes, size_t size)
{
    XXH128_hash_t chain[2] = {XXH3_128bits(hash->hex, sizeof hash->hex), XXH3_128bits(bytes, size)};
    XXH128_hash_t sum = XXH3_128bits(chain, sizeof chain);
    sp_format(hash->hex, sizeof hash->hex, "%016" PRIx64 "%016" PRIx64, sum.high64, sum.low64);
}

void sp_hash_add(sp_hash *hash, const char *text)
{
    sp_hash_add_bytes(hash, text, strlen(text));
}

void sp_hash_add_number(sp_hash *hash, uint64_t number)
{
    sp_hash_add_bytes(hash, &number, sizeof number);
}

bool sp_hash_add_file(sp_hash *hash, const char *path)
{
    sp_inputs_note(path);
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return false;
    char chunk[1 << 16];
    while (!feof(stream) && !ferror(stream))
        sp_hash_add_bytes(hash, chunk, fread(chunk, 1, sizeof chunk, stream));
    bool is_whole = !ferror(stream);
    (void)fclose(stream);
    return is_whole;
}

bool sp_hash_of_file(sp_hash *hash, const char *path)
{
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return false;
    XXH3_state_t state;
    XXH3_INITSTATE(&state);
    XXH3_128bits_reset(&state);
    char chunk[1 << 16];
    while (!feof(stream) && !ferror(stream))
        XXH3_128bits_update(&state, chunk, fread(chunk, 1, sizeof chunk, stream));
    XXH128_hash_t sum = XXH3_128bits_digest(&state);
    sp_format(hash->hex, sizeof hash->hex, "%016" PRIx64 "%016" PRIx64, sum.high64, sum.low64);
    bool is_whole = !ferror(stream);
    (void)fclose(stream);
    return is_whole;
}

/* The program itself has no name here, and the kernel's own library has no path. */
static int add_library(struct dl_phdr_info *library, size_t size, void *hash)
{
    (void)size;
    return strchr(library->dlpi_name, '/') && !sp_hash_add_file(hash, library->dlpi_name);
}

bool sp_hash_add_program(sp_hash *hash)
{
    return sp_hash_add_file(hash, "/proc/self/exe") && dl_iterate_phdr(add_library, hash) == 0;
}
