/* A solution as VTK files. It is one file, which the first rank writes; but a large one that ranks share is a
 * piece from each of them, and a .pvtu file that lists those. Such ranks call these functions together. */
#ifndef OUTPUT_VTK_RESULT_H
#define OUTPUT_VTK_RESULT_H

#include "output/folder.h"
#include "output/ownership.h"
#include "output/vtk/grid.h"
#include "run/variant.h"

typedef struct {
    VtkFormat format;
    int piece_count; /* 0 for one file */
    Grid grid;
} VtkResult;

bool vtk_result_create(Arena *arena, const Solution *solution, VtkFormat format, Folder *folder,
                       VtkResult *result, Error *error);
/* Of the file to open: "vtu", "vtk" or "pvtu". */
const char *vtk_extension(VtkFormat format, bool in_pieces);
/* `stem` is that file's name without its extension. */
const char *vtk_piece_name(Arena *arena, const char *stem, int rank);

/* The one file, or the list of the pieces. `file` is NULL on all ranks but the first. */
bool vtk_result_write(const VtkResult *result, const char *stem, FILE *file, Error *error);

/* Refuses a stem under which the files of any result would replace some that must stay. */
bool vtk_names_check(const EarlierFiles *earlier, const char *stem, VtkFormat format, Error *error);

#endif
