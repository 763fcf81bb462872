#include "meshio/drawings/drawing.h"
#include "base/process.h"
#include "base/text.h"
#include "meshio/drawings/gmsh_log.h"
#include "meshio/formats/foreign.h"
#include "meshio/includes.h"
#include "parallel/ranks.h"

static const size_t LARGEST_FILE = (size_t)16 << 30;

/* At higher orders, the optimiser of curved cells takes minutes on the smallest mesh. */
enum { HIGHEST_UNTANGLED = 4 };

/* Gmsh reads these lines after the drawing, so they override its options. */
static const char OUTPUT_OPTIONS[] = "Mesh.Format = 1; Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;\n"
                                     "Mesh.PartitionSplitMeshFiles = 0; General.NumThreads = 1;\n";

/* A CAD file has no groups, and its solids each have faces of their own where they touch. */
static const char CAD_COMMANDS[] =
    "SetFactory(\"OpenCASCADE\");\n"
    "v() = Volume{:}; s() = Surface{:};\n"
    "If (#v() > 1) BooleanFragments{Volume{:}; Delete;}{} EndIf\n"
    "If (#v() == 0 && #s() > 1) BooleanFragments{Surface{:}; Delete;}{} EndIf\n"
    "v() = Volume{:}; s() = Surface{:}; c() = Curve{:};\n"
    "If (#v() > 0)\n"
    "  For i In {0 : #s() - 1 : 1}\n Physical Surface(s(i)) = {s(i)};\n EndFor\n"
    "  For i In {0 : #v() - 1 : 1}\n Physical Volume(Sprintf(\"solid%g\", v(i))) = {v(i)};\n EndFor\n"
    "Else\n"
    "  For i In {0 : #c() - 1 : 1}\n Physical Curve(c(i)) = {c(i)};\n EndFor\n"
    "  For i In {0 : #s() - 1 : 1}\n Physical Surface(Sprintf(\"face%g\", s(i))) = {s(i)};\n EndFor\n"
    "EndIf\n";

/* A size in the wrong unit would have Gmsh fill the memory. Only the bounding box is known beforehand, so the
 * bounds lie far above the limit of cells. */
static const char SIZE_CHECK[] =
    "x = (General.MaxX - General.MinX) / size; y = (General.MaxY - General.MinY) / size;\n"
    "z = (General.MaxZ - General.MinZ) / size; v() = Volume{:}; s() = Surface{:};\n"
    "If (x + y + z > 1e9 || (#s() > 0 && x*y + y*z + z*x > 2e9) || (#v() > 0 && x*y*z > 1e10))\n"
    "  Error(\"a size of %g gives far too many cells, as the drawing is %g across; "
    "the size is in the drawing's own units, before any scale\", size, General.BoundingBoxSize);\n"
    "EndIf\n";

typedef struct {
    const char *program, *path;
    const char *unit; /* of a STEP file, or "" */
    Meshing meshing;
    bool untangle; /* move the nodes of curved cells that fold */
    const Observer *observer;
} Job;

bool has_script_name(const char *path)
{
    return has_extension_among(path, " geo geo_unrolled ");
}

bool has_cad_name(const char *path)
{
    return has_extension_among(path, " step stp iges igs brep ");
}

/* `Mesh 1` discards a mesh that the script itself has asked for, with other sizes. */
static const char *commands_for(Arena *arena, const Job *job)
{
    const char *text =
        arena_print(arena, "%s%s", OUTPUT_OPTIONS, has_cad_name(job->path) ? CAD_COMMANDS : "");
    if (job->meshing.order > 0)
        text = arena_print(arena, "%sMesh.ElementOrder = %d;\n", text, job->meshing.order);
    if (job->untangle)
        text = arena_print(arena, "%sMesh.HighOrderOptimize = 1;\n", text);
    if (job->meshing.size > 0)
        text = arena_print(arena,
                           "%ssize = %.17g;\n%s"
                           "Mesh.CharacteristicLengthMax = size / Mesh.CharacteristicLengthFactor;\n"
                           "Mesh 1;\n",
                           text, job->meshing.size, SIZE_CHECK);
    return text;
}

/* Stops at the first error, since Gmsh would go on with what is left of the drawing. */
static bool follow(const Job *job, Process *process, GmshLog *log, Error *error)
{
    for (const char *line = NULL; !log->failed && process_next_line(process, &line);) {
        observer_progress(job->observer, "meshing with gmsh", -1);
        if (line)
            gmsh_log_add(log, line);
    }
    if (log->cause) {
        gmsh_log_report(log, error);
        return false;
    }
    const char *fate = process_finish(process);
    return !fate || FAIL_AT(error, STATUS_FAILED, (Place){.file = job->path}, "%s %s\n%s", job->program, fate,
                            log->aside ? log->aside
                                       : "try a larger size, or open the drawing in Gmsh to find the cause");
}

/* The user's own settings of Gmsh are left out, so that a case gives the same mesh to everyone. */
static bool run(Arena *arena, const Job *job, GmshLog *log, Bytes *mesh, Error *error)
{
    SCRATCH(scratch);
    MemoryFile files[2];
    TRY(memory_file_create(scratch, commands_for(scratch, job), &files[0], error) &&
        memory_file_create(scratch, "", &files[1], error));
    const char *path = arena_print(scratch, "%s%s", job->path[0] == '-' ? "./" : "", job->path);
    const char *arguments[] = {job->program, "-setstring",  "Geometry.OCCTargetUnit",
                               job->unit,    "-nopopup",    "-nt",
                               "1",          "-3",          "-format",
                               "msh41",      "-o",          files[1].path,
                               path,         files[0].path, NULL};
    Process *process = NULL;
    TRY(process_start(scratch, (Launch){arguments, "GMSH_HOME=/dev/null", 2, files}, &process, error));
    TRY(follow(job, process, log, error) && file_read(arena, files[1].path, LARGEST_FILE, mesh, error));
    if (log->empty)
        return FAIL_AT(error, STATUS_BAD_INPUT, (Place){.file = job->path},
                       "gmsh finds no curves, surfaces or volumes in this drawing");
    if (mesh->size == 0)
        return FAIL_AT(error, STATUS_BAD_INPUT, (Place){.file = job->path},
                       "gmsh ended without a mesh\nif the script has an Exit command, remove it");
    return true;
}

/* If the last line has no line break, Gmsh reads its first command and drops the others without a word. */
static bool check_last_line(const char *path, Error *error)
{
    SCRATCH(scratch);
    Bytes text = {0};
    if (!has_script_name(path) || !text_read(scratch, path, LARGEST_FILE, TEXT_OR_LEGACY, &text, error))
        return true;
    Place place = {path, 1, .source = text.data};
    for (const char *end = strchr(text.data, '\n'); end; end = strchr(end + 1, '\n'))
        place.line++, place.source = end + 1;
    bool quoted = false, ended = false;
    int depth = 0;
    for (const char *at = place.source; *at && (quoted || at[0] != '/' || !strchr("/*", at[1])); at++) {
        if (ended && !is_blank(*at))
            return FAIL_AT(
                error, STATUS_BAD_INPUT, place,
                "gmsh would read only the first command of this line\nend the file with a line break");
        quoted ^= *at == '"';
        depth += quoted ? 0 : (*at == '{') - (*at == '}');
        ended |= *at == ';' && !quoted && depth == 0;
    }
    return true;
}

static bool prepare(Arena *arena, Job *job, Error *error)
{
    SCRATCH(scratch);
    Bytes text = {0};
    TRY(file_read(scratch, job->path, LARGEST_FILE, &text, error));
    if (memchr(text.data, 0, text.size < 4 ? text.size : 4))
        return FAIL_AT(error, STATUS_BAD_INPUT, (Place){.file = job->path},
                       "gmsh cannot read UTF-16 or binary data\nsave the drawing as UTF-8 text");
    FileList files = mesh_file_with_includes(scratch, job->path);
    for (int i = 0; i < files.count; i++)
        TRY(check_last_line(files.paths[i], error));
    const char *unit = has_cad_name(job->path) ? step_length_unit(text.data) : NULL;
    job->unit = unit ? unit : "";
    job->program = process_find(arena, "gmsh");
    return job->program || FAIL(error, STATUS_BAD_INPUT,
                                "meshing %s needs the program gmsh, which is not on the PATH\n"
                                "install it, on Debian or Ubuntu with: sudo apt install gmsh",
                                job->path);
}

/* Untangling is slow and may fail, so it is a second attempt. A fold that remains is found later. */
static bool mesh_alone(Arena *arena, Job job, Bytes *mesh, Error *error)
{
    SCRATCH(scratch);
    GmshLog log = {scratch, .drawing = job.path}, second = log;
    TRY(prepare(scratch, &job, error) && run(arena, &job, &log, mesh, error));
    job.untangle = true;
    Bytes untangled = {0};
    if (log.folded && job.meshing.order <= HIGHEST_UNTANGLED &&
        run(arena, &job, &second, &untangled, &(Error){0}))
        *mesh = untangled;
    for (int i = 0; i < log.warning_count; i++)
        observer_warn(job.observer, (Place){.file = job.path}, "gmsh: %s", log.warnings[i]);
    return true;
}

bool drawing_mesh(Arena *arena, const char *path, Meshing meshing, const Observer *observer, Bytes *mesh,
                  Error *error)
{
    Job job = {.path = path, .meshing = meshing, .observer = observer};
    Rank rank = rank_among_all();
    *mesh = (Bytes){0};
    bool ok = rank.index > 0 || mesh_alone(arena, job, mesh, error);
    if (rank.count == 1)
        return ok;
    TRY(ranks_meet(MEETING_IN_STEP, 0, ok, error));
    ranks_copy(0, FEM_EVERY_RANK, sizeof mesh->size, &mesh->size);
    char *data = rank.index > 0 ? NEW(arena, mesh->size + 1, char) : (char *)mesh->data;
    TRY(ranks_meet(MEETING_IN_STEP, 0, true, error));
    ranks_copy(0, FEM_EVERY_RANK, mesh->size, data);
    mesh->data = data;
    return true;
}
