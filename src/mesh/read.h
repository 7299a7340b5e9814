/* Meshes from Gmsh and Abaqus files. */
#ifndef XF_MESH_READ_H
#define XF_MESH_READ_H

#include "mesh/mesh.h"

/* Reads a finished mesh of `dim` dimensions. Messages start with the path. */
xf_status xf_mesh_read(xf_mesh *mesh, const char *path, int dim, const xf_listener *listener,
                       xf_error *error);

#endif
