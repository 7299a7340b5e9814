#include "support/check.h"

#include <math.h>
#include <string.h>

void check_near(double actual, double expected, double bound, const char *what, const char *file,
                int line)
{
    if (!(fabs(actual - expected) <= bound)) {
        print_error("%s is %.17g, not within %g of %.17g\n", what, actual, bound, expected);
        _fail(file, line);
    }
}

void check_ok(xf_status status, const xf_error *error, const char *file, int line)
{
    if (status != XF_OK) {
        print_error("status %d: %s\n", (int)status, error->message);
        _fail(file, line);
    }
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (!text || !strstr(text, part)) {
        print_error("\"%s\" does not contain \"%s\"\n", text ? text : "(null)", part);
        _fail(file, line);
    }
}

double random_between(uint64_t *state, double low, double high)
{
    /* SplitMix64 */
    uint64_t z = (*state += 0x9e3779b97f4a7c15U);
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return low + (high - low) * ldexp((double)((z ^ (z >> 31)) >> 11), -53);
}
