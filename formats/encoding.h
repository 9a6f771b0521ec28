/* Text as people save it. Every reader of a user's text gets it from here. */
#ifndef SP_FORMATS_ENCODING_H
#define SP_FORMATS_ENCODING_H

#include "switchproof/error.h"

/* The file as UTF-8 with plain newlines, for the caller to free; NULL on failure. UTF-16 is told by
 * its byte-order mark. A `#` comment in some other encoding is blanked. */
char *sp_text_read(const char *path, sp_error *error);

#endif
