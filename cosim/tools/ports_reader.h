/* What the readers of Verilator's XML and JSON share. */
#ifndef SP_COSIM_TOOLS_PORTS_READER_H
#define SP_COSIM_TOOLS_PORTS_READER_H

#include "cosim/tools/ports.h"

/* The most types that are looked up for one port. Types that refer to each other thus cannot make
 * a reader loop. */
enum { SP_MOST_TYPES = 4096 };

/* Adds a port of one bit. It fails unless `direction` is "input" or "output", in any case. */
sp_pin *sp_pins_add(sp_pins *pins, const char *name, const char *symbol, const char *direction,
                    sp_error *error);

/* Adds a dimension inside those that the port has. False if there are too many. */
bool sp_pin_add_dimension(sp_pin *pin, sp_dimension dimension);

/* Sets the error for a port whose type cannot be described, and returns false. */
bool sp_pin_refuse_type(const sp_pin *pin, sp_error *error);

bool sp_pins_parse_xml(const char *xml, sp_pins *pins, sp_error *error);
bool sp_pins_parse_json(const char *json, sp_pins *pins, sp_error *error);

#endif
