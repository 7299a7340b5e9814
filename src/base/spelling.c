#include "base/spelling.h"

#include <string.h>

enum { MAX_COMPARED = 48, MAX_SHOWN = 100 };

static int folded(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool xf_spelling_same(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, " _-");
        b += strspn(b, " _-");
        if (folded(*a) != folded(*b))
            return false;
        if (!*a)
            return true;
    }
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours; letter case is free. */
static int edit_distance(const char *a, const char *b)
{
    const int m = (int)strnlen(a, MAX_COMPARED);
    const int n = (int)strnlen(b, MAX_COMPARED);
    int d[MAX_COMPARED + 1][MAX_COMPARED + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = least(least(d[i - 1][j], d[i][j - 1]) + 1,
                            d[i - 1][j - 1] + (folded(a[i - 1]) != folded(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = least(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

void xf_spelling_offer(xf_suggestion *suggestion, const char *candidate)
{
    const char *typed = suggestion->typed;
    int distance = edit_distance(typed, candidate);
    /* A word cut short or drawn out, "tol" or "boundary_conditions", is near too. */
    const int shared = least((int)strnlen(typed, MAX_COMPARED), (int)strlen(candidate));
    if (shared >= 3 && strncmp(typed, candidate, (size_t)shared) == 0)
        distance = least(distance, 2);
    if (!suggestion->nearest || distance < suggestion->distance) {
        suggestion->nearest = candidate;
        suggestion->distance = distance;
    }
}

int xf_spelling_shown_bytes(const char *text)
{
    int bytes = (int)strnlen(text, MAX_SHOWN);
    while (bytes > 0 && ((unsigned char)text[bytes] & 0xC0) == 0x80)
        bytes--;
    return bytes;
}

size_t xf_spelling_space(const char *text)
{
    static const char *const wide[] = {"\u00A0", "\u2009", "\u200B", "\u202F", "\u3000", "\uFEFF"};
    if ((unsigned char)*text < 0x80)
        return *text == ' ' || (*text >= '\t' && *text <= '\r');
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (strncmp(text, wide[i], strlen(wide[i])) == 0)
            return strlen(wide[i]);
    return 0;
}

static const char *after_digits(const char *text)
{
    while (xf_is_digit(*text))
        text++;
    return text;
}

size_t xf_spelling_number(const char *text)
{
    if (!xf_is_digit(text[*text == '.']))
        return 0;
    const char *end = after_digits(text);
    if (*end == '.')
        end = after_digits(end + 1);
    if (*end == 'e' || *end == 'E') {
        const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
        if (xf_is_digit(*exponent))
            end = after_digits(exponent);
    }
    return (size_t)(end - text);
}
