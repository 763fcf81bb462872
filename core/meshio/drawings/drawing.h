/* Drawings: Gmsh's scripts and CAD files, which the gmsh program meshes. */
#ifndef MESHIO_DRAWINGS_DRAWING_H
#define MESHIO_DRAWINGS_DRAWING_H

#include "base/file.h"
#include "base/observer.h"

/* What is 0 is left to the drawing. */
typedef struct {
    double size; /* the greatest of a cell, in the drawing's units */
    int order;   /* of the cells' maps */
} Meshing;

/* Gmsh goes by a file's extension, so these do too. */
bool has_script_name(const char *path);
bool has_cad_name(const char *path);

/* Returns the bytes of a Gmsh mesh. All ranks call this together, and get those that the first has made. */
bool drawing_mesh(Arena *arena, const char *path, Meshing meshing, const Observer *observer, Bytes *mesh,
                  Error *error);

/* The unit of length of a STEP file, as OpenCASCADE names it, or NULL. */
const char *step_length_unit(const char *text);

#endif
