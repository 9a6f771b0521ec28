#include "formats/keys/quantity.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define DIGITS "0123456789"

typedef enum { NO_UNIT, TIME, SIZE, RATE, FREQUENCY, RATIO, CYCLES } dimension;

static const char *const advice[] = {[NO_UNIT] = "this key takes no unit",
                                     [TIME] = "a time takes ps, ns, us, ms or s",
                                     [SIZE] = "a size takes B, KiB, MiB or GiB",
                                     [RATE] = "a rate takes Mbps, Gbps, Tbps or GB/s",
                                     [FREQUENCY] = "a frequency takes Hz, kHz, MHz or GHz",
                                     [RATIO] = "a share takes only %",
                                     [CYCLES] = "this key counts cycles, and takes only k or M"};

/* A unit is 10^tens x 2^twos of a second, a byte, a bit per second, a hertz, one, or a cycle. */
typedef struct {
    const char *endings;   /* of the keys that are in this unit */
    const char *spellings; /* in a value */
    dimension kind;
    int tens, twos;
    bool is_ambiguous; /* it is a power of 1000 to some people, and of 1024 to others */
} unit;

/* Letter case matters only where it tells bits from bytes. A file's _kb and _mb are binary. */
static const unit units[] = {
    {"ps", "ps psec picoseconds", TIME, .tens = -12},
    {"ns", "ns nsec nanoseconds", TIME, .tens = -9},
    {"us", "us \u00B5s \u03BCs usec microseconds", TIME, .tens = -6},
    {"ms", "ms msec milliseconds", TIME, .tens = -3},
    {"s seconds", "s sec secs second seconds", TIME, .tens = 0},
    {"bytes", "B byte bytes Byte Bytes", SIZE, .twos = 0},
    {"", "KiB kiB kib Ki", SIZE, .twos = 10},
    {"", "MiB mib Mi", SIZE, .twos = 20},
    {"", "GiB gib Gi", SIZE, .twos = 30},
    {"kb", "KB kB kb K k kilobytes kbytes KBytes", SIZE, .twos = 10, .is_ambiguous = true},
    {"mb", "MB mb M megabytes MBytes", SIZE, .twos = 20, .is_ambiguous = true},
    {"", "GB gb G gigabytes GBytes", SIZE, .twos = 30, .is_ambiguous = true},
    {"", "bps b/s bit/s", RATE, .tens = 0},
    {"kbps", "kbps Kbps kb/s Kb/s kbit/s", RATE, .tens = 3},
    {"mbps", "M Mb Mbps mbps Mb/s Mbit Mbit/s", RATE, .tens = 6},
    {"gbps", "G g Gb GbE Gbps gbps Gb/s Gbit Gbit/s", RATE, .tens = 9},
    {"tbps", "T Tb Tbps tbps Tb/s Tbit Tbit/s", RATE, .tens = 12},
    {"", "MB/s MBps", RATE, .tens = 6, .twos = 3},
    {"", "GB/s GBps", RATE, .tens = 9, .twos = 3},
    {"", "TB/s TBps", RATE, .tens = 12, .twos = 3},
    {"hz", "Hz", FREQUENCY, .tens = 0},
    {"khz", "kHz", FREQUENCY, .tens = 3},
    {"mhz", "MHz", FREQUENCY, .tens = 6},
    {"ghz", "GHz", FREQUENCY, .tens = 9},
    {"ratio share load probability", "", RATIO, .tens = 0},
    {"percent", "% percent", RATIO, .tens = -2},
    {"cycles", "cycle cycles", CYCLES, .tens = 0},
    {"", "k K", CYCLES, .tens = 3},
    {"", "M", CYCLES, .tens = 6}};

static bool has_word(const char *words, const char *word, bool any_case)
{
    size_t length = strlen(word);
    for (const char *at = words; length && *at; at += strspn(at, " ")) {
        size_t own = strcspn(at, " ");
        if (own == length && (any_case ? strncasecmp : strncmp)(at, word, length) == 0)
            return true;
        at += own;
    }
    return false;
}

static bool is_spelt(const unit *each, const char *word)
{
    return has_word(each->spellings, word, each->kind == TIME || each->kind == FREQUENCY);
}

bool sp_is_unit(const char *word)
{
    for (size_t i = 0; i < SP_LENGTH(units); i++)
        if (is_spelt(&units[i], word) && (strlen(word) > 1 || strchr("sB%", *word)))
            return true;
    return false;
}

static bool cut_ending(char *text, const char *ending)
{
    size_t length = strlen(text);
    bool ends = length >= strlen(ending) && strcmp(text + length - strlen(ending), ending) == 0;
    if (ends)
        text[length - strlen(ending)] = '\0';
    return ends;
}

/* A list's items are in the list's unit, and a bound is in the unit of what it bounds. A name such
 * as flits_per_ns is no time. */
static const unit *unit_of_key(const char *path, bool is_ratio)
{
    char name[SP_KEY_PATH_SIZE];
    sp_key_path(name, "", path);
    while (cut_ending(name, "]") && strrchr(name, '['))
        *strrchr(name, '[') = '\0';
    if (!cut_ending(name, ".at_most"))
        cut_ending(name, ".at_least");
    char *word = name + strlen(name);
    while (word > name && isalnum((unsigned char)word[-1]))
        word--;
    if (word - name >= 4 && sp_starts_with(word - 4, "per_"))
        return NULL;
    for (size_t i = 0; i < SP_LENGTH(units); i++)
        if (has_word(units[i].endings, word, false))
            return &units[i];
    return is_ratio ? unit_of_key("ratio", false) : NULL;
}

/* Copies the text without the underscores between its digits. */
static bool copy_joined(const char *text, char out[SP_QUANTITY_SIZE])
{
    if (strlen(text) >= SP_QUANTITY_SIZE)
        return false;
    for (const char *at = text; *at; at++)
        if (*at != '_' || at == text || !isxdigit((unsigned char)at[-1]) ||
            !isxdigit((unsigned char)at[1]))
            *out++ = *at;
    *out = '\0';
    return true;
}

/* Reads 0x1F, 0o17 or 0b101. */
static bool convert_base(const char *text, sp_converted *result)
{
    int base = text[0] != '0'   ? 0
               : text[1] == 'x' ? 16
               : text[1] == 'o' ? 8
               : text[1] == 'b' ? 2
                                : 0;
    if (!base || !text[2] || text[2 + strspn(text + 2, DIGITS "abcdefABCDEF")])
        return false;
    char *end;
    errno = 0;
    unsigned long long value = strtoull(text + 2, &end, base);
    return !*end && !errno && sp_format(result->plain, sizeof result->plain, "%llu", value);
}

/* The power of ten is moved in the text, so that 1.1 us is the very same double as 1100 ns. */
static void scale(const char *number, int tens, int twos, sp_converted *result)
{
    int length = (int)strcspn(number, "eE");
    long exponent = number[length] ? strtol(number + length + 1, NULL, 10) : 0;
    char shifted[2 * SP_QUANTITY_SIZE];
    double value;
    if (exponent < -9999 || exponent > 9999 ||
        !sp_format(shifted, sizeof shifted, "%.*se%ld", length, number, exponent + tens) ||
        !sp_parse_real(shifted, &value))
        return;
    sp_format(result->plain, sizeof result->plain, "%.17g", ldexp(value, twos));
    char *comma = strchr(result->plain, ','); /* from the locale of a program that links us */
    if (comma)
        *comma = '.';
}

static void convert_unit(const char *number, const char *word, const unit *own,
                         sp_converted *result)
{
    const unit *given = NULL;
    for (size_t i = 0; own && !given && i < SP_LENGTH(units); i++)
        if (units[i].kind == own->kind && is_spelt(&units[i], word))
            given = &units[i];
    if (!given)
        sp_format(result->problem, sizeof result->problem, "%s", advice[own ? own->kind : NO_UNIT]);
    else if (given->is_ambiguous && given != own)
        sp_format(result->problem, sizeof result->problem,
                  "%s may be a power of 1000 or of 1024; write %ciB, or the number of bytes", word,
                  toupper((unsigned char)*word));
    else
        scale(number, given->tens - own->tens, given->twos - own->twos, result);
}

sp_converted sp_number_in_unit(const char *text, const char *path, bool is_ratio)
{
    sp_converted result = {"", ""};
    char number[SP_QUANTITY_SIZE];
    text += strspn(text, " \t");
    if (!copy_joined(text + (*text == '+' && isdigit((unsigned char)text[1])), number) ||
        convert_base(number, &result))
        return result;
    char *end = number + strspn(number, "+-." DIGITS);
    if ((*end == 'e' || *end == 'E') && isdigit((unsigned char)end[1 + strspn(end + 1, "+-")]))
        end += 1 + strspn(end + 1, "+-" DIGITS);
    char word[SP_QUANTITY_SIZE];
    sp_format(word, sizeof word, "%s", end + strspn(end, " \t"));
    while (cut_ending(word, " ") || cut_ending(word, "\n"))
        continue;
    *end = '\0';
    double value;
    if (!sp_parse_real(number, &value))
        return result;
    if (!*word)
        memcpy(result.plain, number, strlen(number) + 1);
    else if (isalpha((unsigned char)*word) || sp_is_unit(word))
        convert_unit(number, word, unit_of_key(path, is_ratio), &result);
    return result;
}

bool sp_parse_quantity(const char *text, const char *path, double *value)
{
    return sp_parse_real(text, value) ||
           sp_parse_real(sp_number_in_unit(text, path, false).plain, value);
}
