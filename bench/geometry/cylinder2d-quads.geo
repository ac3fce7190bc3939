// The channel of Schäfer & Turek (1996) in blocks of quads: a ring round the cylinder, inside a 3 x 3 grid of rectangles.
// n counts the cells on a quarter of the cylinder. With slab = 1 the mesh is one hexahedron thick, as OpenFOAM needs it.
DefineConstant[ n = 32, slab = 0 ];
xs[] = {0, 0.1, 0.3, 2.2};
ys[] = {0, 0.1, 0.3, 0.41};
columns[] = {Round(0.3 * n), n, 3 * n};
rows[] = {Round(0.4 * n), n, Round(0.4 * n)};
xGrowth[] = {0.6, 1, 10};   // the last cell over the first
yGrowth[] = {2.5, 1, 0.4};
rings = Round(0.75 * n);

For i In {0:3}
  For j In {0:3}
    Point(10 + 10 * i + j) = {xs[i], ys[j], 0};
  EndFor
EndFor
For i In {0:2}
  For j In {0:3}
    Line(100 + 10 * i + j) = {10 + 10 * i + j, 20 + 10 * i + j};
    Transfinite Curve{100 + 10 * i + j} = columns[i] + 1 Using Progression xGrowth[i]^(1 / columns[i]);
    Line(200 + 10 * j + i) = {10 + 10 * j + i, 11 + 10 * j + i};
    Transfinite Curve{200 + 10 * j + i} = rows[i] + 1 Using Progression yGrowth[i]^(1 / rows[i]);
  EndFor
EndFor
For i In {0:2}
  For j In {0:2}
    k = 10 * i + j;
    If (k != 11)
      Curve Loop(10 + k) = {100 + k, 210 + k, -(101 + k), -(200 + k)};
      Plane Surface(10 + k) = {10 + k};
    EndIf
  EndFor
EndFor

Point(5) = {0.2, 0.2, 0};
corners[] = {21, 31, 32, 22};
sides[] = {111, 221, -112, -211};
For q In {0:3}
  Point(1 + q) = {0.2 - 0.05 * Cos((q + 0.5) * Pi / 2), 0.2 - 0.05 * Sin((q + 0.5) * Pi / 2), 0};
  Line(11 + q) = {1 + q, corners[q]};
EndFor
For q In {0:3}
  Circle(1 + q) = {1 + q, 5, 1 + (q + 1) % 4};
  Curve Loop(1 + q) = {11 + q, sides[q], -(11 + (q + 1) % 4), -(1 + q)};
  Plane Surface(1 + q) = {1 + q};
EndFor
Transfinite Curve{1:4} = n + 1;
Transfinite Curve{11:14} = rings + 1 Using Progression 7^(1 / rings);
Transfinite Surface{:};
Recombine Surface{:};

If (slab)
  Extrude {0, 0, 1} { Surface{:}; Layers{1}; Recombine; }
  e = 1e-3;
  Physical Surface("inlet") = Surface In BoundingBox{-e, -1, -1, e, 1, 2};
  Physical Surface("outlet") = Surface In BoundingBox{2.2 - e, -1, -1, 3, 1, 2};
  Physical Surface("walls") = {Surface In BoundingBox{-1, -e, -1, 3, e, 2}, Surface In BoundingBox{-1, 0.41 - e, -1, 3, 1, 2}};
  Physical Surface("cylinder") = Surface In BoundingBox{0.14, 0.14, -1, 0.26, 0.26, 2};
  Physical Surface("frontAndBack") = {Surface In BoundingBox{-1, -1, -e, 3, 1, e}, Surface In BoundingBox{-1, -1, 1 - e, 3, 1, 2}};
  Physical Volume("fluid") = Volume{:};
Else
  Physical Curve("inlet") = {200:202};
  Physical Curve("outlet") = {230:232};
  Physical Curve("walls") = {100, 110, 120, 103, 113, 123};
  Physical Curve("cylinder") = {1:4};
  Physical Surface("fluid") = Surface{:};
EndIf
