/* Whole numbers as a DUT file spells them: 15, 0x0F, 0b1111, true, 8'h0F, 'd15, '1 or ones. */
#ifndef SP_COSIM_TOOLS_LITERAL_H
#define SP_COSIM_TOOLS_LITERAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SP_LITERAL_WORDS = 128 };

typedef struct {
    bool is_all_ones; /* at any width */
    bool is_verilog;  /* it was written with a quote, so a compiler reads it as it is */
    uint32_t bits;    /* up to its highest 1 */
    uint32_t words[SP_LITERAL_WORDS]; /* least significant first */
} sp_literal;

/* False for anything else: a negative number, x or z digits, a value that exceeds its own size, or
 * an expression. */
bool sp_literal_parse(const char *text, sp_literal *literal);

/* Writes the number as a hexadecimal Verilog literal of this width, which must hold it. */
bool sp_literal_write(const sp_literal *literal, uint32_t width, char *text, size_t size);

#endif
