/* The C side of rtl/dpi/switchproof_pkg.sv, where these functions are declared and described. A
 * chandle is a pointer, and a bit vector is 32-bit words from the lowest, so svdpi.h is not needed.
 * A null handle or a port that does not exist is ignored. */
#include "base/text.h"
#include "switchproof/arbiter.h"

#include <stdlib.h>

#define EXPORTED __attribute__((visibility("default")))

typedef struct {
    sp_arbiter arbiter;
    sp_ports rows[SP_MAX_PORTS];
    int output_of[SP_MAX_PORTS];
} handle;

static bool has_port(const handle *self, int port)
{
    return self && port >= 0 && (uint32_t)port < self->arbiter.config.ports;
}

EXPORTED void sp_dpi_reset(handle *self)
{
    if (!self)
        return;
    sp_arbiter_reset(&self->arbiter);
    for (int in = 0; in < SP_MAX_PORTS; in++)
        self->output_of[in] = -1;
}

EXPORTED handle *sp_dpi_create(int ports, int iterations, const char *algorithm,
                               const char *pointer_update)
{
    sp_arbiter_config config = {
        (uint32_t)ports, (uint32_t)iterations,
        (sp_algorithm)sp_name_index(sp_algorithm_names, algorithm),
        (sp_pointer_update)sp_name_index(sp_pointer_update_names, pointer_update), 1};
    handle *self = calloc(1, sizeof *self);
    if (self && !sp_arbiter_init(&self->arbiter, &config, NULL)) {
        free(self);
        return NULL;
    }
    if (self)
        sp_arbiter_use_plain_code(&self->arbiter);
    sp_dpi_reset(self);
    return self;
}

EXPORTED void sp_dpi_destroy(handle *self)
{
    free(self);
}

EXPORTED void sp_dpi_request(handle *self, int in, const uint32_t *outputs)
{
    for (size_t w = 0; has_port(self, in) && w < SP_PORT_WORDS; w++)
        self->rows[in].word[w] = (uint64_t)outputs[2 * w + 1] << 32 | outputs[2 * w];
}

EXPORTED void sp_dpi_match(handle *self)
{
    if (self)
        sp_arbiter_match_rows(&self->arbiter, self->rows, self->output_of);
}

EXPORTED int sp_dpi_output_of(const handle *self, int in)
{
    return has_port(self, in) ? self->output_of[in] : -1;
}
