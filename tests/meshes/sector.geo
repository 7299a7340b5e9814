// An eighth of a ring, 1 <= r <= 2 and 0 <= z <= 1: hexahedra, or with -setnumber tets 1 tetrahedra.
DefineConstant[tets = 0];
Point(1) = {1, 0, 0};
Point(2) = {2, 0, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = 2;
If (tets)
  side[] = Extrude {0, 0, 1} {Curve{1}; Layers{1};};
  body[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 4} {Surface{side[1]}; Layers{3};};
Else
  side[] = Extrude {0, 0, 1} {Curve{1}; Layers{1}; Recombine;};
  body[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 4} {Surface{side[1]}; Layers{3}; Recombine;};
EndIf
Physical Volume("body", 1) = {body[1]};
Physical Surface("bore", 2) = {body[5]};
Physical Surface("start", 3) = {side[1]};
Mesh.ElementOrder = 2;
