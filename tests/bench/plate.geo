// The edge-tension plate, in unstructured triangles.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 2};
Mesh.MeshSizeMin = 0.0034;
Mesh.MeshSizeMax = 0.0034;
