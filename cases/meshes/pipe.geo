// A thick pipe along z, in mm: inner radius 10, wall 2.5, length 40.
// Mesh it with: gmsh -3 pipe.geo
inner = 10;
outer = 12.5;
length = 40;

// Twenty quadratic edges round the pipe stay within 2e-5 radii of the circle. The quarters are
// turned by 45 degrees, so that none ends where the case puts its crack, at (10, 0, 0).
Point(1) = {0, 0, -length / 2};
For i In {0:3}
  angle = Pi / 4 + i * Pi / 2;
  Point(10 + i) = {inner * Cos(angle), inner * Sin(angle), -length / 2};
  Point(20 + i) = {outer * Cos(angle), outer * Sin(angle), -length / 2};
  Line(30 + i) = {10 + i, 20 + i};
EndFor
For i In {0:3}
  next = (i + 1) % 4;
  Circle(10 + i) = {10 + i, 1, 10 + next};
  Circle(20 + i) = {20 + i, 1, 20 + next};
  Curve Loop(1 + i) = {30 + i, 20 + i, -(30 + next), -(10 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Curve{10:13, 20:23} = 6;
Transfinite Curve{30:33} = 2;
Transfinite Surface{1:4};

// One cell through the wall, in layers that are thinnest at mid-length; the solver refines.
For i In {1:4}
  made[] = Extrude {0, 0, length} {
    Surface{i};
    Layers{{1, 1, 1, 1, 1, 1, 1}, {0.18, 0.335, 0.455, 0.545, 0.665, 0.82, 1}};
  };
  wall[] += made[1];
  bore[] += made[5];
EndFor
Mesh.ElementOrder = 2;

Physical Volume("pipe") = {wall[]};
Physical Surface("bore") = {bore[]};
