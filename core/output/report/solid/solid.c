#include "output/report/solid/solid.h"
#include "mesh/gather.h"
#include "output/report/codes.h"
#include "reference/polynomials.h"

/* Cells are divided beyond their need only up to this many vertices, which keeps a small run quick. */
enum { AMPLE_ON_BOUNDARY = 7000, AMPLE_IN_THE_MIDDLE = 4000, AMPLE_ON_SECTION = 1200 };
/* Sections are fewer rather than coarser than this, or than passing through more cells together than this. */
enum { FEWEST_ON_SECTION = 400, MOST_CELLS_CUT = 200000 };

static const double BOUNDARY_SHARE = 0.4;
static const double BULGE = 0.1; /* of a curved cell past its nodes */

/* These face the reader at first. */
static const int SENSES[3] = {1, -1, 1};

typedef struct {
    Arena *arena;
    Lattices lattices;
    SolidPlan plan;
    Solid solid;
} Builder;

typedef struct {
    float low, high;
} Extent;

/* Coordinates, corners and values take two bytes each, and the marks of a triangle's sides one. */
static Budget budget_of(const SolidPlan *plan, double bytes)
{
    return (Budget){(int)bytes, 2 * (3 + plan->layer_count), 7 + 2 * plan->cell_layer_count};
}

/* For that many faces, or sections of cells, each with a lattice on a triangle or a square. */
static double vertices_of(double faces, bool triangular, int divisions)
{
    return faces * (divisions + 1) * (triangular ? divisions / 2.0 + 1 : divisions + 1);
}

static bool affords(Budget budget, double faces, bool triangular, int divisions)
{
    return budget_allows(budget, vertices_of(faces, triangular, divisions),
                         faces * divisions * divisions * (triangular ? 1 : 2));
}

static int choose_divisions(const SolidPlan *plan, Budget budget, double faces, bool triangular, int ample)
{
    int divisions = plan->most_divisions;
    while (divisions > 1 &&
           (!affords(budget, faces, triangular, divisions) ||
            (divisions > plan->least_divisions && vertices_of(faces, triangular, divisions) > ample)))
        divisions--;
    return divisions;
}

static void add_surface(Builder *builder, const Surface *surface, int divisions, Budget budget)
{
    Solid *solid = &builder->solid;
    Surface fitted = surface_fit(builder->arena, &builder->lattices, surface, budget);
    for (int i = 0; i < fitted.sample_count; i++) {
        Sample *sample = PUSH(builder->arena, solid->samples, solid->sample_count);
        *sample = fitted.samples[i];
        sample->vertex += solid->vertex_count;
    }
    solid->sparse |= divisions < builder->plan.least_divisions;
    solid->triangle_count += fitted.triangle_count;
    solid->vertex_count += fitted.vertex_count;
    solid->surfaces[solid->surface_count++] = fitted;
}

static double count_boundary_faces(const Mesh *mesh)
{
    int count = 0;
    for (int i = 0; i < mesh->boundary_count; i++)
        count += mesh_owns(mesh, mesh->facet_cells[2 * (size_t)mesh->boundary_facets[i]]);
    return (double)mesh_count(mesh, count);
}

static void add_boundary(Builder *builder, Budget budget)
{
    SCRATCH(scratch);
    const Mesh *mesh = builder->lattices.mesh;
    int divisions = choose_divisions(&builder->plan, budget, count_boundary_faces(mesh), mesh->stride == 4,
                                     AMPLE_ON_BOUNDARY);
    Surface boundary = surface_of_boundary(scratch, &builder->lattices, divisions);
    add_surface(builder, &boundary, divisions, budget);
}

static Extent extent_of(const Lattices *lattices, int cell, int axis)
{
    const Mesh *mesh = lattices->mesh;
    bool curved = mesh_degree(mesh, cell) > 1;
    int count =
        curved ? polynomial_count(mesh->shapes[cell], mesh->degrees[cell]) : corner_count(mesh->shapes[cell]);
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k < count; k++) {
        const double *point = curved ? mesh->nodes + mesh->node_start[cell] + 3 * (size_t)k
                                     : mesh_point(mesh, mesh_vertices_of(mesh, cell)[k]);
        low = lesser(low, point[axis]);
        high = greater(high, point[axis]);
    }
    double margin = curved ? BULGE * (high - low) : 0;
    double origin = lattices->frame.low.x[axis], scale = 1 / lattices->frame.size.x[axis];
    return (Extent){(float)((low - margin - origin) * scale), (float)((high + margin - origin) * scale)};
}

/* At a round coordinate near that share of the frame. */
static Plane plane_at(const Frame *frame, int axis, double share)
{
    double low = frame->low.x[axis], size = frame->size.x[axis], step = pow(10, floor(log10(size / 150)));
    double coordinate = low + share * size;
    coordinate = fabs(coordinate) < 0.02 * size ? 0 : step * round(coordinate / step);
    return (Plane){axis, SENSES[axis], (coordinate - low) / size};
}

static void add_section(Builder *builder, const Extent *extents, Plane plane, Budget budget)
{
    SCRATCH(scratch);
    const Mesh *mesh = builder->lattices.mesh;
    int count = 0, own_count = 0, *cells = NULL;
    double position = plane.position - plane.sense * ON_PLANE, slack = ON_PLANE / 4;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if ((extents[cell].low < position + slack) & (extents[cell].high > position - slack)) {
            *PUSH(scratch, cells, count) = cell;
            own_count += mesh_owns(mesh, cell);
        }
    int ample = fabs(plane.position - 0.5) < 0.05 ? AMPLE_IN_THE_MIDDLE : AMPLE_ON_SECTION;
    int divisions =
        choose_divisions(&builder->plan, budget, (double)mesh_count(mesh, own_count), false, ample);
    Surface section = surface_of_section(scratch, &builder->lattices, divisions, plane, count, cells);
    builder->solid.planes[builder->solid.surface_count] = plane;
    add_surface(builder, &section, divisions, budget);
}

/* An odd number, for one to be in the middle. Each passes through about `cells`. */
static int count_cuts(const SolidPlan *plan, double bytes, double cells)
{
    int count = plan->most_cuts;
    while (count > 3 && !affords(budget_of(plan, bytes / count), cells, false, plan->least_divisions))
        count -= 2;
    while (count > 1 &&
           (count * cells > MOST_CELLS_CUT ||
            !budget_allows(budget_of(plan, bytes / count), FEWEST_ON_SECTION, 2 * FEWEST_ON_SECTION)))
        count -= 2;
    return count;
}

static void add_sections(Builder *builder, int axis, double bytes)
{
    SCRATCH(scratch);
    const Lattices *lattices = &builder->lattices;
    Extent *extents = NEW(scratch, lattices->mesh->cell_count, Extent);
    double cells = 0;
    for (int cell = 0; cell < lattices->mesh->cell_count; cell++) {
        extents[cell] = extent_of(lattices, cell, axis);
        cells += mesh_owns(lattices->mesh, cell) ? extents[cell].high - extents[cell].low : 0;
    }
    mesh_merge(lattices->mesh, FEM_SUM, 1, &cells);
    int count = count_cuts(&builder->plan, bytes, cells);
    for (int i = 1; i <= count; i++)
        add_section(builder, extents, plane_at(&lattices->frame, axis, i / (count + 1.0)),
                    budget_of(&builder->plan, bytes / count));
}

bool solid_shows_cells(const Mesh *mesh, int cell_layer_count, int bytes)
{
    Budget budget = budget_of(&(SolidPlan){.cell_layer_count = cell_layer_count}, BOUNDARY_SHARE * bytes);
    double faces = count_boundary_faces(mesh) * (mesh->stride == 4 ? 0.5 : 1); /* as pairs of triangles */
    return budget_allows(budget, faces + 2, 2 * faces);
}

Solid solid_create(Arena *arena, const Mesh *mesh, SolidPlan plan)
{
    SCRATCH(scratch);
    Builder builder = {.arena = arena, .lattices = lattices_create(scratch, mesh), .plan = plan};
    builder.solid.frame = builder.lattices.frame;
    add_boundary(&builder, budget_of(&plan, (plan.most_cuts ? BOUNDARY_SHARE : 1) * plan.bytes));
    const Surface *boundary = &builder.solid.surfaces[0];
    double left =
        plan.bytes - budget_cost(budget_of(&plan, 0), boundary->vertex_count, boundary->triangle_count);
    for (int axis = 0; axis < 3 && plan.most_cuts; axis++)
        add_sections(&builder, axis, left / 3);
    return builder.solid;
}

/* Curved cells may bulge out of the frame, so the codes have a box of their own. */
static void export_vertices(const Solid *solid, cJSON *picture)
{
    SCRATCH(scratch);
    Box box = {.high = {{1, 1, 1}}};
    for (const Sample *sample = solid->samples; sample < solid->samples + solid->sample_count; sample++)
        box_include(&box, sample_position(sample));
    Vector width = vector_minus(box.high, box.low), low, size;
    uint16_t *codes = NEW(scratch, 3 * solid->vertex_count, uint16_t);
    for (int k = 0; k < 3; k++) {
        for (const Sample *sample = solid->samples; sample < solid->samples + solid->sample_count; sample++)
            codes[3 * sample->vertex + k] = fraction_code((sample->position[k] - box.low.x[k]) / width.x[k]);
        low.x[k] = solid->frame.low.x[k] + box.low.x[k] * solid->frame.size.x[k];
        size.x[k] = width.x[k] * solid->frame.size.x[k];
    }
    json_numbers(picture, "low", 3, low.x);
    json_numbers(picture, "size", 3, size.x);
    export_codes(picture, "points", 3 * solid->vertex_count, codes);
}

static void export_surface(const Surface *surface, cJSON *entry)
{
    static const char *const DETAILS[] = {"full", "joined", "coarse"};
    SCRATCH(scratch);
    uint16_t *corners = NEW(scratch, 3 * surface->triangle_count, uint16_t);
    uint8_t *sides = NEW(scratch, surface->triangle_count, uint8_t);
    for (int i = 0; i < surface->triangle_count; i++) {
        for (int k = 0; k < 3; k++)
            corners[3 * i + k] = (uint16_t)surface->triangles[i].corners[k];
        sides[i] = surface->triangles[i].sides;
    }
    json_text(entry, "detail", DETAILS[surface->detail]);
    json_number(entry, "vertices", surface->vertex_count);
    export_codes(entry, "corners", 3 * surface->triangle_count, corners);
    json_bytes(entry, "sides", (size_t)surface->triangle_count, sides);
}

static void export_plane(const Frame *frame, Plane plane, cJSON *entry)
{
    json_number(entry, "axis", plane.axis);
    json_number(entry, "sense", plane.sense);
    json_number(entry, "at", frame->low.x[plane.axis] + plane.position * frame->size.x[plane.axis]);
}

void solid_export(const Solid *solid, cJSON *picture)
{
    json_number(picture, "dimension", 3);
    json_number(picture, "space", 3);
    json_flag(picture, "sparse", solid->sparse);
    export_vertices(solid, picture);
    cJSON *surfaces = json_array(picture, "surfaces");
    for (int i = 0; i < solid->surface_count; i++) {
        cJSON *entry = json_object(surfaces, NULL);
        export_surface(&solid->surfaces[i], entry);
        if (i > 0)
            export_plane(&solid->frame, solid->planes[i], entry);
    }
}
