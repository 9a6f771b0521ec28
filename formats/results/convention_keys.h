#ifndef SP_FORMATS_RESULTS_CONVENTION_KEYS_H
#define SP_FORMATS_RESULTS_CONVENTION_KEYS_H

#include "formats/keys/keys.h"
#include "switchproof/conventions.h"

extern const sp_key sp_convention_keys[];

#define SP_CONVENTIONS_KEY(offset)                                                  \
    {                                                                               \
        "conventions", SP_KEY_RECORD, offset,                                       \
            "where another simulator of a mesh differs from ours: see subjects.md", \
            .members = sp_convention_keys                                           \
    }

#endif
