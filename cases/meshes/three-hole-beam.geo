// A 20 x 8 beam with three holes of radius 0.25, for three-point bending.
// Mesh it with: gmsh -2 three-hole-beam.geo
r = 0.25;

// The outline has points at the supports and under the load.
x[] = {0, 1, 19, 20, 20, 10, 0};
y[] = {0, 0, 0, 0, 8, 8, 8};
For i In {0:6}
  Point(1 + i) = {x[i], y[i], 0};
EndFor
For i In {0:6}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 7};
EndFor
Curve Loop(1) = {1:7};

For k In {1:3}
  centre = 0.75 + 2 * k;
  n = 10 * k;
  Point(n) = {6 + r, centre, 0};
  Point(n + 1) = {6, centre + r, 0};
  Point(n + 2) = {6 - r, centre, 0};
  Point(n + 3) = {6, centre - r, 0};
  Point(n + 4) = {6, centre, 0};
  For i In {0:3}
    Circle(n + i) = {n + i, n + 4, n + (i + 1) % 4};
  EndFor
  Transfinite Curve{n:n + 3} = 7;
  Curve Loop(n) = {n:n + 3};
EndFor
Plane Surface(1) = {1, 10, 20, 30};
Mesh.ElementOrder = 2;

// Cells grow away from the holes; the solver refines along the crack's path.
Field[1] = Distance;
Field[1].PointsList = {14, 24, 34};
Field[2] = MathEval;
Field[2].F = "0.07 + 0.5 * Abs(F1 - 0.25)";
Background Field = 2;
Mesh.MeshSizeMax = 1.5;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Surface("beam") = {1};
Physical Curve("holes") = {10:13, 20:23, 30:33};
