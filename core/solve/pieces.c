#include "solve/pieces.h"
#include "base/dense.h"
#include "mesh/vectors.h"
#include "space/interpolate.h"
#include <math.h>

/* Supports that lie on one line to this part of the mesh's size are a hinge. */
static const double COLLINEAR = 1e-6, NOISE = 1e-11;

typedef struct {
    int parent, first_cell;
} Label;

static int root_of(Label *labels, int label)
{
    while (labels[label].parent != label)
        label = labels[label].parent = labels[labels[label].parent].parent;
    return label;
}

static int unite(Label *labels, int first, int second)
{
    int a = root_of(labels, first), b = root_of(labels, second), root = a < b ? a : b;
    return labels[a].parent = labels[b].parent = root;
}

/* A cell's new DOFs, which are the next in order, take the label of those that it shares with earlier cells.
 */
static void connect(Arena *arena, const Space *space, Pieces *pieces)
{
    int *of_dofs = NEW(arena, space->dof_count, int), *first_cells = NULL, label_count = 0, labelled = 0;
    Label *labels = NULL;
    for (int cell = 0; cell < space->mesh->cell_count; cell++) {
        int label = -1, new_dofs = 0;
        for (size_t i = space->dof_start[cell]; i < space->dof_start[cell + 1]; i++) {
            int dof = space->dofs[i];
            new_dofs += dof >= labelled;
            if (dof < labelled && of_dofs[dof] != label)
                label = label < 0 ? of_dofs[dof] : (of_dofs[dof] = unite(labels, label, of_dofs[dof]));
        }
        if (label < 0) {
            label = label_count;
            *PUSH(arena, labels, label_count) = (Label){label, cell};
        }
        while (new_dofs-- > 0)
            of_dofs[labelled++] = label;
    }
    int *numbers = NEW(arena, label_count, int);
    for (int label = 0; label < label_count; label++) {
        int root = root_of(labels, label);
        numbers[label] = root == label ? pieces->count : numbers[root];
        if (root == label)
            *PUSH(arena, first_cells, pieces->count) = labels[label].first_cell;
    }
    for (int dof = 0; dof < space->dof_count; dof++)
        of_dofs[dof] = numbers[of_dofs[dof]];
    pieces->of_dofs = of_dofs;
    pieces->first_cells = first_cells;
}

/* The motion about the middle of the mesh, with values of about 1. */
static bool interpolate_motion(const System *system, int motion, Sides cells, double *vector, Error *error)
{
    const Model *model = system->model;
    const Expr *function[MAX_COMPONENTS];
    bool constant = true;
    for (int i = 0; i < model->components; i++)
        constant &= expr_is_number(function[i] = model->motions[motion][i], NULL);
    Box box = constant ? EMPTY_BOX : mesh_box(system->space->mesh);
    for (int i = 0; i < model->components && !constant; i++)
        for (int axis = 0; axis < model->mesh->space_dimension; axis++) {
            const Expr *offset =
                expr_add(expr_variable(model->algebra, VARIABLE_X + axis),
                         expr_number(model->algebra, -(box.low.x[axis] + box.high.x[axis]) / 2));
            function[i] =
                expr_substitute(function[i], VARIABLE_X + axis, expr_scale(1 / box_extent(box), offset));
        }
    return space_interpolate(system->space, function, cells, &model->formulas, vector, error);
}

static Sides supported_cells(Arena *arena, const System *system)
{
    Side *cells = NULL;
    int count = 0;
    for (int i = 0; i < 2 * system->model->boundary_count; i++) {
        Sides sides = i % 2 ? system->supports[i / 2].points : system->supports[i / 2].facets;
        for (int k = 0; k < sides.count && system->model->boundaries[i / 2].essential.trace_count; k++)
            *PUSH(arena, cells, count) = (Side){sides.items[k].cell, WHOLE_CELL};
    }
    return (Sides){count, cells};
}

/* The combinations of the motions that a piece's fixed DOFs rule out, as orthonormal rows. */
typedef struct {
    int rank;
    double rows[MAX_MOTIONS][MAX_MOTIONS];
} Hold;

static void add_to_hold(Hold *hold, double row[MAX_MOTIONS])
{
    double length = sqrt(dense_dot(MAX_MOTIONS, row, row));
    for (int k = 0; k < hold->rank; k++)
        dense_add_scaled(MAX_MOTIONS, -dense_dot(MAX_MOTIONS, hold->rows[k], row), hold->rows[k], row);
    double rest = sqrt(dense_dot(MAX_MOTIONS, row, row));
    if (rest > COLLINEAR * length && rest > NOISE)
        dense_add_scaled(MAX_MOTIONS, 1 / rest, row, hold->rows[hold->rank++]);
}

static bool find_unsupported(const System *system, const Pieces *pieces, bool *loose, Error *error)
{
    SCRATCH(scratch);
    int motions = system->model->motion_count, dofs = system->space->dof_count;
    Sides cells = supported_cells(scratch, system);
    double *vectors[MAX_MOTIONS];
    for (int motion = 0; motion < motions; motion++) {
        vectors[motion] = NEW(scratch, dofs, double);
        TRY(interpolate_motion(system, motion, cells, vectors[motion], error));
        constraints_rotate(&system->constraints, vectors[motion]);
    }
    Hold *holds = NEW(scratch, pieces->count, Hold);
    for (int dof = 0; dof < dofs; dof++)
        if (system->constraints.fixed[dof] && holds[pieces->of_dofs[dof]].rank < motions) {
            double row[MAX_MOTIONS] = {0};
            for (int motion = 0; motion < motions; motion++)
                row[motion] = vectors[motion][dof];
            add_to_hold(&holds[pieces->of_dofs[dof]], row);
        }
    for (int piece = 0; piece < pieces->count; piece++)
        loose[piece] = holds[piece].rank < motions;
    return true;
}

/* A term without derivatives that acts anywhere on a piece resists all its motions. */
static bool let_springs_hold(const System *system, const Pieces *pieces, bool *loose, Error *error)
{
    SCRATCH(scratch);
    const Operator *springs = system_springs(scratch, system);
    if (operator_is_empty(springs))
        return true;
    int dofs = system->space->dof_count;
    double *ones = NEW(scratch, dofs, double), *forces = NEW(scratch, dofs, double);
    for (int dof = 0; dof < dofs; dof++)
        ones[dof] = 1;
    TRY(operator_apply(springs, ones, forces, error));
    for (int dof = 0; dof < dofs; dof++)
        loose[pieces->of_dofs[dof]] &= forces[dof] == 0;
    return true;
}

static int count_loose(const Pieces *pieces)
{
    int count = 0;
    for (int piece = 0; piece < pieces->count; piece++)
        count += pieces->loose[piece];
    return count;
}

bool pieces_find(Arena *arena, const System *system, Pieces *pieces, Error *error)
{
    *pieces = (Pieces){0};
    if (system->model->motion_count == 0)
        return true;
    connect(arena, system->space, pieces);
    bool *loose = NEW(arena, pieces->count, bool);
    pieces->loose = loose;
    TRY(find_unsupported(system, pieces, loose, error));
    TRY(count_loose(pieces) == 0 || let_springs_hold(system, pieces, loose, error));
    pieces->loose_count = count_loose(pieces);
    return true;
}

const char *piece_name(Arena *arena, const System *system, const Pieces *pieces, int piece)
{
    if (pieces->count == 1)
        return "the mesh";
    return arena_print(arena, "the piece of the mesh with %s",
                       mesh_cell_name(system->space->mesh, pieces->first_cells[piece]).text);
}
