/* A file's bytes as UTF-8 text. */
#ifndef XF_CASE_ENCODING_H
#define XF_CASE_ENCODING_H

#include "base/memory.h"

/* Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and else Windows-1252, which
   sets `guessed`. The text has no mark, and no NUL but its last byte. */
xf_status xf_encoding_decode(const char *bytes, size_t size, xf_pool *pool, const char **text,
                             bool *guessed, xf_error *error);

/* Puts "line:column: " of the character at `at` before the error's message. */
void xf_encoding_locate(const char *text, const char *at, xf_error *error);

#endif
