#include "case/defaults.h"
#include "case/grammar_parts.h"

const char *const FILL_WORDS[] = {"tria", "quad", "crossed", NULL};
const char *const BOX_FILL_WORDS[] = {"tet", "hex", "prism", NULL};
const char *const TILE_WORDS[] = {"quad", "in", "out", NULL};
const char *const METHOD_WORDS[] = {"monte-carlo", "sobol", NULL};
const char *const TIME_METHOD_WORDS[] = {"euler", "bdf2", "crank-nicolson", NULL};
const char *const ADAPT_WORDS[] = {"h", "hp", NULL};
const char *const VTK_WORDS[] = {"vtu", "legacy", "none", NULL};
const char *const DIAGNOSTIC_WORDS[] = {"inf-sup", "condition", NULL};
const char *const FLAG_WORDS[] = {"false", "true", "False", "True", "FALSE", "TRUE",
                                  "no",    "yes",  "off",   "on",   NULL};

const Form TEXT = {"a text", .scalar = SCALAR_TEXT};
const Form NAME = {"a name", .scalar = SCALAR_NAME};
static const Form PATH = {"a path", .scalar = SCALAR_NAME};
const Form NUMBER = {"a number", .scalar = SCALAR_FORMULA};
const Form WHOLE = {"a whole number", .scalar = SCALAR_FORMULA};
const Form FORMULA = {"a number or a formula", .scalar = SCALAR_FORMULA};
const Form FLAG = {"true or false", .scalar = SCALAR_FLAG};
const Form NAMES = {"a name, or a list of names", SCALAR_NAME, LIST(NAME, 1, MAX_ENTRIES)};
static const Form NUMBERS = {"a list of numbers", LIST(NUMBER, 1, MAX_ENTRIES)};
static const Form POINT = {"a point such as [0.5, 1]", SCALAR_FORMULA, LIST(NUMBER, 1, 3)};

/* Meshes */

static const Form RANGE = {"a range such as [0, 1]", LIST(NUMBER, 2, 2)};
static const Form GRID = {"a whole number, or [nx, ny]", SCALAR_FORMULA, LIST(WHOLE, 2, 2)};
static const Form FILL = {"a shape", WORDS(FILL_WORDS)};
#define FILL_HELP                                                                                            \
    "What fills each square: tria (two triangles; the default), quad, or crossed (four triangles)."

static const Form INTERVAL = {"keys such as {x: [0, 1], cells: 8}",
                              KEYS({"x", &RANGE, "The two ends; [0, 1] by default.", OPTIONAL},
                                   {"cells", &WHOLE, "The number of cells.", REQUIRED})};

static const Form RECTANGLE = {
    "keys such as {cells: 8}",
    KEYS({"x", &RANGE, "The left and the right side; [0, 1] by default.", OPTIONAL},
         {"y", &RANGE, "The bottom and the top; [0, 1] by default.", OPTIONAL},
         {"cells", &GRID, "The number of squares along each side, or [nx, ny].", REQUIRED},
         {"shape", &FILL, FILL_HELP, OPTIONAL})};

static const Form LSHAPE = {"keys such as {cells: 8}",
                            KEYS({"cells", &WHOLE, "The number of squares along a unit of length.", REQUIRED},
                                 {"shape", &FILL, FILL_HELP, OPTIONAL})};

static const Form BOX_GRID = {"a whole number, or [nx, ny, nz]", SCALAR_FORMULA, LIST(WHOLE, 3, 3)};
static const Form BOX_FILL = {"a shape", WORDS(BOX_FILL_WORDS)};

static const Form BOX = {
    "keys such as {cells: 8}",
    KEYS({"x", &RANGE, "The left and the right side; [0, 1] by default.", OPTIONAL},
         {"y", &RANGE, "The front and the back; [0, 1] by default.", OPTIONAL},
         {"z", &RANGE, "The bottom and the top; [0, 1] by default.", OPTIONAL},
         {"cells", &BOX_GRID, "The number of cubes along each side, or [nx, ny, nz].", REQUIRED},
         {"shape", &BOX_FILL, "What fills each cube: tet (six; the default), hex, or prism (two).",
          OPTIONAL})};

static const Form DISK = {"keys such as {rings: 8}",
                          KEYS({"radius", &NUMBER, "The radius; 1 by default.", OPTIONAL},
                               {"rings", &WHOLE, "The number n of rings, for 6 n^2 triangles.", REQUIRED})};

static const Form CENTER = {"keys such as {cells: 6, order: 3}",
                            KEYS({"cells", &WHOLE, "The number of triangles around the origin.", REQUIRED},
                                 {"order", &WHOLE, "Their element order.", OPTIONAL})};

static const Form TILE = {"a tile", WORDS(TILE_WORDS)};
static const Form PATTERN = {"a list such as [in, out, in]", WORDS(TILE_WORDS), LIST(TILE, 1, MAX_ENTRIES)};

static const Form LAYER = {
    "a layer such as {pattern: [in, out, in], order: 2}",
    KEYS({"pattern", &PATTERN, "The cells that repeat around the ring: quad, in or out.", REQUIRED},
         {"offset", &NUMBER, "Turns the outer ring by this many of its edges; 0 by default.", OPTIONAL},
         {"order", &WHOLE, "The element order of this layer.", OPTIONAL})};

static const Form LAYERS = {"a list of layers, each starting with '-'", LIST(LAYER, 0, MAX_ENTRIES)};

static const Form LAYERED_DISK = {
    "the keys center and layers",
    KEYS({"center", &CENTER, "The fan of triangles in the middle.", REQUIRED},
         {"layers", &LAYERS, "The layers, from the inside out.", OPTIONAL},
         {"radii", &NUMBERS, "The radius of each ring: one more than there are layers.", OPTIONAL},
         {"grading", &FORMULA, "The radius as a formula in s, which runs from 0 to 1.", OPTIONAL})};

static const Form HP_DISK = {"keys such as {layers: 4}",
                             KEYS({"layers", &WHOLE, "The number of layers; refining adds one.", REQUIRED})};

static const Form CELL = {"the vertices of a cell, such as [0, 1, 2]", LIST(WHOLE, 2, 8)};
static const Form CELLS = {"a list of cells such as [[0, 1, 2]]", LIST(CELL, 1, MAX_ITEMS)};
static const Form VERTEX = {"a point such as [0.5, 1]", LIST(NUMBER, 1, 3)};
static const Form VERTICES = {"a list of points such as [[0, 0], [1, 0], [0, 1]]",
                              LIST(VERTEX, 2, MAX_ITEMS)};

static const Form INLINE = {
    "the keys vertices and cells",
    KEYS({"vertices", &VERTICES, "The points, each with 1 to 3 coordinates.", REQUIRED},
         {"cells", &CELLS, "The vertices of each cell, counted from 0.", REQUIRED},
         {"solid", &FLAG, "Whether four vertices make a tetrahedron, not a quadrilateral.", OPTIONAL})};

static const Form SPLIT = {"the word barycentric", WORDS(((const char *const[]){"barycentric", NULL}))};

static const Form MESH = {
    "{file: NAME}, or a generator such as {rectangle: {cells: 8}}",
    KEYS({"file", &PATH,
          "A mesh file, or a drawing (.geo, STEP) for gmsh to mesh; relative to the case file.", OPTIONAL},
         {"size", &NUMBER, "For a drawing: the greatest size of a cell, in the drawing's units.", OPTIONAL},
         {"order", &WHOLE, "For a drawing: the order of the cells; from 2 on they follow curved boundaries.",
          OPTIONAL},
         {"scale", &NUMBER, "Multiplies all coordinates, as 0.001 does for a part drawn in millimetres.",
          OPTIONAL},
         {"interval", &INTERVAL, "An interval, with the boundaries left and right.", OPTIONAL},
         {"rectangle", &RECTANGLE, "A rectangle, with the boundaries left, right, bottom and top.", OPTIONAL},
         {"lshape", &LSHAPE, "An L-shaped domain, with the boundaries outer and notch.", OPTIONAL},
         {"box", &BOX, "A box, with the boundaries left, right, front, back, bottom and top.", OPTIONAL},
         {"disk", &DISK, "A disk whose boundary, rim, is the true circle.", OPTIONAL},
         {"layered-disk", &LAYERED_DISK, "A disk built layer by layer, with the boundary rim.", OPTIONAL},
         {"hp-disk", &HP_DISK, "A disk whose cells shrink and whose order falls towards the rim.", OPTIONAL},
         {"inline", &INLINE, "A mesh listed in the case.", OPTIONAL},
         {"refine", &WHOLE, "The number of uniform refinements; 0 by default.", OPTIONAL},
         {"distort", &NUMBER,
          "Moves inner vertices at random, by up to this fraction of a cell, after any refinement.",
          OPTIONAL},
         {"split", &SPLIT, "Cuts each line, triangle or tetrahedron at its centre, after any refinement.",
          OPTIONAL})};

/* Deformation and sampling */

static const Form SERIES = {"a list of numbers, or a formula in j", SCALAR_FORMULA,
                            LIST(NUMBER, 0, MAX_TERMS)};

static const Form RADIUS = {
    "a formula in phi, or a series such as {cos: [0.1], sin: [0, 0.05]}", SCALAR_FORMULA,
    KEYS({"cos", &SERIES, "The amplitudes of cos(j phi), from j = 1.", OPTIONAL},
         {"sin", &SERIES, "The amplitudes of sin(j phi), from j = 1.", OPTIONAL},
         {"terms", &WHOLE, "The number of terms where cos or sin is a formula in j.", OPTIONAL},
         {"y", &SERIES, "A factor for each cosine, unless sampled; ones by default.", OPTIONAL},
         {"z", &SERIES, "A factor for each sine, unless sampled; ones by default.", OPTIONAL})};

static const Form DISPLACEMENT = {"a list of formulas such as [0.1*y, 0]", LIST(FORMULA, 1, 3)};
static const Form PARAMETERS = {"a list of names, or a map from name to value", SCALAR_NAME,
                                LIST(NAME, 0, MAX_SHAPE_PARAMETERS), .entry = &NUMBER};

static const Form DEFORM = {
    "keys such as {radius: 1 + 0.1*cos(3*phi)}",
    KEYS({"map", &NAME, "The domain-map plugin; harmonic by default.", OPTIONAL},
         {"radius", &RADIUS, "The new boundary of a disk: a Fourier series, or a formula in phi.", OPTIONAL},
         {"displacement", &DISPLACEMENT, "How far the boundary of any mesh moves along each axis.", OPTIONAL},
         {"parameters", &PARAMETERS, "Names that sampling draws from [-1, 1]; otherwise 1, or as given.",
          OPTIONAL})};

static const Form METHOD = {"a method", WORDS(METHOD_WORDS)};

static const Form SAMPLING = {
    "keys such as {samples: 256}",
    KEYS({"method", &METHOD, "How shapes are drawn; sobol by default.", OPTIONAL},
         {"samples", &WHOLE, "The number of shapes.", REQUIRED},
         {"seed", &WHOLE, "The same seed draws the same shapes; 0 by default.", OPTIONAL})};

/* Problems */

const Form PROBLEM_FORM = {
    "keys such as {f: 1}", .borrows = BORROWS_PROBLEM_KEYS,
    KEYS({"eigenvalues", &WHOLE, "Asks for this many eigenvalues instead of a solution.", OPTIONAL},
         {"shift", &NUMBER, "Takes the eigenvalues nearest to this, not the lowest.", OPTIONAL})};

static const Form TIME_METHOD = {"a method", WORDS(TIME_METHOD_WORDS)};

static const Form TIME = {
    "keys such as {end: 1, steps: 100}",
    KEYS({"start", &NUMBER, "The time of the initial state; 0 by default.", OPTIONAL},
         {"end", &NUMBER, "The time at which the run ends.", REQUIRED},
         {"steps", &WHOLE, "The number of equal steps; without it, femrun chooses them.", OPTIONAL},
         {"method", &TIME_METHOD, "The method for equal steps; bdf2 by default.", OPTIONAL},
         {"tolerance", &NUMBER, "The relative error for which femrun chooses the steps; 1e-6 by default.",
          OPTIONAL},
         {"save", &WHOLE, "Results are kept at the start and at this many times; 20 by default.", OPTIONAL})};

static const Form CONDITION = {
    "a condition such as {at: all, value: 0}", .borrows = BORROWS_BOUNDARY_KEYS,
    KEYS({"at", &NAMES, "A group, a list of groups, or all for the whole boundary.", OPTIONAL},
         {"where", &FORMULA, "Picks the boundary edges or faces at whose middle this formula holds.",
          OPTIONAL},
         {"point", &POINT, "Picks a point anywhere in the mesh.", OPTIONAL},
         {"field", &NAME, "Whose value, slope or normal this is; the first field by default.", OPTIONAL},
         {"weak", &WEAK_FORM, "A form to add here. It replaces no other condition.", OPTIONAL},
         {"mass", &WEAK_FORM, "A form to add to the mass of an eigenproblem.", OPTIONAL},
         {"periodic", &NAMES, "Ties all fields on `at` to those on this group, its translate.", OPTIONAL},
         {"smooth", &FLAG, "The straight edges or flat faces stand for a smooth curve or surface.",
          OPTIONAL})};

const Form BOUNDARY_FORM = {"a list of conditions, each starting with '-'", LIST(CONDITION, 0, MAX_ENTRIES)};

/* The top level */

static const Form ROW = {"a pair [x, value]", LIST(NUMBER, 2, 2)};
static const Form TABLE = {"a CSV file, or a list of [x, value] pairs", SCALAR_NAME, LIST(ROW, 2, MAX_ITEMS)};
static const Form TABLES = {"names with their tables, such as {load: load.csv}", .entry = &TABLE};
static const Form FOLDERS = {"a folder, or a list of folders", SCALAR_NAME, LIST(PATH, 0, MAX_ENTRIES)};
static const Form PROBES = {"names with their points, such as {tip: [1, 0]}", .entry = &POINT};
static const Form ORDERS = {"a list of whole numbers", LIST(WHOLE, 1, MAX_ENTRIES)};
static const Form VTK = {"a format", WORDS(VTK_WORDS)};

static const Form DIAGNOSTIC = {"a diagnostic", WORDS(DIAGNOSTIC_WORDS)};
static const Form DIAGNOSTICS = {"a list such as [inf-sup, condition]", WORDS(DIAGNOSTIC_WORDS),
                                 LIST(DIAGNOSTIC, 0, MAX_ENTRIES)};

static const Form SWEEP = {"names with their values, such as {L: [1, 2, 4]}", .entry = &NUMBERS};

static const Form ADAPT = {"h or hp", WORDS(ADAPT_WORDS)};

static const Form STUDY = {
    "keys such as {levels: 4}",
    KEYS({"levels", &WHOLE, "The number of meshes: this one and its refinements.", OPTIONAL},
         {"orders", &ORDERS, "Element orders, each of which runs on every level.", OPTIONAL},
         {"adapt", &ADAPT, "Refines where the error is: h splits cells, and hp also raises their orders.",
          OPTIONAL},
         {"dofs", &WHOLE, "An adaptive study ends before it has more DOFs than this.", OPTIONAL},
         {"tolerance", &NUMBER, "It ends once the estimated relative error is below this.", OPTIONAL},
         {"sweep", &SWEEP, "Values for names under `define`; each combination is run.", OPTIONAL})};

static const Form OUTPUT = {
    "keys such as {vtk: none}",
    KEYS({"vtk", &VTK, "The format of the solutions; vtu by default.", OPTIONAL},
         {"report", &FLAG, "Whether to write report.html; true by default.", OPTIONAL},
         {"matrices", &FLAG, "Whether to write stiffness, mass and load; false by default.", OPTIONAL})};

static const Form SHARED = {
    NULL,
    KEYS(
        {"title", &TEXT, "Free text, shown in the report.", OPTIONAL},
        {"define", &DEFINE, "Names for numbers, formulas or functions; each may use those above it.",
         OPTIONAL},
        {"tables", &TABLES, "Piecewise linear functions, from CSV files or lists of pairs.", OPTIONAL},
        {"plugins", &FOLDERS, "More folders to search for plugins.", OPTIONAL},
        {"mesh", &MESH, "A mesh file or a generator, and its refinements.", OPTIONAL},
        {"element", &NAMES, "Element plugins, by name or path; " DEFAULT_ELEMENT " by default.", OPTIONAL},
        {"order", &ORDER, "The element order, for all cells or by region.", OPTIONAL},
        {"spaces", &SPACES, "The element and the order of some fields, in place of those two keys.",
         OPTIONAL},
        {"geometry", &NAMES, "Cell-map plugins; [affine, bilinear, trilinear, isoparametric] by default.",
         OPTIONAL},
        {"solver", &NAME, "mumps or another direct solver, or multigrid. By default femrun chooses.",
         OPTIONAL},
        {"deform", &DEFORM, "Moves the mesh to another domain.", OPTIONAL},
        {"problem", &PROBLEM_FORM, "The equation and its data.", OPTIONAL},
        {"boundary", &BOUNDARY_FORM, "Boundary conditions; a later one replaces an earlier one.", OPTIONAL},
        {"time", &TIME, "Makes the problem transient, over this span of time.", OPTIONAL},
        {"probes", &PROBES, "Named points at which to report the solution.", OPTIONAL},
        {"integrals", &INTEGRALS, "Formulas to integrate over the mesh, a region or a boundary.", OPTIONAL},
        {"derived", &DERIVED, "Formulas in the fields, for probes and pictures.", OPTIONAL},
        {"diagnostics", &DIAGNOSTICS, "Measures the inf-sup constant, or the condition number.", OPTIONAL},
        {"study", &STUDY, "Repeats the run on finer meshes, at other orders or with other values.", OPTIONAL},
        {"sampling", &SAMPLING, "Solves on random shapes, and reports statistics.", OPTIONAL},
        {"output", &OUTPUT, "Which files to write.", OPTIONAL})};

static const Form VARIANT = {"a variant such as {order: 2}", .extends = &SHARED,
                             KEYS({"label", &TEXT, "The variant's name in tables and plots.", OPTIONAL})};

static const Form COMPARE = {"a list of variants, each starting with '-'", LIST(VARIANT, 1, MAX_VARIANTS)};

const Form CASE_FORM = {
    "keys such as 'mesh:' and 'problem:'", .extends = &SHARED,
    KEYS({"compare", &COMPARE, "Variants, each of which replaces some top-level keys.", OPTIONAL})};
