/* A Piola map may take the constants out of a space, or out of its curls or divergences, where it varies
 * across a cell. The error then stays for as long as the cells keep their shapes, however small they get. */
#include "assembly/integrate.h"
#include "assembly/rules.h"
#include "form/terms.h"
#include "mesh/gather.h"
#include "study/warnings.h"
#include <math.h>

/* In the L2 norm, as parts of the field and of its curl or divergence. */
static const double MOST_MISS = 0.01, MOST_DERIVATIVE_MISS = 0.05;
enum { MOST_CELLS = 200 };

/* The first kind of cell that may lose the constants, in terms that all ranks understand. */
typedef struct {
    fem_shape shape; /* 0 if there is none */
    int element;     /* among those of the recipe */
} Distorted;

/* A simplex is distorted only by a curved boundary, and so less on each finer mesh. */
static Distorted find_distorted(const Space *space)
{
    Distorted found = {0};
    for (const Kind *kind = space->kinds; kind < space->kinds + space->kind_count && !found.shape; kind++)
        if (mapping_is_piola(kind->basis->element->mapping) && !kind->map->affine &&
            !shape_of(kind->shape)->simplex) {
            found.shape = kind->shape;
            while (space->recipe.elements.items[found.element]->vtable != kind->basis->element)
                found.element++;
        }
    mesh_choose(space->mesh, found.shape != 0, sizeof found, &found);
    return found;
}

static const fem_element *element_of(const Space *space, Distorted kind)
{
    return space->recipe.elements.items[kind.element]->vtable;
}

/* This rank's among some cells all over the mesh. */
static Sides sample_cells(Arena *arena, const Mesh *mesh)
{
    Stretch own = mesh_line_up(mesh, mesh_end_own(mesh) - mesh_first_own(mesh));
    int64_t wanted = own.total < MOST_CELLS ? own.total : MOST_CELLS;
    Side *cells = NEW(arena, wanted, Side);
    int count = 0;
    for (int64_t i = 0; i < wanted; i++)
        if (stretch_has(own, i * own.total / wanted))
            cells[count++] =
                (Side){mesh_first_own(mesh) + (int)(i * own.total / wanted - own.first), WHOLE_CELL};
    return (Sides){count, .items = cells};
}

/* How far a constant field along no particular direction lies from its interpolant. */
static bool miss_of_values(const Model *model, const Space *space, double *miss, Error *error)
{
    SCRATCH(scratch);
    const Expr *field[MAX_COMPONENTS];
    for (int i = 0; i < MAX_COMPONENTS; i++)
        field[i] = number(model, sqrt(i + 2));
    return interpolation_miss(space, sample_cells(scratch, space->mesh), product_points(0), field, miss,
                              error);
}

/* The same for the curl or the divergence of a linear field. */
static bool miss_of_derivative(const Model *model, const Space *space, bool curl, double *miss, Error *error)
{
    SCRATCH(scratch);
    int axes = space->mesh->dimension, count = curl ? curl_size(axes) : 1;
    const Expr *field[MAX_COMPONENTS];
    for (int i = 0; i < MAX_COMPONENTS; i++)
        field[i] = expr_scale(sqrt(i + 2), coordinate(model, (i + curl) % axes));
    JetSum parts[3];
    for (int i = 0; i < count; i++)
        parts[i] = curl ? jet_curl(axes, i) : jet_divergence(axes);
    return interpolation_miss_in(space, sample_cells(scratch, space->mesh), product_points(0), field, count,
                                 parts, miss, error);
}

/* Where a derivative meets only the values of another field, as in a mixed form, its means suffice. */
static bool squares_a_derivative(const Model *model, int factor)
{
    for (const Term *term = model->stiffness.terms; term < model->stiffness.terms + model->stiffness.count;
         term++)
        if (jet_factor(term->test) == factor && jet_factor(term->trial) == factor &&
            jet_order(term->test) > 0 && jet_order(term->trial) > 0)
            return true;
    return false;
}

static void warn(const Observer *observer, const Space *space, Distorted kind, const char *what, double miss)
{
    observer_warn(
        observer, space->recipe.elements_place,
        "%s misses even a constant %s by %.0f%% on these distorted %s, and smaller cells of the same "
        "shapes do no better\n"
        "raise the order, or use %s",
        element_of(space, kind)->name, what, 100 * miss, shape_of(kind.shape)->plural,
        kind.shape & SOLID_SHAPES ? "tetrahedra" : "triangles");
}

static bool diagnose_factor(const System *system, int factor, const Observer *observer, Error *error)
{
    const Model *model = system->model;
    const Space *space = space_factor(system->space, factor);
    Distorted kind = find_distorted(space);
    if (!kind.shape)
        return true;
    fem_mapping mapping = element_of(space, kind)->mapping;
    bool curl = mapping == FEM_COVARIANT;
    double miss = 0;
    TRY(miss_of_values(model, space, &miss, error));
    if (miss > MOST_MISS) {
        warn(observer, space, kind, "field", miss);
    } else if (mapping_rank(mapping) == 1 && !model->embedded && squares_a_derivative(model, factor)) {
        TRY(miss_of_derivative(model, space, curl, &miss, error));
        if (miss > MOST_DERIVATIVE_MISS)
            warn(observer, space, kind, curl ? "curl" : "divergence", miss);
    }
    return true;
}

bool diagnose_constants(const System *system, const Observer *observer, Error *error)
{
    for (int i = 0; i < space_factor_count(system->space); i++)
        TRY(diagnose_factor(system, i, observer, error));
    return true;
}
