#include "output/vtu.h"

#include <stdint.h>
#include <string.h>

enum {
    DISPLACEMENT,
    STRESS,
    VON_MISES,
    ENRICHMENT,
    MESH_CELL,
    POINTS,
    CONNECTIVITY,
    OFFSETS,
    TYPES,
    ARRAY_COUNT
};

/* In the file's order, each with the markup that goes before it. */
static const struct {
    const char *before, *type, *name;
    int components;
} layout[ARRAY_COUNT] = {
    [DISPLACEMENT] = {"<PointData Vectors=\"displacement\">\n", "Float64", "displacement", 3},
    [STRESS] = {"</PointData>\n<CellData Scalars=\"von_mises\">\n", "Float64", "stress", 6},
    [VON_MISES] = {"", "Float64", "von_mises", 1},
    [ENRICHMENT] = {"", "Int32", "enrichment", 1},
    [MESH_CELL] = {"", "Int32", "cell", 1},
    [POINTS] = {"</CellData>\n<Points>\n", "Float64", "points", 3},
    [CONNECTIVITY] = {"</Points>\n<Cells>\n", "Int64", "connectivity", 1},
    [OFFSETS] = {"", "Int64", "offsets", 1},
    [TYPES] = {"", "UInt8", "types", 1},
};

/* VTK_TRIANGLE, VTK_QUAD, VTK_TETRA, VTK_HEXAHEDRON */
static const uint8_t cell_types[XF_SHAPE_COUNT] = {
    [XF_TRI] = 5, [XF_QUAD] = 9, [XF_TET] = 10, [XF_HEX] = 12};

/* As VTK stores it: the number of bytes in a UInt64, then the bytes. */
typedef struct {
    unsigned char *bytes;
    size_t length;
} block;

struct xf_vtu {
    xf_pool *pool;
    block arrays[ARRAY_COUNT];
    int64_t *point_of_vertex; /* plus one; 0 until a patch names the vertex */
    int64_t point_count, corner_count, cell_count;
};

static xf_status append(xf_vtu *grid, int array, const void *item, size_t size, xf_error *error)
{
    block *data = &grid->arrays[array];
    XF_RESERVE(data->bytes, data->length + size, grid->pool, error);
    memcpy(data->bytes + data->length, item, size);
    data->length += size;
    const uint64_t header = data->length - sizeof header;
    memcpy(data->bytes, &header, sizeof header);
    return XF_OK;
}

xf_status xf_vtu_create(xf_vtu **grid, int vertex_count, xf_pool *pool, xf_error *error)
{
    XF_NEW(*grid, 1, pool, error);
    XF_NEW((*grid)->point_of_vertex, vertex_count, pool, error);
    (*grid)->pool = pool;
    const uint64_t header = 0;
    for (int array = 0; array < ARRAY_COUNT; array++)
        XF_TRY(append(*grid, array, &header, sizeof header, error));
    return XF_OK;
}

static xf_status add_corner(xf_vtu *grid, const xf_patch *patch, int corner, xf_error *error)
{
    const int vertex = patch->vertex[corner];
    int64_t point = vertex >= 0 ? grid->point_of_vertex[vertex] - 1 : -1;
    if (point < 0) {
        XF_TRY(append(grid, POINTS, &patch->x[corner], sizeof(xf_vec), error));
        XF_TRY(append(grid, DISPLACEMENT, &patch->displacement[corner], sizeof(xf_vec), error));
        point = grid->point_count++;
        if (vertex >= 0)
            grid->point_of_vertex[vertex] = point + 1;
    }
    grid->corner_count++;
    return append(grid, CONNECTIVITY, &point, sizeof point, error);
}

xf_status xf_vtu_add(void *grid, const xf_patch *patch, xf_error *error)
{
    xf_vtu *vtu = grid;
    const int32_t enrichment = patch->enrichment, cell = patch->cell;
    for (int corner = 0; corner < xf_shapes[patch->shape].corner_count; corner++)
        XF_TRY(add_corner(vtu, patch, corner, error));
    vtu->cell_count++;
    XF_TRY(append(vtu, OFFSETS, &vtu->corner_count, sizeof vtu->corner_count, error));
    XF_TRY(append(vtu, TYPES, &cell_types[patch->shape], 1, error));
    XF_TRY(append(vtu, STRESS, patch->stress, sizeof patch->stress, error));
    XF_TRY(append(vtu, VON_MISES, &patch->von_mises, sizeof patch->von_mises, error));
    XF_TRY(append(vtu, ENRICHMENT, &enrichment, sizeof enrichment, error));
    return append(vtu, MESH_CELL, &cell, sizeof cell, error);
}

/* Base64 (RFC 4648) keeps the file well-formed XML, which raw appended data would not. */
static void write_base64(const block *data, FILE *file)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char chunk[16384];
    size_t filled = 0;
    for (size_t i = 0; i < data->length; i += 3) {
        const unsigned char *in = data->bytes + i;
        const size_t left = data->length - i;
        const int bits = in[0] << 16 | (left > 1 ? in[1] << 8 : 0) | (left > 2 ? in[2] : 0);
        chunk[filled++] = digits[bits >> 18];
        chunk[filled++] = digits[bits >> 12 & 63];
        chunk[filled++] = left > 1 ? digits[bits >> 6 & 63] : '=';
        chunk[filled++] = left > 2 ? digits[bits & 63] : '=';
        if (filled == sizeof chunk || left <= 3) {
            fwrite(chunk, 1, filled, file);
            filled = 0;
        }
    }
}

void xf_vtu_write(const xf_vtu *grid, FILE *file)
{
    fprintf(file,
            "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" "
            "header_type=\"UInt64\">\n<UnstructuredGrid>\n"
            "<Piece NumberOfPoints=\"%lld\" NumberOfCells=\"%lld\">\n",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian",
            (long long)grid->point_count, (long long)grid->cell_count);
    for (int array = 0; array < ARRAY_COUNT; array++) {
        fprintf(file, "%s<DataArray type=\"%s\" Name=\"%s\" format=\"binary\"",
                layout[array].before, layout[array].type, layout[array].name);
        if (layout[array].components > 1)
            fprintf(file, " NumberOfComponents=\"%d\"", layout[array].components);
        fputs(">\n", file);
        write_base64(&grid->arrays[array], file);
        fputs("\n</DataArray>\n", file);
    }
    fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", file);
}

void xf_vtu_write_series(int run, int step_count, FILE *file)
{
    fputs("<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n", file);
    for (int step = 0; step < step_count; step++)
        fprintf(file, "<DataSet timestep=\"%d\" part=\"0\" file=\"" XF_VTU_STEP_NAME "\"/>\n", step,
                run, step);
    fputs("</Collection>\n</VTKFile>\n", file);
}
