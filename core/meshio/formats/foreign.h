/* Files that are often taken for a mesh that femrun reads. `bytes` may be the head of a file. */
#ifndef MESHIO_FORMATS_FOREIGN_H
#define MESHIO_FORMATS_FOREIGN_H

#include "meshio/formats/scanner.h"

/* Whether its content or, failing that, its name tells of such a format. */
bool is_foreign_file(const char *name, Bytes bytes, size_t file_size);
/* Says what a file that no reader takes seems to be, and what to do with it. */
void report_foreign_file(const char *name, Bytes bytes, size_t file_size, Error *error);

/* In capitals or not. The list has a blank on both sides of each, as in " step stp ". */
bool has_extension_among(const char *name, const char *list);

/* Some FreeFEM meshes pass too. */
bool is_tetgen_file(Bytes bytes);

#endif
