/* Faces are put in buckets by their least vertex, and matched within each bucket. */
#include "mesh/faces.h"

#include <stdint.h>
#include <stdlib.h>

enum { LONG_BUCKET = 48 };

/* A face as seen from its least vertex. */
typedef struct {
    uint64_t beside; /* the vertices next to that one, the lesser first; an edge's sum */
    int opposite;    /* a quadrilateral's fourth vertex */
    int oriented;    /* 2 face + 1 if the greater of those two comes first */
} face_key;

static int least_corner(const int *vertices, int count)
{
    int least = 0;
    for (int i = 1; i < count; i++)
        least = vertices[i] < vertices[least] ? i : least;
    return least;
}

static face_key key_of(const xf_mesh *mesh, int face)
{
    int vertices[4];
    const int count = xf_mesh_face_vertices(mesh, face, vertices);
    if (count == 2)
        return (face_key){.beside = (uint64_t)vertices[0] + (uint64_t)vertices[1],
                          .oriented = 2 * face + (vertices[1] < vertices[0])};
    const int least = least_corner(vertices, count);
    const uint64_t next = (uint64_t)vertices[least + 1 < count ? least + 1 : 0];
    const uint64_t previous = (uint64_t)vertices[least ? least - 1 : count - 1];
    return (face_key){.beside = next < previous ? next << 32 | previous : previous << 32 | next,
                      .opposite = count == 4 ? vertices[least ^ 2] : 0,
                      .oriented = 2 * face + (previous < next)};
}

static int compare_keys(const void *left, const void *right)
{
    const face_key *a = left;
    const face_key *b = right;
    if (a->beside != b->beside)
        return a->beside < b->beside ? -1 : 1;
    return a->opposite - b->opposite;
}

static void sort_keys(face_key *keys, int count)
{
    if (count > LONG_BUCKET) {
        qsort(keys, (size_t)count, sizeof *keys, compare_keys);
        return;
    }
    for (int i = 1; i < count; i++) {
        const face_key key = keys[i];
        int place = i;
        for (; place > 0 && compare_keys(&key, &keys[place - 1]) < 0; place--)
            keys[place] = keys[place - 1];
        keys[place] = key;
    }
}

static xf_status refuse(const xf_mesh *mesh, int face, const char *fault, xf_error *error)
{
    xf_vec corners[4];
    const int count = xf_mesh_face_corners(mesh, face, corners);
    const xf_vec x = xf_mean(corners, count);
    const char *cure = "remove the duplicate or overlapping cells, or mesh the part again";
    if (mesh->dim == 2)
        return xf_fail(error, XF_BAD_INPUT, "%s the edge at (%.9g, %.9g); %s", fault, x.c[0],
                       x.c[1], cure);
    return xf_fail(error, XF_BAD_INPUT, "%s the face at (%.9g, %.9g, %.9g); %s", fault, x.c[0],
                   x.c[1], x.c[2], cure);
}

static xf_status match_bucket(xf_mesh *mesh, face_key *keys, int count, xf_error *error)
{
    sort_keys(keys, count);
    for (int i = 0; i < count; i++) {
        const face_key *key = &keys[i];
        if (i + 1 == count || compare_keys(key, key + 1) != 0) {
            mesh->boundary_count++;
            continue;
        }
        const int face = key[0].oriented / 2;
        const int other = key[1].oriented / 2;
        if (i + 2 < count && compare_keys(key, key + 2) == 0)
            return refuse(mesh, face, "more than two cells share", error);
        if (key[0].oriented % 2 == key[1].oriented % 2)
            return refuse(mesh, face, "two cells lie on the same side of", error);
        mesh->across[face] = other;
        mesh->across[other] = face;
        i++;
    }
    return XF_OK;
}

static int face_count(const xf_mesh *mesh, int cell)
{
    return xf_shapes[mesh->cells[cell].shape].face_count;
}

/* The bucket of vertex v becomes faces[start[v] .. start[v + 1]). Meanwhile `across` holds each
   face's least vertex; it ends as -1. */
static void fill_buckets(xf_mesh *mesh, int *start, int *faces)
{
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *vertex = mesh->cells[cell].vertex;
        const xf_shape_info *info = &xf_shapes[mesh->cells[cell].shape];
        int *across = mesh->across + xf_face_id(cell, 0);
        for (int f = 0; f < XF_MAX_FACES; f++)
            across[f] = -1;
        for (int f = 0, corners = info->face_corner_count; f < info->face_count; f++) {
            int least = vertex[info->faces[f][0]];
            for (int i = 1; i < corners; i++)
                least = vertex[info->faces[f][i]] < least ? vertex[info->faces[f][i]] : least;
            across[f] = least;
            start[least]++;
        }
    }
    for (int v = 0; v < mesh->vertex_count; v++)
        start[v + 1] += start[v];
    for (int face = xf_face_id(mesh->cell_count, 0) - 1; face >= 0; face--)
        if (mesh->across[face] >= 0) {
            faces[--start[mesh->across[face]]] = face;
            mesh->across[face] = -1;
        }
}

static xf_status list_boundary(xf_mesh *mesh, xf_error *error)
{
    XF_NEW(mesh->boundary, mesh->boundary_count, &mesh->pool, error);
    int count = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        for (int f = face_count(mesh, cell), face = xf_face_id(cell, 0); f > 0; f--, face++)
            if (mesh->across[face] < 0)
                mesh->boundary[count++] = face;
    return XF_OK;
}

xf_status xf_faces_match(xf_mesh *mesh, xf_pool *scratch, xf_error *error)
{
    int *start = NULL;
    int *faces = NULL;
    XF_NEW(mesh->across, xf_face_id(mesh->cell_count, 0), &mesh->pool, error);
    XF_NEW(start, mesh->vertex_count + 1, scratch, error);
    XF_NEW(faces, 2 * mesh->dim * mesh->cell_count, scratch, error);
    fill_buckets(mesh, start, faces);
    int longest = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        longest = start[v + 1] - start[v] > longest ? start[v + 1] - start[v] : longest;
    face_key *keys = NULL;
    XF_NEW(keys, longest, scratch, error);
    mesh->boundary_count = 0;
    for (int v = 0; v < mesh->vertex_count; v++) {
        const int count = start[v + 1] - start[v];
        for (int i = 0; i < count; i++)
            keys[i] = key_of(mesh, faces[start[v] + i]);
        XF_TRY(match_bucket(mesh, keys, count, error));
    }
    return list_boundary(mesh, error);
}
