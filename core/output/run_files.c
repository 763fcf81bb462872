#include "output/run_files.h"
#include "meshio/formats/formats.h"
#include "output/format.h"
#include "output/matrix_market.h"
#include "output/series.h"
#include "output/statistics.h"
#include "output/vtk/result.h"

enum { LABEL_PART_LIMIT = 48 };

typedef struct {
    Folder *folder;
    int index;
    const char *suffix; /* of all its names */
} RunFiles;

/* "-p2-fine" for "P2 (fine)": what every file system and shell takes as it is. */
static const char *label_part(Arena *arena, const char *label)
{
    char *part = NEW(arena, LABEL_PART_LIMIT + 2, char);
    bool in_word = false;
    for (int length = 0; *label && length < LABEL_PART_LIMIT; label++) {
        int letter = *label >= 'A' && *label <= 'Z' ? *label - 'A' + 'a' : *label;
        bool plain = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9');
        if (plain && !in_word)
            part[length++] = '-';
        if (plain)
            part[length++] = (char)letter;
        in_word = plain;
    }
    return part;
}

/* "-k=0.5-L=2". Only the start of a long one is kept. */
static const char *parameter_part(Arena *arena, Parameters parameters)
{
    const char *part = "";
    for (int i = 0; i < parameters.count; i++)
        part = arena_print(arena, "%s-%s=%s", part, parameters.items[i].name,
                           format_rounded(parameters.items[i].value, 'g', 9).text);
    return arena_print(arena, "%.*s", 2 * LABEL_PART_LIMIT, part);
}

static const char *suffix_of(Arena *arena, const Study *study, const Variant *variant, int order, int level)
{
    return arena_print(arena, "%s%s%s%s",
                       study_entry_count(study) > 1 ? label_part(arena, variant->label) : "",
                       parameter_part(arena, variant->parameters),
                       variant->order_count > 1 ? arena_print(arena, "-order%d", order) : "",
                       variant->levels > 1 ? arena_print(arena, "-level%d", level) : "");
}

/* Different labels or values may look alike in a name. */
const char *run_files_series_suffix(Arena *arena, const Folder *folder, const Study *study,
                                    const SavedState *state)
{
    const char *plain = suffix_of(arena, study, state->variant, state->run->highest_order, state->run->level),
               *suffix = plain;
    for (int copy = 2; folder_has(folder, arena_print(arena, "history%s.csv", suffix)); copy++)
        suffix = arena_print(arena, "%s_copy%d", plain, copy);
    return suffix;
}

/* A name without its extension. */
typedef struct {
    char text[256];
} Stem;

/* Different labels or values may look alike in a name. No other name ends as the second does. */
static Stem choose_stem(const RunFiles *files, const char *subject, const char *extension)
{
    SCRATCH(scratch);
    Stem stem;
    snprintf(stem.text, sizeof stem.text, "%s%s", subject, files->suffix);
    if (folder_has(files->folder, arena_print(scratch, "%s.%s", stem.text, extension)))
        snprintf(stem.text, sizeof stem.text, "%s%s_run%d", subject, files->suffix, files->index);
    return stem;
}

static bool begin(const RunFiles *files, const char *subject, const char *extension, FILE **stream,
                  Error *error)
{
    SCRATCH(scratch);
    const char *name = arena_print(scratch, "%s.%s", choose_stem(files, subject, extension).text, extension);
    return folder_add(files->folder, name, files->index, stream, error);
}

/* The first rank counts the pieces of all among the folder's files. */
static bool write_piece(const RunFiles *files, const VtkResult *result, const char *stem, Error *error)
{
    SCRATCH(scratch);
    FILE *stream = NULL;
    TRY(folder_add(files->folder, vtk_piece_name(scratch, stem, rank_among_sharers().index), files->index,
                   &stream, error));
    for (int rank = 1; rank < result->piece_count && rank_is_first(); rank++)
        folder_enter(files->folder, vtk_piece_name(scratch, stem, rank), files->index);
    return grid_write_vtu(stream, &result->grid, error);
}

static bool write_solution(const RunFiles *files, VtkFormat format, const Solution *solution, Error *error)
{
    SCRATCH(scratch);
    VtkResult result;
    FILE *stream = NULL;
    TRY(vtk_result_create(scratch, solution, format, files->folder, &result, error));
    const char *subject = solution->fields->role == FIELD_SPURIOUS ? "spurious" : "solution",
               *extension = vtk_extension(format, result.piece_count > 0);
    Stem stem = choose_stem(files, subject, extension);
    TRY(funnel_tell(sizeof stem, &stem, error));
    TRY(!result.piece_count || write_piece(files, &result, stem.text, error));
    TRY(!rank_is_first() || begin(files, subject, extension, &stream, error));
    return vtk_result_write(&result, stem.text, stream, error);
}

/* The mesh is whole, for the DOFs to have their serial numbers. The other ranks only help with the load. */
static bool write_matrices(const RunFiles *files, const Solution *solution, Error *error)
{
    SCRATCH(scratch);
    SparseMatrix stiffness, mass;
    double *load = NULL;
    FILE *stream = NULL;
    TRY(solution_load(scratch, solution, &load, error));
    if (!rank_is_first())
        return true;
    TRY(solution_matrices(scratch, solution, &stiffness, &mass, error));
    TRY(begin(files, "stiffness", "mtx", &stream, error));
    matrix_market_write(stream, &stiffness);
    TRY(begin(files, "mass", "mtx", &stream, error));
    matrix_market_write(stream, &mass);
    TRY(begin(files, "load", "mtx", &stream, error));
    matrix_market_write_vector(stream, stiffness.size, load);
    return true;
}

static bool write_mesh(const RunFiles *files, const Mesh *mesh, Error *error)
{
    FILE *stream = NULL;
    return begin(files, "mesh", "msh", &stream, error) && mesh_print_gmsh(stream, mesh, NULL, error);
}

bool run_files_write(Folder *folder, const Study *study, const Variant *variant, const Run *run, int index,
                     const Solution *solution, Error *error)
{
    if (variant->adaptivity.kind && !run->is_last_pass)
        return true;
    SCRATCH(scratch);
    RunFiles files = {folder, index, suffix_of(scratch, study, variant, run->highest_order, run->level)};
    FILE *stream = NULL;
    if (run->statistics && run->statistics->log)
        TRY(begin(&files, "samples", "csv", &stream, error) &&
            statistics_write_samples(stream, run->statistics, error));
    if (variant->output.vtk != VTK_NONE)
        TRY(write_solution(&files, variant->output.vtk, solution, error));
    TRY(!solution->adapted || !rank_is_first() || write_mesh(&files, solution->adapted, error));
    return !variant->output.matrices || write_matrices(&files, solution, error);
}

static bool check_run(const EarlierFiles *earlier, const Study *study, const Variant *variant, int order,
                      int level, Error *error)
{
    SCRATCH(scratch);
    const OutputChoice *choice = &variant->output;
    const struct {
        const char *stem, *extension;
        bool wanted;
    } files[] = {{"samples", "csv", variant->sampling.method != SAMPLING_NONE},
                 {"mesh", "msh", variant->adaptivity.kind != ADAPT_NONE},
                 {"stiffness", "mtx", choice->matrices},
                 {"mass", "mtx", choice->matrices},
                 {"load", "mtx", choice->matrices}};
    const char *suffix = suffix_of(scratch, study, variant, order, level);
    for (int i = 0; i < COUNT_OF(files); i++) {
        const char *name = arena_print(scratch, "%s%s.%s", files[i].stem, suffix, files[i].extension);
        TRY(!files[i].wanted || earlier_files_check(earlier, name, error));
    }
    TRY(vtk_names_check(earlier, arena_print(scratch, "solution%s", suffix), choice->vtk, error));
    return !variant->problem.time.given || series_check(earlier, variant, suffix, error);
}

bool run_files_check(const EarlierFiles *earlier, const Study *study, Error *error)
{
    for (const Variant *variant = study->variants; variant < study->variants + study->variant_count;
         variant++)
        for (int i = 0; i == 0 || i < variant->order_count; i++)
            for (int level = 0; level < variant->levels; level++)
                TRY(check_run(earlier, study, variant, variant->order_count ? variant->orders[i] : 0, level,
                              error));
    return true;
}
