/* Content hashes, by which built designs and finished cases are found again. */
#ifndef SWITCHPROOF_HASH_H
#define SWITCHPROOF_HASH_H

#include "switchproof/dut.h"
#include "switchproof/scenario.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SP_HASH_BYTES = 33 };

/* A 128-bit hash in hexadecimal, to which parts are added one at a time. Start from zeros. */
typedef struct sp_hash {
    char hex[SP_HASH_BYTES];
} sp_hash;

void sp_hash_add_bytes(sp_hash *hash, const void *bytes, size_t size);
void sp_hash_add(sp_hash *hash, const char *text);
void sp_hash_add_number(sp_hash *hash, uint64_t number);

/* The rest return false if something could not be read; the hash must not be used then. */
bool sp_hash_add_file(sp_hash *hash, const char *path);

/* Sets the hash to the plain XXH128 of a file, which `xxhsum -H2` prints too. */
bool sp_hash_of_file(sp_hash *hash, const char *path);

/* The running program, and each library that it has loaded. */
bool sp_hash_add_program(sp_hash *hash);

/* Every key as it was resolved, with the tables and traces that were read for it. */
bool sp_hash_add_scenario(sp_hash *hash, const sp_scenario *scenario);

/* Every key, but not the sources that they name. */
bool sp_hash_add_dut(sp_hash *hash, const sp_dut *dut);

#ifdef __cplusplus
}
#endif

#endif
