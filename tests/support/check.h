/* cmocka, and the assertions that every test uses for doubles and statuses. */
#ifndef XF_TESTS_CHECK_H
#define XF_TESTS_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/status.h"

/* |actual - expected| <= bound, in double precision; NaN fails. */
#define assert_near(actual, expected, bound)                                                       \
    check_near(actual, expected, bound, #actual, __FILE__, __LINE__)
/* The call returned XF_OK; else shows the error's message. */
#define assert_ok(status, error) check_ok(status, error, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)

void check_near(double actual, double expected, double bound, const char *what, const char *file,
                int line);
void check_ok(xf_status status, const xf_error *error, const char *file, int line);
void check_contains(const char *text, const char *part, const char *file, int line);

/* The next number in [low, high) of a seeded sequence that is the same on every machine. */
double random_between(uint64_t *state, double low, double high);

#endif
