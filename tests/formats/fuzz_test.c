/* A quick seeded run of the parsers on damaged samples. It bites hardest under the sanitizers. */
#include "base/file.h"
#include "model/engine/random.h"
#include "tests/formats/loading.h"
#include "tests/formats/parsers.h"

enum { ROUNDS = 60, LONGEST = 8192 };

/* clang-format off */
static const char *const pieces[] = {
    "\n", "\r", " ", "\t", ",", ";", ":", "=", "#", "\"", "'", "\\", "[", "]", "{", "}", "-", ".",
    "&a ", "*a", "<<: ", "---\n", "//", "/*", "\\ud83d", "null", "0", "1", "-1", "256", "65536",
    "4294967296", "18446744073709551615", "1e308", "1e-320", "nan", "\xFF\xFE", "\xE9", "\x1B["};
/* clang-format on */

/* Puts a piece, a part of the text or nothing in the place of a few bytes or a whole number. */
static void spoil(char text[LONGEST], uint64_t *stream)
{
    char rest[LONGEST];
    uint32_t size = (uint32_t)strlen(text);
    char *at = text + sp_random_below(stream, size + 1);
    char *number = sp_random_below(stream, 2) ? strpbrk(at, "0123456789") : NULL;
    size_t lost = number ? strspn(number, "0123456789") : strnlen(at, sp_random_below(stream, 8));
    const char *with = sp_random_below(stream, 4)
                           ? pieces[sp_random_below(stream, SP_LENGTH(pieces))]
                           : text + sp_random_below(stream, size + 1);
    at = number ? number : at;
    sp_format(rest, sizeof rest, "%.*s%s", (int)sp_random_below(stream, 60), with,
              sp_random_below(stream, 30) ? at + lost : "");
    *at = '\0';
    sp_append(text, LONGEST, "%s", rest);
}

Test(fuzz, a_damaged_sample_is_read_or_refused_with_a_message)
{
    sp_arena *arena = NULL;
    sp_texts samples;
    size_t survivors = 0;
    size_t count = 0;
    cr_assert(sp_directory_list(SAMPLE(""), "", &arena, &samples, NULL));
    for (size_t i = 0; i < samples.count; i++) {
        if (strrchr(samples.items[i], '/')[1] == '.')
            continue;
        const char *sound = contents(samples.items[i]);
        cr_expect(feed_parsers(scratch(""), sound, strlen(sound)), "%s", samples.items[i]);
        uint64_t stream = strlen(sound);
        for (int round = 0; round < ROUNDS; round++, count++) {
            char text[LONGEST];
            sp_format(text, sizeof text, "%s", sound);
            for (int blows = 1 + round % 3; blows; blows--)
                spoil(text, &stream);
            survivors += feed_parsers(scratch(""), text, strlen(text)) > 0;
        }
    }
    /* Both the checks and what lies behind them were reached. */
    cr_expect(survivors > count / 10 && survivors < count - count / 10, "%zu of %zu", survivors,
              count);
    sp_arena_free(&arena);
}

Test(fuzz, a_cycle_of_types_in_verilator_s_xml_is_refused)
{
    const char *text = replaced(contents(SAMPLE("ports.xml")), "id=\"3\" sub_dtype_id=\"1\"",
                                "id=\"3\" sub_dtype_id=\"3\"");
    cr_expect_eq(feed_parsers(scratch(""), text, strlen(text)), 0);
}
