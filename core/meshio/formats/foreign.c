#include "meshio/formats/foreign.h"

enum { HEAD_SIZE = 4096, STL_HEADER = 84, STL_TRIANGLE = 50 };

#define CONVERT "convert it with Gmsh: gmsh FILE -save -o mesh.msh"
#define NAME_IT(extension) "let its name end in " extension ", and femrun has gmsh mesh it"
#define UNPACK "unpack it first"
#define MESHIO "convert it with meshio: meshio convert FILE mesh.vtu"
#define MESHIO_WITH(packages) MESHIO "\nfor that, meshio needs " packages "; or save it from ParaView as .vtu"
#define EXPORT "export the mesh as Gmsh, Abaqus or .vtu"
#define TETGEN "a file of TetGen or Triangle"
#define FROM_TETGEN "convert its nodes and cells to Gmsh or .vtu; tetgen -k writes VTK"

/* The first that matches is taken. */
static const struct Sign {
    enum { AT_START, IN_HEAD, IN_NAME } where;
    const char *mark, *kind, *remedy;
} SIGNS[] = {
    {AT_START, "\x1f\x8b", "compressed twice with gzip", "unpack it first: gunzip FILE"},
    {AT_START, "PK\x03\x04", "a zip archive", UNPACK},
    {AT_START, "BZh", "compressed with bzip2", UNPACK},
    {AT_START, "\xfd\x37zXZ", "compressed with xz", UNPACK},
    {AT_START, "\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK},
    {AT_START, "\x89HDF", "an HDF5 file, such as Exodus, MED, CGNS or XDMF data",
     MESHIO_WITH("h5py and netCDF4")},
    {AT_START, "CDF", "an Exodus or NetCDF file", MESHIO_WITH("netCDF4")},
    {AT_START, "version https://git-lfs", "a Git LFS pointer", "fetch the real file: git lfs pull"},
    {AT_START, "solid", "an STL surface", CONVERT},
    {AT_START, "ply", "a PLY surface", CONVERT},
    {AT_START, "OFF", "an OFF surface", CONVERT},
    {AT_START, "ISO-10303", "a STEP geometry", NAME_IT(".step")},
    {AT_START, "algebraic3d", "a geometry of Netgen", "mesh it with Netgen, and save the mesh as .vol"},
    {AT_START, "(0 ", "a Fluent mesh", EXPORT},
    {AT_START, "(1 ", "a Fluent mesh", EXPORT},
    {AT_START, "(2 ", "a Fluent mesh", EXPORT},
    {AT_START, "MESH2D", "an SMS 2DM mesh", EXPORT},
    {AT_START, "DGF", "a DUNE grid", EXPORT},
    {AT_START, "libMesh", "a libMesh file", EXPORT},
    {AT_START, "#VRML", "a VRML surface", CONVERT},
    {AT_START, "#!TDV", "a Tecplot file", EXPORT},
    {AT_START, "#RADIOSS", "a Radioss file", EXPORT},
    {IN_HEAD, "CASCADE Topology", "an OpenCASCADE geometry", NAME_IT(".brep")},
    {IN_HEAD, "S0000001\n", "an IGES geometry", NAME_IT(".iges")},
    {IN_HEAD, "S      1\n", "an IGES geometry", NAME_IT(".iges")},
    {IN_HEAD, "GAMBIT NEUTRAL", "a Gambit neutral file", EXPORT},
    {IN_HEAD, "FoamFile", "an OpenFOAM file", "convert the case with foamToVTK"},
    {IN_HEAD, "Created by COMSOL", "a COMSOL mesh", "export it as Nastran, then " CONVERT},
    {IN_HEAD, "ElemType", "a GiD mesh", EXPORT},
    {IN_HEAD, "NBLOCK,", "an Ansys archive", EXPORT},
    {IN_HEAD, "/PREP7", "an Ansys archive", EXPORT},
    {IN_HEAD, "\nZONE ", "a Tecplot file", MESHIO},
    {IN_HEAD, "Begin ModelPartData", "a Kratos model part", MESHIO},
    {IN_HEAD, "$ENTER COMPONENT", "a PERMAS file", MESHIO},
    {IN_HEAD, "(GridFE)", "a Diffpack mesh", CONVERT},
    {IN_HEAD, "$ACADVER", "a DXF drawing", "save it as STEP"},
    {IN_HEAD, "<dolfin", "a DOLFIN XML mesh", MESHIO},
    {IN_HEAD, "<X3D", "an X3D scene", EXPORT},
    {IN_HEAD, "\nv ", "a Wavefront OBJ surface", MESHIO},
    {IN_HEAD, "NDIME=", "an SU2 mesh", MESHIO},
    {IN_HEAD, "\nGRID ", "a Nastran file", CONVERT},
    {IN_HEAD, "\nGRID,", "a Nastran file", CONVERT},
    {IN_HEAD, "\nGRID*", "a Nastran file", CONVERT},
    {IN_HEAD, "BEGIN BULK", "a Nastran file", CONVERT},
    {AT_START, "    -1", "an I-DEAS universal file", CONVERT},
    {IN_HEAD, "*keyword", "an LS-DYNA file", EXPORT},
    {IN_HEAD, "*element_", "an LS-DYNA file", EXPORT},
    {IN_HEAD, "<Xdmf", "an XDMF file", MESHIO},
    {IN_HEAD, "<html", "a web page", "download the raw file instead of the page that shows it"},
    {IN_HEAD, "SetFactory", "a Gmsh geometry script (.geo)", NAME_IT(".geo")},
    {IN_HEAD, "Point(", "a Gmsh geometry script (.geo)", NAME_IT(".geo")},
    {IN_HEAD, "Point (", "a Gmsh geometry script (.geo)", NAME_IT(".geo")},
    {IN_HEAD, "mesh:", "a case file", "give the mesh file that it names"},
    /* Each of these is a list of extensions. */
    {IN_NAME, " ele node face edge poly smesh neigh ", TETGEN, FROM_TETGEN},
    {IN_NAME, " bdf nas fem ", "a Nastran file", CONVERT},
    {IN_NAME, " e exo exii ex2 ", "an Exodus file", MESHIO_WITH("netCDF4")},
    {IN_NAME, " k dyn ", "an LS-DYNA file", EXPORT},
    {IN_NAME, " cae odb ", "a database of Abaqus", "in Abaqus/CAE, write the input file (.inp) of a job"},
    {IN_NAME, " obj ", "a Wavefront OBJ surface", MESHIO},
    {IN_NAME, " stl ", "an STL surface", CONVERT},
    {IN_NAME, " off ", "an OFF surface", CONVERT},
    {IN_NAME, " ply2 ", "a PLY2 surface", CONVERT},
    {IN_NAME, " gts ", "a GTS surface", EXPORT},
    {IN_NAME, " unv ", "an I-DEAS universal file", CONVERT},
    {IN_NAME, " su2 ", "an SU2 mesh", MESHIO},
    {IN_NAME, " ugrid ", "a UGRID mesh", MESHIO},
    {IN_NAME, " avs ucd inp ", "an AVS UCD mesh", MESHIO},
    {IN_NAME, " ir3 ", "an Iridium mesh", EXPORT},
    {IN_NAME, " p3d ", "a Plot3D grid", CONVERT},
    {IN_NAME, " cgns ", "a CGNS file", EXPORT},
    {IN_NAME, " pos ", "a Gmsh view", "save the mesh itself, as .msh"},
};

bool has_extension_among(const char *name, const char *list)
{
    const char *dot = strrchr(name, '.');
    char word[32];
    return dot && snprintf(word, sizeof word, " %s ", dot + 1) < (int)sizeof word && strcasestr(list, word);
}

static bool shows(const struct Sign *sign, const char *name, const char *head)
{
    if (sign->where == IN_NAME)
        return has_extension_among(name, sign->mark);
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

static struct Sign recognise(const char *name, Bytes bytes, size_t file_size)
{
    char head[HEAD_SIZE + 1] = "";
    for (size_t from = 0, to = 0; from < bytes.size && from < HEAD_SIZE; from++)
        if (bytes.data[from] != '\r')
            head[to++] = bytes.data[from];
    if (is_tetgen_file(bytes))
        return (struct Sign){.kind = TETGEN, .remedy = FROM_TETGEN};
    if (is_binary_stl(bytes, file_size))
        return (struct Sign){.kind = "an STL surface", .remedy = CONVERT};
    for (int i = 0; i < COUNT_OF(SIGNS); i++)
        if (shows(&SIGNS[i], name, head))
            return SIGNS[i];
    return (struct Sign){0};
}

bool is_foreign_file(const char *name, Bytes bytes, size_t file_size)
{
    return recognise(name, bytes, file_size).kind != NULL;
}

void report_foreign_file(const char *name, Bytes bytes, size_t file_size, Error *error)
{
    Place place = {.file = name};
    Scanner scanner = scanner_open(name, bytes, error);
    struct Sign sign = recognise(name, bytes, file_size);
    if (!scan_more(&scanner))
        error_set(error, STATUS_BAD_INPUT, place, "the mesh file is empty\nsave or copy it again");
    else if (sign.kind)
        error_set(error, STATUS_BAD_INPUT, place,
                  "this seems to be %s, which femrun does not read as a mesh\n%s", sign.kind, sign.remedy);
    else
        error_set(error, STATUS_BAD_INPUT, place, "this is no mesh in a known format: it starts with '%s'",
                  scan_word(&scanner).text);
    error_hint(error, "femrun reads Gmsh (.msh), VTK (.vtk, .vtu and others), Abaqus (.inp), Medit, MFEM, "
                      "Netgen and FreeFEM");
}
