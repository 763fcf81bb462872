#include "output/vtk/result.h"

/* A result with fewer points is written in no time, and is handier as one file. */
enum { FEWEST_POINTS_IN_PIECES = 100000 };

bool vtk_result_create(Arena *arena, const Solution *solution, VtkFormat format, Folder *folder,
                       VtkResult *result, Error *error)
{
    const Mesh *mesh = solution->mesh;
    *result = (VtkResult){.format = format};
    Grid *grid = &result->grid;
    TRY(grid_connect(arena, solution, grid, error) && grid_sample(arena, solution, grid, error));
    if (!mesh->part)
        return true;
    bool in_pieces = format == VTK_VTU && grid_total_points(mesh, grid) >= FEWEST_POINTS_IN_PIECES;
    TRY(!in_pieces || folder_find_common(folder, &in_pieces, error));
    if (!in_pieces)
        return grid_make_share(mesh, grid, error);
    grid_make_piece(mesh, grid);
    result->piece_count = rank_among_sharers().count;
    return true;
}

const char *vtk_extension(VtkFormat format, bool in_pieces)
{
    return in_pieces ? "pvtu" : format == VTK_LEGACY ? "vtk" : "vtu";
}

const char *vtk_piece_name(Arena *arena, const char *stem, int rank)
{
    return arena_print(arena, "%s_rank%d.vtu", stem, rank);
}

static void close_stream(void *stream)
{
    fclose(stream);
}

static bool write_one_file(const VtkResult *result, FILE *file, Error *error)
{
    SCRATCH(scratch);
    if (!file) {
        file = fopencookie(NULL, "w", (cookie_io_functions_t){0}); /* it drops the text between the arrays */
        if (!file)
            return FAIL(error, STATUS_FAILED, "out of memory while writing the results");
        arena_defer(scratch, close_stream, file);
    }
    return (result->format == VTK_LEGACY ? grid_write_legacy : grid_write_vtu)(file, &result->grid, error);
}

bool vtk_result_write(const VtkResult *result, const char *stem, FILE *file, Error *error)
{
    if (!result->piece_count)
        return write_one_file(result, file, error);
    SCRATCH(scratch);
    const char **names = NEW(scratch, result->piece_count, const char *);
    for (int rank = 0; rank < result->piece_count; rank++)
        names[rank] = vtk_piece_name(scratch, stem, rank);
    if (file)
        grid_write_pvtu(file, &result->grid, result->piece_count, names);
    return true;
}

bool vtk_names_check(const EarlierFiles *earlier, const char *stem, VtkFormat format, Error *error)
{
    SCRATCH(scratch);
    int ranks = format == VTK_VTU && rank_among_all().count > 1 ? rank_among_all().count : 0;
    for (int in_pieces = 0; format != VTK_NONE && in_pieces <= (ranks > 0); in_pieces++)
        TRY(earlier_files_check(
            earlier, arena_print(scratch, "%s.%s", stem, vtk_extension(format, in_pieces)), error));
    for (int rank = 0; rank < ranks; rank++)
        TRY(earlier_files_check(earlier, vtk_piece_name(scratch, stem, rank), error));
    return true;
}
