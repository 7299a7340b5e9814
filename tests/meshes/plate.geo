// A quarter ring, 1 <= r <= 2: quadrilaterals below the diagonal, clockwise triangles above it.
// The bottom edge and the lower half each belong to two groups, and group 7 has no name.
Point(1) = {0, 0, 0};
For i In {0:2}
  Point(2 + i) = {Cos(i * Pi / 4), Sin(i * Pi / 4), 0};
  Point(5 + i) = {2 * Cos(i * Pi / 4), 2 * Sin(i * Pi / 4), 0};
  Line(1 + i) = {2 + i, 5 + i};
EndFor
Circle(4) = {2, 1, 3};
Circle(5) = {3, 1, 4};
Circle(6) = {5, 1, 6};
Circle(7) = {6, 1, 7};
Curve Loop(1) = {5, 3, -7, -2};
Curve Loop(2) = {1, 6, -2, -4};
Plane Surface(2) = {1};
Plane Surface(1) = {2};
Transfinite Curve{:} = 4;
Transfinite Surface{:};
Recombine Surface{1};
Physical Surface("lower", 1) = {1};
Physical Surface("upper", 2) = {2};
Physical Surface("body", 3) = {1, 2};
Physical Curve("bore", 4) = {4, 5};
Physical Curve("bottom", 5) = {1};
Physical Curve("diagonal", 6) = {2};
Physical Curve(7) = {1, 3};
Physical Point("corner", 8) = {2};
Mesh.ElementOrder = 2;
