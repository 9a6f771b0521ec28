/* The request files of `switchproof match`. */
#include "switchproof/requests.h"

#include <stdlib.h>
#include <string.h>

#include "formats/text/encoding.h"

#define GAPS " \t,;"

bool sp_request_file_open(sp_request_file *file, const char *path, uint32_t ports, sp_error *error)
{
    *file = (sp_request_file){.path = path, .ports = ports};
    file->text = sp_text_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, error);
    sp_request_file_rewind(file);
    return file->text;
}

void sp_request_file_rewind(sp_request_file *file)
{
    file->next = file->text;
    file->line = 0;
}

void sp_request_file_close(sp_request_file *file)
{
    free(file->text);
}

static bool parse_row(const char *text, size_t length, uint32_t ports, sp_ports *row)
{
    static const char digits[] = "0123456789abcdef";
    size_t skipped = length > 2 && text[0] == '0' && (text[1] | 0x20) == 'x' ? 2 : 0;
    *row = (sp_ports){{0}};
    for (size_t place = 0; place < length - skipped; place++) {
        char letter = text[length - 1 - place];
        const char *digit = strchr(digits, letter >= 'A' && letter <= 'F' ? letter | 0x20 : letter);
        if (!digit)
            return false;
        uint64_t bits = (uint64_t)(digit - digits);
        if (!bits)
            continue;
        if (4 * place + 63 - (size_t)__builtin_clzll(bits) >= ports)
            return false;
        row->word[place / 16] |= bits << (4 * (place % 16));
    }
    return true;
}

sp_request_status sp_request_file_read(sp_request_file *file, sp_ports *rows, sp_error *error)
{
    uint32_t count = 0;
    while (!count && *file->next) {
        const char *at = file->next;
        size_t line_length = strcspn(at, "\n");
        file->next += line_length + (at[line_length] == '\n');
        file->line++;
        for (size_t length; at += strspn(at, GAPS), (length = strcspn(at, GAPS ":#\n"));
             at += length) {
            if (count < file->ports && !parse_row(at, length, file->ports, &rows[count])) {
                sp_error_set(error,
                             "%s:%zu: row %u: expected a hexadecimal number of at most %u bits, "
                             "got '%.*s'%s",
                             file->path, file->line, count, file->ports,
                             length < 80 ? (int)length : 80, at, sp_text_hint(at));
                return SP_REQUESTS_BAD;
            }
            count++;
        }
    }
    if (count == 0 || count == file->ports)
        return count ? SP_REQUESTS_READ : SP_REQUESTS_END;
    sp_error_set(error, "%s:%zu: expected %u rows, one for each input, got %u", file->path,
                 file->line, file->ports, count);
    return SP_REQUESTS_BAD;
}
