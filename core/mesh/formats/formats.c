#include "mesh/formats/formats.h"
#include "base/text.h"
#include "mesh/formats/readers.h"

static const size_t MAX_MESH_FILE_SIZE = (size_t)16 << 30;

/* How much of a file is searched for the mark of its format. */
enum { HEAD_SIZE = 4096 };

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
    if (needs_decoding(bytes) && text_decode(arena, bytes, "", TEXT_OR_LEGACY, &text, &ignored))
        return text;
    return strncmp(bytes.data, "\xef\xbb\xbf", 3) == 0 ? (Bytes){bytes.data + 3, bytes.size - 3} : bytes;
}

static bool is_gmsh(Scanner scanner)
{
    Bytes bytes = {scanner.start, scanner_left(&scanner)};
    return (scan_more(&scanner) && *scanner.at == '$') || head_holds(bytes, "\n$MeshFormat");
}

static bool is_legacy_vtk(Scanner scanner)
{
    return scan_accept(&scanner, "#") && scan_accept(&scanner, "vtk");
}

/* Its first line is three counts. */
static bool is_freefem(Scanner scanner)
{
    int64_t count = 0;
    for (int i = 0; i < 3; i++)
        TRY(scan_more(&scanner) && is_digit(*scanner.at) && scan_integer(&scanner, IN_DIGITS, &count));
    return scan_line(&scanner).size == 0;
}

static bool read_any_format(const char *name, Bytes bytes, Collector *collector, const Observer *observer,
                            Error *error)
{
    Scanner scanner = scanner_open(name, bytes, error);
    if (is_gmsh(scanner))
        return gmsh_read(&scanner, collector, observer);
    if (is_legacy_vtk(scanner))
        return vtk_read_legacy(&scanner, collector);
    if (head_holds(bytes, "<VTKFile"))
        return vtk_read_xml(&scanner, collector);
    if (is_freefem(scanner))
        return freefem_read(&scanner, collector);
    report_foreign_file(name, bytes, error);
    return false;
}

bool mesh_parse(Arena *arena, const char *name, Bytes bytes, const Observer *observer, MeshDraft *draft,
                Error *error)
{
    SCRATCH(scratch);
    Collector *collector = collector_create(arena);
    TRY(read_any_format(name, as_narrow_text(scratch, bytes), collector, observer, error));
    return collector_finish(collector, arena_print(arena, "%s", name), draft, error);
}

/* The file's bytes are freed before the mesh is built. */
static bool read_draft(Arena *arena, const char *path, const Observer *observer, MeshDraft *draft,
                       Error *error)
{
    SCRATCH(scratch);
    Bytes bytes = {0};
    return file_read(scratch, path, MAX_MESH_FILE_SIZE, &bytes, error) &&
           mesh_parse(arena, path, bytes, observer, draft, error);
}

bool mesh_read(Arena *arena, const char *path, const Observer *observer, Mesh **mesh, Error *error)
{
    SCRATCH(scratch);
    MeshDraft draft = {0};
    return read_draft(scratch, path, observer, &draft, error) &&
           mesh_build(arena, &draft, observer, mesh, error);
}
