// The unit square or cube in Gmsh's unstructured cells, with the built-in box's patch names.
SetFactory("OpenCASCADE");
DefineConstant[ dimension = 2, n = 10, quads = 0 ];
If (dimension == 2)
  Rectangle(1) = {0, 0, 0, 1, 1};
  Physical Curve("ymin") = {1}; Physical Curve("xmax") = {2}; Physical Curve("ymax") = {3}; Physical Curve("xmin") = {4};
  Physical Surface("fluid") = {1};
Else
  Box(1) = {0, 0, 0, 1, 1, 1};
  Physical Surface("xmin") = {1}; Physical Surface("xmax") = {2};
  Physical Surface("ymin") = {3}; Physical Surface("ymax") = {4};
  Physical Surface("zmin") = {5}; Physical Surface("zmax") = {6};
  Physical Volume("fluid") = {1};
EndIf
Mesh.RecombineAll = quads;
MeshSize{:} = 1 / n;
