#include "cosim/tools/literal.h"

#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool add_digit(sp_literal *literal, uint32_t base, uint32_t digit)
{
    uint64_t carry = digit;
    for (size_t i = 0; i < SP_LITERAL_WORDS; i++) {
        carry += (uint64_t)literal->words[i] * base;
        literal->words[i] = (uint32_t)carry;
        carry >>= 32;
        if (literal->words[i])
            literal->bits = (uint32_t)(32 * i + 32) - (uint32_t)__builtin_clz(literal->words[i]);
    }
    return carry == 0;
}

static bool read_digits(const char *text, uint32_t base, sp_literal *literal)
{
    static const char DIGITS[] = "0123456789abcdef";
    bool ok = isxdigit((unsigned char)*text);
    for (; ok && *text; text++) {
        const char *digit = memchr(DIGITS, tolower((unsigned char)*text), base);
        ok = *text == '_' || (digit && add_digit(literal, base, (uint32_t)(digit - DIGITS)));
    }
    return ok;
}

static uint32_t base_of(char letter)
{
    switch (tolower((unsigned char)letter)) {
    case 'b':
        return 2;
    case 'o':
        return 8;
    case 'd':
        return 10;
    case 'h':
        return 16;
    default:
        return 0;
    }
}

bool sp_literal_parse(const char *text, sp_literal *literal)
{
    const char *quote = text + strspn(text, "0123456789");
    *literal = (sp_literal){.is_verilog = *quote == '\''};
    literal->is_all_ones = strcmp(text, "ones") == 0 || strcmp(text, "'1") == 0;
    if (literal->is_all_ones || strcmp(text, "'0") == 0 || strcasecmp(text, "false") == 0)
        return true;
    if (strcasecmp(text, "true") == 0)
        return add_digit(literal, 2, 1);
    if (sp_starts_with(text, "0x") || sp_starts_with(text, "0b"))
        return read_digits(text + 2, text[1] == 'x' ? 16 : 2, literal);
    if (!literal->is_verilog)
        return read_digits(text + (*text == '+'), 10, literal);

    const char *letter = quote + 1 + (tolower((unsigned char)quote[1]) == 's');
    return base_of(*letter) &&
           read_digits(letter + 1 + strspn(letter + 1, " "), base_of(*letter), literal) &&
           (quote == text || literal->bits <= strtoul(text, NULL, 10));
}

bool sp_literal_write(const sp_literal *literal, uint32_t width, char *text, size_t size)
{
    if (literal->is_all_ones)
        return sp_format(text, size, "{%u{1'b1}}", width);
    uint32_t word = literal->bits ? (literal->bits - 1) / 32 : 0;
    bool ok = sp_format(text, size, "%u'h%x", width, literal->words[word]);
    while (ok && word-- > 0)
        ok = sp_append(text, size, "%08x", literal->words[word]);
    return ok;
}
