#include "meshio/formats/formats.h"
#include "base/machine.h"
#include "base/text.h"
#include "mesh/vectors.h"
#include "meshio/formats/foreign.h"
#include "meshio/formats/gzip.h"
#include "meshio/formats/readers.h"
#include <ctype.h>
#include <sys/stat.h>

static const size_t MAX_MESH_FILE_SIZE = (size_t)16 << 30;

/* Relative to the radius. */
static const double ON_THE_CIRCLE = 1e-12;

/* How much of a file is searched for the mark of its format. */
enum { HEAD_SIZE = 4096 };

/* A large file is judged by its head. Loading it takes about that many times its size. */
enum { LARGE_FILE = 16 << 20, LOADING_RATIO = 2 };

static bool head_holds(Bytes bytes, const char *mark)
{
    return memmem(bytes.data, bytes.size < HEAD_SIZE ? bytes.size : HEAD_SIZE, mark, strlen(mark)) != NULL;
}

/* UTF-16 and UTF-32 have a NUL beside every ASCII letter. Old Macintosh text has no line feeds. */
static bool needs_decoding(Bytes bytes)
{
    return memchr(bytes.data, 0, bytes.size < 4 ? bytes.size : 4) ||
           (head_holds(bytes, "\r") && !head_holds(bytes, "\n"));
}

/* Other files stay as they are, since they may hold binary numbers. */
static Bytes as_narrow_text(Arena *arena, Bytes bytes)
{
    Bytes text = {0};
    Error ignored;
    if (needs_decoding(bytes) && !is_binary_medit(bytes) &&
        text_decode(arena, bytes, "", TEXT_OR_LEGACY, &text, &ignored))
        return text;
    return strncmp(bytes.data, "\xef\xbb\xbf", 3) == 0 ? (Bytes){bytes.data + 3, bytes.size - 3} : bytes;
}

/* Other formats start their comments with a dollar too. */
static bool is_gmsh(Scanner scanner)
{
    Bytes bytes = {scanner.start, scanner_left(&scanner)};
    return (scan_more(&scanner) && *scanner.at == '$' && isalpha((unsigned char)scanner.at[1])) ||
           head_holds(bytes, "\n$MeshFormat");
}

static bool is_legacy_vtk(Scanner scanner)
{
    return scan_accept(&scanner, "#") && scan_accept(&scanner, "vtk");
}

/* Its first line is three counts, of which the last may be 0. */
static bool is_freefem(Scanner scanner)
{
    int64_t count = 0;
    for (int i = 0; i < 3; i++)
        TRY(scan_more(&scanner) && is_digit(*scanner.at) && scan_integer(&scanner, IN_DIGITS, &count) &&
            (count > 0 || i == 2));
    return scan_line(&scanner).size == 0;
}

typedef enum {
    FORMAT_FOREIGN,
    FORMAT_GMSH,
    FORMAT_VTK_LEGACY,
    FORMAT_VTK_XML,
    FORMAT_ABAQUS,
    FORMAT_MEDIT,
    FORMAT_MFEM,
    FORMAT_NETGEN,
    FORMAT_FREEFEM
} Format;

static Format format_of(Bytes bytes)
{
    Error ignored;
    Scanner scanner = scanner_open("", bytes, &ignored);
    if (is_gmsh(scanner))
        return FORMAT_GMSH;
    if (is_legacy_vtk(scanner))
        return FORMAT_VTK_LEGACY;
    if (head_holds(bytes, "<VTKFile"))
        return FORMAT_VTK_XML;
    if (is_medit(scanner))
        return FORMAT_MEDIT;
    if (is_mfem(scanner))
        return FORMAT_MFEM;
    if (is_netgen(scanner))
        return FORMAT_NETGEN;
    if (is_freefem(scanner))
        return FORMAT_FREEFEM;
    return is_abaqus(scanner) ? FORMAT_ABAQUS : FORMAT_FOREIGN;
}

static bool read_by_format(const char *name, Bytes bytes, Collector *collector, const Observer *observer,
                           Error *error)
{
    Scanner scanner = scanner_open(name, bytes, error);
    switch (format_of(bytes)) {
    case FORMAT_GMSH:
        return gmsh_read(&scanner, collector, observer);
    case FORMAT_VTK_LEGACY:
        return vtk_read_legacy(&scanner, collector);
    case FORMAT_VTK_XML:
        return vtk_read_xml(&scanner, collector);
    case FORMAT_ABAQUS:
        return abaqus_read(&scanner, collector, observer);
    case FORMAT_MEDIT:
        return medit_read(&scanner, collector);
    case FORMAT_MFEM:
        return mfem_read(&scanner, collector, observer);
    case FORMAT_NETGEN:
        return netgen_read(&scanner, collector, observer);
    case FORMAT_FREEFEM:
        return freefem_read(&scanner, collector);
    default:
        report_foreign_file(name, bytes, bytes.size, error);
        return false;
    }
}

/* Three counts, or a dollar, start the files of other programs too. */
static bool has_weak_mark(Bytes bytes)
{
    Format format = format_of(bytes);
    return format == FORMAT_FREEFEM ||
           (format == FORMAT_GMSH && !head_holds(bytes, "$MeshFormat") && !head_holds(bytes, "$NOD"));
}

static bool read_any_format(const char *name, Bytes bytes, Collector *collector, const Observer *observer,
                            Error *error)
{
    bool ok = read_by_format(name, bytes, collector, observer, error);
    if ((ok && collector->bin_count > 0) || !has_weak_mark(bytes) ||
        !is_foreign_file(name, bytes, bytes.size))
        return ok;
    report_foreign_file(name, bytes, bytes.size, error);
    return false;
}

bool mesh_parse(Arena *arena, const char *name, Bytes bytes, const Observer *observer, MeshDraft *draft,
                Error *error)
{
    SCRATCH(scratch);
    Collector *collector = collector_create(arena);
    TRY(!is_gzip(bytes) || gzip_unpack(scratch, name, bytes, MAX_MESH_FILE_SIZE, &bytes, error));
    TRY(read_any_format(name, as_narrow_text(scratch, bytes), collector, observer, error));
    return collector_finish(collector, arena_print(arena, "%s", name), draft, error);
}

/* Of a plain file. Where this fails, the reading will say why. */
static bool read_head(Arena *arena, const char *path, Bytes *head)
{
    struct stat status;
    char *start = NEW(arena, HEAD_SIZE + 1, char);
    FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    TRY(stream);
    size_t size = fread(start, 1, HEAD_SIZE, stream);
    fclose(stream);
    *head = as_narrow_text(arena, (Bytes){start, size});
    return true;
}

bool is_drawing(const char *path)
{
    SCRATCH(scratch);
    Bytes head = {0};
    return (has_script_name(path) || has_cad_name(path)) &&
           (!read_head(scratch, path, &head) || format_of(head) == FORMAT_FOREIGN);
}

static bool check_head(const char *path, size_t file_size, Error *error)
{
    SCRATCH(scratch);
    Bytes head = {0};
    if (!read_head(scratch, path, &head) || is_gzip(head) || format_of(head) != FORMAT_FOREIGN)
        return true;
    report_foreign_file(path, head, file_size, error);
    return false;
}

/* Refuses at once what would otherwise fill the memory first. */
static bool check_worth_reading(const char *path, Error *error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return true;
    if (S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode))
        return FAIL(error, STATUS_BAD_INPUT, "%s is a device, not a mesh file", path);
    size_t size = (size_t)status.st_size;
    if (!S_ISREG(status.st_mode) || size < LARGE_FILE)
        return true;
    if (size > MAX_MESH_FILE_SIZE)
        return FAIL(error, STATUS_BAD_INPUT, "%s is larger than the limit of %zu GB for a mesh file", path,
                    MAX_MESH_FILE_SIZE >> 30);
    return check_head(path, size, error) &&
           memory_require(LOADING_RATIO * (double)size, "reading the mesh file", error);
}

/* The file's bytes are freed before the mesh is built. */
static bool read_draft(Arena *arena, const char *path, Meshing meshing, const Observer *observer,
                       MeshDraft *draft, Error *error)
{
    SCRATCH(scratch);
    Bytes bytes = {0};
    TRY(is_drawing(path) ? drawing_mesh(scratch, path, meshing, observer, &bytes, error)
                         : check_worth_reading(path, error) &&
                               file_read(scratch, path, MAX_MESH_FILE_SIZE, &bytes, error));
    return mesh_parse(arena, path, bytes, observer, draft, error);
}

/* Another program may have moved the nodes since the file was written. */
static void check_circle(Mesh *mesh, const Observer *observer)
{
    bool fits = mesh->dimension == 2 && mesh->space_dimension == 2 && !mesh->degrees;
    for (int i = 0; i < 2 * mesh->boundary_count && fits; i++) {
        int vertex = mesh->edge_vertices[2 * (size_t)mesh->boundary_facets[i / 2] + i % 2];
        fits = fabs(vector_length(mesh_position(mesh, vertex)) / mesh->circle_radius - 1) < ON_THE_CIRCLE;
    }
    if (fits)
        return;
    observer_warn(observer, (Place){.file = mesh->name},
                  "the boundary is no longer the circle of radius %g that the file names, so the cells are "
                  "taken as they are listed",
                  mesh->circle_radius);
    mesh->circle_radius = 0;
}

bool mesh_read(Arena *arena, const char *path, Meshing meshing, bool tied, const Observer *observer,
               Mesh **mesh, Error *error)
{
    SCRATCH(scratch);
    MeshDraft draft = {0};
    TRY(read_draft(scratch, path, meshing, observer, &draft, error));
    if (draft.periodic && !tied)
        observer_warn(observer, (Place){.file = path},
                      "a periodic mesh file ties no sides by itself, so they count as ordinary boundaries\n"
                      "tie them in the case, with a condition such as {at: left, periodic: right}");
    TRY(mesh_build(arena, &draft, observer, mesh, error));
    if (draft.circle_radius != 0)
        check_circle(*mesh, observer);
    return true;
}
