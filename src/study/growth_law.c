#include "study/growth_law.h"

#include <math.h>

double xf_kink_angle(const double k[2])
{
    return k[1] == 0 ? 0 : 2 * atan2(-2 * k[1], k[0] + hypot(k[0], sqrt(8) * k[1]));
}

double xf_equivalent_k(const double k[2])
{
    const double t = xf_kink_angle(k), c = cos(t / 2);
    return c * (k[0] * c * c - 1.5 * k[1] * sin(t));
}

double xf_steady_turn(double kink, double last_kink, double last_turn)
{
    /* The secant rule: turning by last_turn took the kink from last_kink to kink. */
    return kink * last_turn < 0 ? kink * last_turn / (last_kink - kink) : kink;
}

double xf_mean_speed(double from, double to, double m)
{
    const double low = fmin(from, to), high = fmax(from, to), power = 1 - m / 2;
    if (low == high)
        return pow(low, m);
    if (low == 0)
        return fmax(power, 0) * pow(high, m);
    /* 1 / speed = the mean of q^(-m/2) from q = low^2 to high^2 = low^2 e^span. */
    const double span = 2 * log(high / low);
    return pow(low, m) * expm1(span) / (power == 0 ? span : expm1(power * span) / power);
}
