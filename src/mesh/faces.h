/* Which faces of a mesh coincide; a step of xf_mesh_finish. */
#ifndef XF_MESH_FACES_H
#define XF_MESH_FACES_H

#include "mesh/mesh.h"

/* Sets `across` and `boundary`. Refuses cells that overlap at a face. */
xf_status xf_faces_match(xf_mesh *mesh, xf_pool *scratch, xf_error *error);

#endif
