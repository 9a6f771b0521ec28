/* Reads the words in a port's name. */
#include "cosim/draft/draft.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool is_listed(const char *word, size_t length, const char *words)
{
    while (*words) {
        size_t size = strcspn(words, " ");
        bool is_prefix = size && words[size - 1] == '*';
        if (is_prefix ? length >= size - 1 && strncasecmp(word, words, size - 1) == 0
                      : length == size && strncasecmp(word, words, size) == 0)
            return true;
        words += size + (words[size] == ' ');
    }
    return false;
}

bool sp_name_has(const char *name, const char *words)
{
    const unsigned char *text = (const unsigned char *)name;
    while (*text) {
        size_t length = 1;
        if (isalpha(*text)) {
            while (isalpha(text[length]) && !(isupper(text[length]) && islower(text[length - 1])))
                length++;
            if (is_listed((const char *)text, length, words))
                return true;
        }
        text += length;
    }
    return false;
}

bool sp_name_is_active_low(const char *name)
{
    return sp_name_has(name, "n ni an b l rstn* resetn* arstn aresetn hresetn presetn srstn rstb "
                             "resetb nrst nreset clrn");
}
