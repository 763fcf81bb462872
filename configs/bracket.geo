// A bracket that carries a hot pipe: a steel foot on a wall, and an aluminium arm with the pipe's hole.
// Lengths are in metres. Mesh it with: gmsh -2 bracket.geo
size = 0.008;

// The foot
Point(1) = {0, -0.05, 0, size};
Point(2) = {0.015, -0.05, 0, size};
Point(3) = {0.015, -0.04, 0, size};
Point(4) = {0.035, -0.04, 0, size}; // the centre of a fillet
Point(5) = {0.035, -0.02, 0, size};
Point(6) = {0.035, 0.02, 0, size};
Point(7) = {0.035, 0.04, 0, size}; // the centre of a fillet
Point(8) = {0.015, 0.04, 0, size};
Point(9) = {0.015, 0.05, 0, size};
Point(10) = {0, 0.05, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Circle(3) = {3, 4, 5};
Line(4) = {5, 6};
Circle(5) = {6, 7, 8};
Line(6) = {8, 9};
Line(7) = {9, 10};
Line(8) = {10, 1};
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};

// The arm
Point(11) = {0.1, 0, 0, size}; // the centre of the pipe
Point(12) = {0.1, -0.02, 0, size};
Point(13) = {0.12, 0, 0, size};
Point(14) = {0.1, 0.02, 0, size};
Point(15) = {0.11, 0, 0, size / 2};
Point(16) = {0.1, 0.01, 0, size / 2};
Point(17) = {0.09, 0, 0, size / 2};
Point(18) = {0.1, -0.01, 0, size / 2};
Line(9) = {5, 12};
Circle(10) = {12, 11, 13};
Circle(11) = {13, 11, 14};
Line(12) = {14, 6};
Circle(13) = {15, 11, 16};
Circle(14) = {16, 11, 17};
Circle(15) = {17, 11, 18};
Circle(16) = {18, 11, 15};
Curve Loop(2) = {9:12, -4};
Curve Loop(3) = {13:16};
Plane Surface(2) = {2, 3};

Physical Surface("steel") = {1};
Physical Surface("aluminium") = {2};
Physical Curve("wall") = {8};
Physical Curve("pipe") = {13:16};
Physical Curve("air") = {1:3, 5:7, 9:12};

Mesh.ElementOrder = 2;
