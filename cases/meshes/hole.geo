// A 10 x 20 plate with a hole of radius 1 at its centre.
// Mesh it with: gmsh -2 hole.geo
far = 2.5;  // cell size at the outer edges

Point(1) = {-5, -10, 0, far};
Point(2) = {5, -10, 0, far};
Point(3) = {5, 10, 0, far};
Point(4) = {-5, 10, 0, far};
Point(5) = {0, 0, 0};
Point(6) = {1, 0, 0};
Point(7) = {0, 1, 0};
Point(8) = {-1, 0, 0};
Point(9) = {0, -1, 0};
For i In {0:3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
  Circle(5 + i) = {6 + i, 5, 6 + (i + 1) % 4};
EndFor
Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

// The solver refines cells but keeps their curves, so the hole must be round enough here:
// 64 quadratic edges stay within 2e-7 of the circle.
Transfinite Curve{5:8} = 17;
Mesh.ElementOrder = 2;

// Cells grow quickly away from the hole.
Field[1] = MathEval;
Field[1].F = "0.1 + 0.5 * Abs(Sqrt(x^2 + y^2) - 1)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Surface("plate") = {1};
Physical Curve("bottom") = {1};
Physical Curve("top") = {3};
Physical Curve("hole") = {5:8};
