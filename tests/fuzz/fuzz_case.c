/* libFuzzer entry point: any bytes are either a case whose runs can be built, or are refused with a
   message. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "case/document.h"

static void require(bool condition)
{
    if (!condition)
        abort();
}

static bool is_unit(xf_vec a)
{
    return fabs(xf_norm(a) - 1) < 1e-9;
}

static void check_crack(const xf_crack_entry *crack)
{
    require(*crack->name);
    require(crack->kind == XF_POLYLINE || is_unit(crack->normal));
    require(crack->kind != XF_POLYGON || crack->point_count >= 3);
    if (crack->kind == XF_ELLIPSE)
        require(is_unit(crack->axis) && fabs(xf_dot(crack->axis, crack->normal)) < 1e-9);
    for (int i = 1; i < crack->point_count; i++)
        require(xf_distance(crack->points[i - 1], crack->points[i]) > 0);
}

static void check_case(const xf_case *run)
{
    const xf_vec x = {{0.3, 1, 0}};
    for (int i = 0; i < run->material_count; i++)
        require(run->materials[i].young > 0 && run->materials[i].poisson < 0.5);
    for (int i = 0; i < run->crack_count; i++) {
        check_crack(&run->cracks[i]);
        xf_field_value(&run->cracks[i].pressure, x);
    }
    for (int i = 0; i < run->boundary_count; i++) {
        xf_field_holds(&run->boundary[i].where, x, 1e-10);
        for (int a = 0; a < 3; a++)
            xf_field_value(&run->boundary[i].value[a], x);
    }
    require(!run->exact.kind || (is_unit(run->exact.ahead) && is_unit(run->exact.normal)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const settings[] = {"n=2*a"};
    xf_document document;
    xf_error error = {0};
    const xf_status status = xf_document_parse(&document, (const char *)data, size, "f/case.json",
                                               settings, size % 8 == 0, NULL, &error);
    require(status == error.status);
    if (status == XF_OK) {
        xf_case run;
        require(xf_document_case(&document, document.run_count - 1, &run, &error) == XF_OK);
        check_case(&run);
        xf_case_free(&run);
    } else {
        require(status == XF_BAD_INPUT && strncmp(error.message, "f/case.json:", 12) == 0);
    }
    xf_document_free(&document);
    return 0;
}
