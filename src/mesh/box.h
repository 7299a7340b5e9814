/* Meshes of a box. Vertices are numbered along x first, then y, then z. */
#ifndef XF_MESH_BOX_H
#define XF_MESH_BOX_H

#include "mesh/mesh.h"

/* A grid whose planes along axis a are at lines[a][0..cells[a]], ascending. A grid cell is one
   quad or hexahedron, two triangles, or six tetrahedra about its diagonal. */
xf_status xf_mesh_grid(xf_mesh *mesh, xf_shape shape, const double *const lines[3],
                       const int cells[3], xf_error *error);
/* A grid of equal cells. */
xf_status xf_mesh_box(xf_mesh *mesh, xf_shape shape, xf_box box, const int cells[3],
                      xf_error *error);

#endif
