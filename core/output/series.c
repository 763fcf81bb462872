#include "output/series.h"
#include "output/csv.h"
#include "output/format.h"
#include "output/vtk/result.h"
#include <dirent.h>
#include <fnmatch.h>
#include <string.h>

/* The lists are written anew for each state. Once they are long, that may take only a share of the time. */
enum { SHORT_LIST = 250 };
static const double LISTING_SHARE = 0.05;

typedef struct {
    double time;
    const char *name;
} StateFile;

struct Series {
    Folder *folder;
    const char *suffix;
    VtkFormat format;
    Run run; /* as at its latest state */
    int count;
    StateFile *files;
    int piece_count;
    const char **pieces; /* the files that those list */
    int listed;          /* the moments that the lists have */
    double next_listing;
};

static const char *state_stem(Arena *arena, const char *suffix, int number)
{
    return arena_print(arena, "solution%s_%04d", suffix, number);
}

/* A .pvd file can list only XML files. */
static const char *list_name(Arena *arena, const char *suffix, VtkFormat format)
{
    return arena_print(arena, "solution%s.%s", suffix, format == VTK_LEGACY ? "vtk.series" : "pvd");
}

static const char *history_name(Arena *arena, const char *suffix)
{
    return arena_print(arena, "history%s.csv", suffix);
}

bool series_check(const EarlierFiles *earlier, const Variant *variant, const char *suffix, Error *error)
{
    SCRATCH(scratch);
    VtkFormat format = variant->output.vtk;
    TRY(earlier_files_check(earlier, history_name(scratch, suffix), error));
    TRY(format == VTK_NONE || earlier_files_check(earlier, list_name(scratch, suffix, format), error));
    for (int i = 0; format != VTK_NONE && i <= variant->problem.time.saves; i++)
        TRY(vtk_names_check(earlier, state_stem(scratch, suffix, i), format, error));
    return true;
}

/* Removes what an earlier run has left under the names of this series, but for the files that it now has. A
 * kill may have left a whole file under its temporary name. */
static void remove_leftovers(const Series *series)
{
    SCRATCH(scratch);
    NameMap own = {.arena = scratch};
    for (int i = 0; i < series->count; i++)
        name_map_insert(&own, series->files[i].name, i);
    for (int i = 0; i < series->piece_count; i++)
        name_map_insert(&own, series->pieces[i], i);
    const char *history = history_name(scratch, series->suffix);
    EarlierFiles earlier = {.folder = series->folder->path};
    earlier_files_remove(&earlier, list_name(scratch, series->suffix, VTK_VTU));
    earlier_files_remove(&earlier, list_name(scratch, series->suffix, VTK_LEGACY));
    const char *pattern =
        arena_print(scratch,
                    "@(solution%s_[0-9][0-9][0-9]+([0-9])@(.vt[uk]|.pvtu|_rank+([0-9]).vtu)?(.*.part)|"
                    "@(solution%s.@(pvd|vtk.series)|%s).*.part)",
                    series->suffix, series->suffix, history);
    DIR *directory = opendir(earlier.folder);
    if (!directory)
        return;
    for (const struct dirent *entry = readdir(directory); entry; entry = readdir(directory))
        if (fnmatch(pattern, entry->d_name, FNM_EXTMATCH) == 0 && name_map_find(&own, entry->d_name) < 0)
            earlier_files_remove(&earlier, entry->d_name);
    closedir(directory);
}

Series *series_begin(Folder *folder, const char *suffix, const SavedState *first)
{
    Series *series = NEW(folder->arena, 1, Series);
    *series =
        (Series){folder, arena_print(folder->arena, "%s", suffix), .format = first->variant->output.vtk};
    return series;
}

/* The names have nothing that XML or JSON would need escaped. */
static void write_collection(FILE *stream, const Series *series)
{
    fputs("<?xml version=\"1.0\"?>\n<!-- femrun " FEMRUN_VERSION " -->\n"
          "<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
          stream);
    for (const StateFile *file = series->files; file < series->files + series->count; file++)
        fprintf(stream, "<DataSet timestep=\"%s\" part=\"0\" file=\"%s\"/>\n", format_exact(file->time).text,
                file->name);
    fputs("</Collection>\n</VTKFile>\n", stream);
}

static void write_file_series(FILE *stream, const Series *series)
{
    fputs("{\"file-series-version\": \"1.0\", \"femrun\": \"" FEMRUN_VERSION "\", \"files\": [", stream);
    for (int i = 0; i < series->count; i++)
        fprintf(stream, "%s\n{\"name\": \"%s\", \"time\": %s}", i ? "," : "", series->files[i].name,
                format_exact(series->files[i].time).text);
    fputs("\n]}\n", stream);
}

static bool begin_file(Arena *arena, const Series *series, const char *name, PendingFile **file, Error *error)
{
    const char *folder = series->folder->path;
    return earlier_files_check(&(EarlierFiles){.folder = folder}, name, error) &&
           file_begin(arena, arena_print(arena, "%s/%s", folder, name), file, error);
}

static bool write_lists(Series *series, Error *error)
{
    SCRATCH(scratch);
    double start = clock_seconds();
    PendingFile *file = NULL;
    if (!series->listed)
        remove_leftovers(series);
    if (series->format != VTK_NONE) {
        TRY(begin_file(scratch, series, list_name(scratch, series->suffix, series->format), &file, error));
        (series->format == VTK_LEGACY ? write_file_series : write_collection)(file_stream(file), series);
        TRY(file_commit(file, error));
    }
    TRY(begin_file(scratch, series, history_name(scratch, series->suffix), &file, error));
    csv_write_history(file_stream(file), &series->run);
    TRY(file_commit(file, error));
    series->listed = series->run.history.count;
    series->next_listing = start + (clock_seconds() - start) / LISTING_SHARE;
    return true;
}

/* The pieces get their names once all files are complete, and before the file that lists them. */
static bool write_files(const Series *series, const VtkResult *result, const char *stem, const char *name,
                        Error *error)
{
    SCRATCH(scratch);
    PendingFile *file = NULL, *piece = NULL;
    TRY(!rank_is_first() || begin_file(scratch, series, name, &file, error));
    TRY(vtk_result_write(result, stem, file ? file_stream(file) : NULL, error));
    if (result->piece_count) {
        TRY(begin_file(scratch, series, vtk_piece_name(scratch, stem, rank_among_sharers().index), &piece,
                       error) &&
            grid_write_vtu(file_stream(piece), &result->grid, error));
        TRY(ranks_agree(file_close(piece, error) && (!file || file_close(file, error)), error) &&
            ranks_agree(file_commit(piece, error), error));
    }
    return !file || file_commit(file, error);
}

static bool write_state(Series *series, const SavedState *state, Error *error)
{
    SCRATCH(scratch);
    Arena *arena = series->folder->arena;
    VtkResult result;
    TRY(vtk_result_create(scratch, state->solution, series->format, series->folder, &result, error));
    const char *stem = state_stem(scratch, series->suffix, state->number);
    const char *name =
        arena_print(arena, "%s.%s", stem, vtk_extension(series->format, result.piece_count > 0));
    TRY(write_files(series, &result, stem, name, error));
    for (int rank = 0; rank < result.piece_count; rank++)
        *PUSH(arena, series->pieces, series->piece_count) = vtk_piece_name(arena, stem, rank);
    const History *history = &state->run->history;
    *PUSH(arena, series->files, series->count) = (StateFile){history->moments[history->count - 1].time, name};
    return true;
}

/* During a replay the earlier lists stay, since they are longer and still true. */
bool series_add(Series *series, const SavedState *state, Error *error)
{
    series->run = *state->run;
    TRY(series->format == VTK_NONE || !state->solution || write_state(series, state, error));
    bool is_due = series->run.history.count <= SHORT_LIST || clock_seconds() >= series->next_listing;
    return state->replayed || series->folder->follows || !is_due || write_lists(series, error);
}

bool series_end(Series *series, int run, Error *error)
{
    Arena *arena = series->folder->arena;
    if (series->folder->follows)
        return true;
    TRY(series->listed == series->run.history.count || write_lists(series, error));
    folder_enter(series->folder, history_name(arena, series->suffix), run);
    if (series->format != VTK_NONE)
        folder_enter(series->folder, list_name(arena, series->suffix, series->format), run);
    for (int i = 0; i < series->count; i++)
        folder_enter(series->folder, series->files[i].name, run);
    for (int i = 0; i < series->piece_count; i++)
        folder_enter(series->folder, series->pieces[i], run);
    return true;
}
