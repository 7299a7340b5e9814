#include "elastic/exact.h"

#include <complex.h>

#include "enrich/element.h"

void xf_williams_modes(const xf_material *material, const xf_frame *frame, xf_sheet sheet,
                       xf_displacement modes[3])
{
    /* 2 mu sqrt(2 pi) u, by mode and component, as sums of the branch functions. */
    const double kappa = xf_kolosov(material);
    const double factors[3][3][XF_BRANCHES] = {
        {{0, kappa - 1, 1, 0}, {kappa + 1, 0, 0, -1}, {0}},
        {{kappa + 1, 0, 0, 1}, {0, 1 - kappa, 1, 0}, {0}},
        {{0}, {0}, {4, 0, 0, 0}},
    };
    const double scale = 1 / (2 * material->mu * sqrt(2 * XF_PI));
    double values[XF_MOST_BRANCHES], slopes[XF_MOST_BRANCHES][2];
    xf_branch_functions(frame, sheet, values, slopes);
    for (int mode = 0; mode < 3; mode++)
        for (int i = 0; i < 3; i++) {
            xf_vec sum = {{0}};
            for (int m = 0; m < XF_BRANCHES; m++)
                sum = xf_step(sum, scale * factors[mode][i][m],
                              xf_vec_of(slopes[m][0], slopes[m][1], values[m]));
            modes[mode].value.c[i] = sum.c[2];
            modes[mode].gradient.row[i] = xf_vec_of(sum.c[0], sum.c[1], 0);
        }
}

static xf_sheet principal_root(double re, double im)
{
    return xf_root_near(re, im, (xf_sheet){1, 0});
}

static xf_displacement williams(const xf_exact_entry *exact, const xf_material *material, xf_vec x,
                                xf_vec inside)
{
    xf_displacement modes[3], sum = {0};
    xf_williams_modes(material, &(xf_frame){.along_e1 = x.c[0], .along_e2 = x.c[1]},
                      principal_root(inside.c[0], inside.c[1]), modes);
    for (int mode = 0; mode < 3; mode++) {
        sum.value = xf_step(sum.value, exact->k[mode], modes[mode].value);
        for (int i = 0; i < 3; i++)
            sum.gradient.row[i] =
                xf_step(sum.gradient.row[i], exact->k[mode], modes[mode].gradient.row[i]);
    }
    return sum;
}

/* With Z = s z / sqrt(z^2 - a^2), and a uniform -s along the crack to make the load uniaxial:
   2 mu u = (kappa - 1) / 2 Re int Z - y Im Z - s (kappa + 1) x / 4,
   2 mu v = (kappa + 1) / 2 Im int Z - y Re Z + s (3 - kappa) y / 4. */
static xf_displacement westergaard(const xf_exact_entry *exact, const xf_material *material,
                                   xf_vec x, xf_vec inside)
{
    const double a = exact->half_length, y = x.c[1], kappa = xf_kolosov(material);
    double complex root = 1;
    for (int tip = -1; tip <= 1; tip += 2) {
        const xf_sheet factor =
            xf_root_near(x.c[0] - tip * a, y, principal_root(inside.c[0] - tip * a, inside.c[1]));
        root *= factor.re + I * factor.im;
    }
    const double complex inverse = cabs(root) > 0 ? 1 / root : 0;
    const double complex z = (x.c[0] + I * y) * inverse,
                         slope = -a * a * inverse * inverse * inverse;
    const double along = (kappa - 1) / 2, across = (kappa + 1) / 2, spread = (3 - kappa) / 4;
    const double scale = exact->stress / (2 * material->mu);
    xf_displacement field = {0};
    field.value =
        xf_scale(scale, xf_vec_of(along * creal(root) - y * cimag(z) - across / 2 * x.c[0],
                                  across * cimag(root) - y * creal(z) + spread * y, 0));
    field.gradient.row[0] =
        xf_scale(scale, xf_vec_of(along * creal(z) - y * cimag(slope) - across / 2,
                                  -across * cimag(z) - y * creal(slope), 0));
    field.gradient.row[1] =
        xf_scale(scale, xf_vec_of(across * cimag(z) - y * creal(slope),
                                  along * creal(z) + y * cimag(slope) + spread, 0));
    return field;
}

xf_displacement xf_exact_field(const xf_exact_entry *exact, const xf_material *material, xf_vec x,
                               xf_vec inside)
{
    const xf_mat axes = {{exact->ahead, exact->normal, xf_cross(exact->ahead, exact->normal)}};
    const xf_displacement local = (exact->kind == XF_WILLIAMS ? williams : westergaard)(
        exact, material, xf_apply(&axes, xf_sub(x, exact->origin)),
        xf_apply(&axes, xf_sub(inside, exact->origin)));
    xf_displacement field = {.value = xf_combine(&axes, local.value)};
    for (int i = 0; i < 3; i++)
        xf_add_outer(&field.gradient, axes.row[i], xf_combine(&axes, local.gradient.row[i]));
    return field;
}
