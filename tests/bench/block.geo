// The through-crack block, in unstructured tetrahedra.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 2, 6, 1};
Mesh.MeshSizeMin = 0.068;
Mesh.MeshSizeMax = 0.068;
