/* Mesh files. */
#ifndef MESHIO_FORMATS_FORMATS_H
#define MESHIO_FORMATS_FORMATS_H

#include "base/file.h"
#include "mesh/draft.h"
#include "meshio/drawings/drawing.h"

/* Whether a file has the name of a drawing, and holds no mesh. */
bool is_drawing(const char *path);

/* Reads a mesh, whose format is told from the content, or has a drawing meshed. It warns of a periodic mesh,
 * unless the caller will have it `tied`. */
bool mesh_read(Arena *arena, const char *path, Meshing meshing, bool tied, const Observer *observer,
               Mesh **mesh, Error *error);
/* Its first half: from a file's bytes to a draft, which lives in the arena. */
bool mesh_parse(Arena *arena, const char *name, Bytes bytes, const Observer *observer, MeshDraft *draft,
                Error *error);

/* Writes Gmsh, with groups and curved cells. If `orders` is given and varies, the cells' groups are replaced
 * by the tags p*p - m, where p is a cell's order and m is 1 if a neighbour's is lower, else 0.
 * A mesh that proposes orders gets those (or `orders`) as element data, with the radius of its true rim. */
bool mesh_write_gmsh(const Mesh *mesh, const uint8_t *orders, const char *path, Error *error);
/* Its two halves. The first refuses cells of a degree that the format lacks; `path` is for its message. */
bool mesh_check_gmsh(const Mesh *mesh, const char *path, Error *error);
bool mesh_print_gmsh(FILE *stream, const Mesh *mesh, const uint8_t *orders, Error *error);

#endif
