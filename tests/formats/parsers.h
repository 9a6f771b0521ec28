/* Every parser of ours behind one call, for the seeded test and for libFuzzer. */
#ifndef SP_TESTS_PARSERS_H
#define SP_TESTS_PARSERS_H

#include <stddef.h>

/* Gives the bytes to each parser, through files in `folder`, and returns how many accepted them.
 * It aborts if a refusal has no message, or if a scenario that loaded cannot be written and read
 * back the same. */
size_t feed_parsers(const char *folder, const char *bytes, size_t size);

#endif
