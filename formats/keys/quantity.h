/* Numbers as people write them: in YAML's other notations, and with a unit. A key's own unit is the
 * last word of its name, as in start_ns or port_bandwidth_gbps. */
#ifndef SP_FORMATS_KEYS_QUANTITY_H
#define SP_FORMATS_KEYS_QUANTITY_H

#include "formats/keys/keys.h"

enum { SP_QUANTITY_SIZE = 128 };

typedef struct {
    char plain[SP_QUANTITY_SIZE];   /* the number in decimal, in the key's unit; or "" */
    char problem[SP_QUANTITY_SIZE]; /* why its unit was refused; or "" */
} sp_converted;

/* Converts text such as 10_000, 0x40, 400G or 1.5 us for the key at `path`. `is_ratio` says that
 * the key is a share of one, whatever its name, and so takes a percentage. */
sp_converted sp_number_in_unit(const char *text, const char *path, bool is_ratio);

/* As sp_parse_real, for code that reads the key at `path` without a table. */
bool sp_parse_quantity(const char *text, const char *path, double *value);

/* Whether the word is a unit of any kind. A bare prefix, such as the G of 400G, is not. */
bool sp_is_unit(const char *word);

#endif
