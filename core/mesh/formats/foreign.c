/* Recognises files that are often taken for a mesh that femrun reads. */
#include "mesh/formats/readers.h"

enum { HEAD_SIZE = 4096, STL_HEADER = 84, STL_TRIANGLE = 50 };

#define CONVERT "convert it with Gmsh: gmsh FILE -save -o mesh.msh"
#define MESH_IT "mesh it first: gmsh -2 FILE -o mesh.msh"
#define UNPACK "unpack it first"

/* The first that matches is taken. */
static const struct Sign {
    enum { AT_START, IN_HEAD } where;
    const char *mark, *kind, *remedy;
} SIGNS[] = {
    {AT_START, "\x1f\x8b", "compressed with gzip", "unpack it first: gunzip FILE"},
    {AT_START, "PK\x03\x04", "a zip archive", UNPACK},
    {AT_START, "BZh", "compressed with bzip2", UNPACK},
    {AT_START, "\xfd\x37zXZ", "compressed with xz", UNPACK},
    {AT_START, "\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK},
    {AT_START, "\x89HDF", "an HDF5 file, such as MED, CGNS or XDMF data", "export the mesh as Gmsh or .vtu"},
    {AT_START, "CDF", "an Exodus or NetCDF file", "export the mesh as Gmsh or .vtu"},
    {AT_START, "version https://git-lfs", "a Git LFS pointer", "fetch the real file: git lfs pull"},
    {AT_START, "solid", "an STL surface", CONVERT},
    {AT_START, "ply", "a PLY surface", CONVERT},
    {AT_START, "OFF", "an OFF surface", CONVERT},
    {AT_START, "ISO-10303", "a STEP geometry", MESH_IT},
    {AT_START, "MFEM ", "an MFEM mesh", "export it as VTK"},
    {AT_START, "(0 ", "a Fluent mesh", "export the mesh as Gmsh or .vtu"},
    {IN_HEAD, "MeshVersionFormatted", "a Medit mesh", CONVERT},
    {IN_HEAD, "NDIME=", "an SU2 mesh", "convert it with meshio: meshio convert FILE mesh.vtu"},
    {IN_HEAD, "\nGRID ", "a Nastran file", CONVERT},
    {IN_HEAD, "BEGIN BULK", "a Nastran file", CONVERT},
    {AT_START, "    -1", "an I-DEAS universal file", CONVERT},
    {IN_HEAD, "*keyword", "an LS-DYNA file", "export the mesh as Gmsh or .vtu"},
    {IN_HEAD, "*heading", "an Abaqus input file", "convert it with meshio: meshio convert FILE mesh.vtu"},
    {IN_HEAD, "*node", "an Abaqus input file", "convert it with meshio: meshio convert FILE mesh.vtu"},
    {IN_HEAD, "<Xdmf", "an XDMF file", "convert it with meshio: meshio convert FILE mesh.vtu"},
    {IN_HEAD, "<html", "a web page", "download the raw file instead of the page that shows it"},
    {IN_HEAD, "SetFactory", "a Gmsh geometry script (.geo)", MESH_IT},
    {IN_HEAD, "Point(", "a Gmsh geometry script (.geo)", MESH_IT},
    {IN_HEAD, "Point (", "a Gmsh geometry script (.geo)", MESH_IT},
    {IN_HEAD, "mesh:", "a case file", "give the mesh file that it names"},
};

static bool shows(const struct Sign *sign, const char *head)
{
    return sign->where == AT_START ? strncmp(head, sign->mark, strlen(sign->mark)) == 0
                                   : strcasestr(head, sign->mark) != NULL;
}

/* It has no mark, but its size follows from its count of triangles. */
static bool is_binary_stl(Bytes bytes, size_t file_size)
{
    return bytes.size > STL_HEADER &&
           file_size ==
               STL_HEADER + STL_TRIANGLE * load_unsigned(bytes.data + STL_HEADER - 4, 4, needs_swap(false));
}

static struct Sign recognise(Bytes bytes, size_t file_size)
{
    char head[HEAD_SIZE + 1] = "";
    memcpy(head, bytes.data, bytes.size < HEAD_SIZE ? bytes.size : HEAD_SIZE);
    if (is_binary_stl(bytes, file_size))
        return (struct Sign){.kind = "an STL surface", .remedy = CONVERT};
    for (int i = 0; i < COUNT_OF(SIGNS); i++)
        if (shows(&SIGNS[i], head))
            return SIGNS[i];
    return (struct Sign){0};
}

void report_foreign_file(const char *name, Bytes bytes, size_t file_size, Error *error)
{
    Place place = {.file = name};
    Scanner scanner = scanner_open(name, bytes, error);
    struct Sign sign = recognise(bytes, file_size);
    if (!scan_more(&scanner))
        error_set(error, STATUS_BAD_INPUT, place, "the mesh file is empty\nsave or copy it again");
    else if (sign.kind)
        error_set(error, STATUS_BAD_INPUT, place,
                  "this seems to be %s, which femrun does not read as a mesh\n%s", sign.kind, sign.remedy);
    else
        error_set(error, STATUS_BAD_INPUT, place, "this is no mesh in a known format: it starts with '%s'",
                  scan_word(&scanner).text);
    error_hint(error, "femrun reads Gmsh (.msh), VTK (.vtk, .vtu, .vtp) and FreeFEM (.msh)");
}
