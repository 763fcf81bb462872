// A quarter of the elliptic membrane of NAFEMS LE1, in metres. Mesh it with: gmsh -2 le1.geo
size = 0.4;

Point(1) = {0, 0, 0};
Point(2) = {2, 0, 0, size / 10}; // D, where the stress peaks
Point(3) = {3.25, 0, 0, size};
Point(4) = {0, 2.75, 0, size};
Point(5) = {0, 1, 0, size};
Line(1) = {2, 3};
Ellipse(2) = {3, 1, 3, 4};
Line(3) = {4, 5};
Ellipse(4) = {5, 1, 2, 2};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Surface("membrane") = {1};
Physical Curve("bottom") = {1};
Physical Curve("outer") = {2};
Physical Curve("left") = {3};
Physical Curve("inner") = {4};

Mesh.ElementOrder = 4;
