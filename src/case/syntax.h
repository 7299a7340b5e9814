/* JSON as people write it, rewritten as the strict JSON that cJSON takes. cJSON itself neither says
   why a text is wrong nor limits what it allocates, so both are done here. */
#ifndef XF_CASE_SYNTAX_H
#define XF_CASE_SYNTAX_H

#include "base/memory.h"

typedef struct {
    char *json; /* one object */
    /* A comma in a study's list that looks like a decimal one, as in [0,5, 1,5]; or null. */
    const char *doubtful_comma;
} xf_strict_text;

/* Drops comments and trailing commas, and mends numbers and backslashes. Messages start with
   "line:column: ". */
xf_status xf_syntax_tidy(const char *text, xf_pool *pool, xf_strict_text *out, xf_error *error);

#endif
