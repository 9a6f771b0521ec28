/* A file of requests for an arbiter. Each line is a cycle: one hexadecimal row for each input,
 * where bit j asks for output j. Blank lines, and all from a `:` or `#` on, are ignored. */
#ifndef SWITCHPROOF_REQUESTS_H
#define SWITCHPROOF_REQUESTS_H

#include <stddef.h>

#include "switchproof/arbiter.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const char *path;
    uint32_t ports;
    char *text;
    const char *next;
    size_t line;
} sp_request_file;

typedef enum { SP_REQUESTS_READ, SP_REQUESTS_END, SP_REQUESTS_BAD } sp_request_status;

/* "-" is standard input. */
bool sp_request_file_open(sp_request_file *file, const char *path, uint32_t ports, sp_error *error);
/* Fills in one row for each port. */
sp_request_status sp_request_file_read(sp_request_file *file, sp_ports *rows, sp_error *error);
void sp_request_file_rewind(sp_request_file *file);
void sp_request_file_close(sp_request_file *file);

#ifdef __cplusplus
}
#endif

#endif
