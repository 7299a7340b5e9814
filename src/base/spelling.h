/* Words as people type them: comparing them, quoting them, and finding the one that was meant. */
#ifndef XF_BASE_SPELLING_H
#define XF_BASE_SPELLING_H

#include <stdbool.h>
#include <stddef.h>

/* Unlike <ctype.h>, these do not depend on the locale. */
static inline bool xf_is_digit(char c)
{
    return c >= '0' && c <= '9';
}
static inline bool xf_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* Equal but for ASCII letter case, spaces, `_` and `-`. */
bool xf_spelling_same(const char *a, const char *b);

/* Start from {.typed = word} and offer every candidate. */
typedef struct {
    const char *typed;
    const char *nearest; /* null until one is offered */
    int distance;        /* in edits */
} xf_suggestion;

void xf_spelling_offer(xf_suggestion *suggestion, const char *candidate);

/* The arguments of "%.*s" that show the start of a UTF-8 text of any length in a message. */
#define XF_SHOWN(text) xf_spelling_shown_bytes(text), (text)
int xf_spelling_shown_bytes(const char *text);

/* The bytes of the space at `text`, which may be a no-break or zero-width one; 0 if none. */
size_t xf_spelling_space(const char *text);

/* The bytes of the unsigned decimal number at `text`, such as 5, .5, 5. or 5e-3; 0 if none. */
size_t xf_spelling_number(const char *text);

#endif
