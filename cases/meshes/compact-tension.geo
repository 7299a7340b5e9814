// The compact-tension specimen of ASTM E399, in mm, without its notch: the case adds the crack.
// The load line is x = 0 and the crack's plane is y = 0.
// Mesh it with: gmsh -2 compact-tension.geo
W = 50;          // from the load line to the back face
r = 0.125 * W;   // pin holes
pin = 0.275 * W;
size = 0.08 * W;

Point(1) = {-0.25 * W, -0.6 * W, 0, size};
Point(2) = {W, -0.6 * W, 0, size};
Point(3) = {W, 0.6 * W, 0, size};
Point(4) = {-0.25 * W, 0.6 * W, 0, size};
For i In {0:3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
EndFor
Curve Loop(1) = {1:4};

// The holes are mirror images with equal edges, so that the pins' loads balance exactly.
For k In {1:2}
  side = 3 - 2 * k;
  n = 10 * k;
  Point(n) = {r, side * pin, 0};
  Point(n + 1) = {0, side * (pin + r), 0};
  Point(n + 2) = {-r, side * pin, 0};
  Point(n + 3) = {0, side * (pin - r), 0};
  Point(n + 4) = {0, side * pin, 0};
  For i In {0:3}
    Circle(n + i) = {n + i, n + 4, n + (i + 1) % 4};
  EndFor
  Transfinite Curve{n:n + 3} = 7;
  Curve Loop(n) = {n:n + 3};
EndFor
Plane Surface(1) = {1, 10, 20};
Mesh.ElementOrder = 2;

Physical Surface("specimen") = {1};
// The half of each hole on which its pin bears.
Physical Curve("upper pin") = {10, 11};
Physical Curve("lower pin") = {20, 21};
