// The section of a shaft of radius 1, with a round groove of radius 0.4. The case sets the size of the cells.
SetFactory("OpenCASCADE");
Disk(1) = {1, 0, 0, 1};
Disk(2) = {0, 0, 0, 0.4};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Surface("section") = {3};
Physical Curve("outline") = Curve{:};
