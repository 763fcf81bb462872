#include "linear/null_space/holds.h"
#include "base/dense.h"
#include "base/random.h"
#include "form/terms.h"
#include "mesh/gather.h"
#include "mesh/geometry.h"
#include "mesh/vectors.h"
#include <math.h>
#include <string.h>

static const double EXACTLY_COLLINEAR = 1e-10, NOISE = 1e-11;
/* Where forces cancel between cells, quadrature may leave this part of them. */
static const double CANCELLED = 1e-6;
/* Where it is exact, they are left with this part, and a multiple of the round-off of the cell's shape. */
static const double EXACTLY_CANCELLED = 1e-10, SHAPE_SAFETY = 10;
enum { EXTRA_DEGREE = 10 };

void hold_add(Hold *hold, const double given[MAX_MOTIONS], double tolerance)
{
    double row[MAX_MOTIONS];
    memcpy(row, given, sizeof row);
    double length = sqrt(dense_dot(MAX_MOTIONS, row, row));
    for (int pass = 0; pass < 2; pass++) /* neighbouring supports give nearly the same row */
        for (int k = 0; k < hold->rank; k++)
            dense_add_scaled(MAX_MOTIONS, -dense_dot(MAX_MOTIONS, hold->rows[k], row), hold->rows[k], row);
    double rest = sqrt(dense_dot(MAX_MOTIONS, row, row));
    if (rest > tolerance * length && rest > NOISE)
        dense_add_scaled(MAX_MOTIONS, 1 / rest, row, hold->rows[hold->rank++]);
}

void holds_row(const Holds *holds, int dof, double row[MAX_MOTIONS])
{
    for (int k = 0; k < MAX_MOTIONS; k++)
        row[k] = holds->dofs[k] ? holds->dofs[k][dof] : 0;
}

bool holds_add(const Holds *holds, int piece, const double row[MAX_MOTIONS])
{
    if (holds_all(holds, piece))
        return false;
    hold_add(&holds->holds[piece], row, COLLINEAR);
    if (holds->faint[piece].rank < holds->motions->count)
        hold_add(&holds->faint[piece], row, EXACTLY_COLLINEAR);
    return holds_all(holds, piece);
}

bool holds_fix(const Holds *holds, int piece, int dof)
{
    double row[MAX_MOTIONS];
    holds_row(holds, dof, row);
    return holds_add(holds, piece, row);
}

bool field_falls_apart(const System *system, const ModelField *field)
{
    const Model *model = system->model;
    const Space *factor = space_factor(system->space, field->first_factor);
    int cells = factor->mesh->cell_count;
    return cells > 1 && (size_t)factor->dof_count == factor->dof_start[cells] &&
           field->traits.smoothness < 0 && !model->facets.stiffness.count &&
           !model->cell_boundaries.stiffness.count &&
           (field_stands_alone(model, field) || model_differentiates(model, field));
}

bool field_stands_alone(const Model *model, const ModelField *field)
{
    for (const ModelField *other = model->fields; other < model->fields + model->field_count; other++)
        if (other != field && model_couples(model, field, other))
            return false;
    return true;
}

bool system_is_periodic(const System *system)
{
    return system->space->mesh->periodicity != NULL;
}

/* The cells that have a fixed DOF, the other end of a tie, or one that is wanted. */
static Sides supported_cells(Arena *arena, const System *system, const bool *wanted)
{
    SCRATCH(scratch);
    const Space *space = system->space;
    bool *marked = COPY(scratch, system->constraints.fixed, space->dof_count, bool);
    for (int i = 0; i < system->constraints.tie_count; i++)
        marked[system->constraints.ties[i].free] = true;
    for (int dof = 0; wanted && dof < space->dof_count; dof++)
        marked[dof] |= wanted[dof];
    Side *cells = NULL;
    int count = 0;
    for (int cell = 0; cell < space->mesh->cell_count; cell++) {
        bool any = false;
        for (size_t i = space->dof_start[cell]; i < space->dof_start[cell + 1]; i++)
            any |= marked[space->dofs[i]];
        if (any)
            *PUSH(arena, cells, count) = (Side){cell, WHOLE_CELL};
    }
    return (Sides){count, .items = cells};
}

static bool apply_supports(Arena *arena, Holds *holds, const bool *wanted, Error *error)
{
    SCRATCH(scratch);
    const System *system = holds->system;
    const Space *space = system->space;
    Sides cells = supported_cells(scratch, system, wanted);
    for (int k = 0; k < holds->motions->count; k++) {
        holds->dofs[k] = NEW(arena, space->dof_count, double);
        TRY(!cells.count ||
            system_interpolate(system, holds->motions->items[k].components, cells, holds->dofs[k], error));
        constraints_misfit(&system->constraints, holds->dofs[k]);
    }
    for (int item = 0; item < cells.count; item++) {
        int cell = cells.items[item].cell, piece = holds->pieces.of_cells[cell];
        for (size_t i = space->dof_start[cell]; i < space->dof_start[cell + 1] && !holds_all(holds, piece);
             i++)
            if (system->constraints.fixed[space->dofs[i]])
                holds_fix(holds, piece, space->dofs[i]);
    }
    return true;
}

/* A model whose load is the force of a motion. Its stiffness puts any function in the motion's place, which
 * shows how large the forces are before they cancel. */
typedef struct {
    Arena *arena;
    const ModelField *field;
    bool own_equations; /* only these count: the other fields can follow wherever this one goes */
    Model model;
    int term_count;
    bool may_cancel, inexact;
} Trial;

/* The cells' terms have the other `sign` in the stiffness, or those on their facets would cancel them for a
 * function that is constant in each cell. */
static void try_form(Trial *trial, const Motion *motion, double sign, Form *stiffness, Form *load)
{
    Form forces = motion_forces(trial->arena, &trial->model, stiffness, motion);
    *stiffness = *load = (Form){0};
    for (int i = 0; i < forces.count; i++) {
        Term term = forces.terms[i];
        if (trial->own_equations && jet_factor(term.test) != trial->field->first_factor)
            continue;
        form_add(trial->arena, load, term.test, NO_TRIAL, term.coefficient);
        form_add(trial->arena, stiffness, term.test, jet_of(field_component(trial->field, 0), D_VALUE),
                 expr_scale(sign, term.coefficient));
        trial->term_count++;
        trial->inexact |= expr_degree(term.coefficient) < 0;
        trial->may_cancel |= jet_order(term.test) > 0;
    }
}

/* A slip wall takes up the normal force. It is taken away here, since on a curved wall the constraints leave
 * a part of it. */
static void lean_on_wall(Trial *trial, Boundary *wall)
{
    const Model *model = &trial->model;
    if (wall->essential.trace_count != 1 || wall->essential.traces[0].component != FEM_NORMAL ||
        !model_field_of(model, wall->factor)->traits.has_gradient)
        return;
    Form inside, flux;
    form_by_parts(trial->arena, &model->load, model->embedded, &inside, &flux);
    int first = wall->factor * MAX_COMPONENTS, axes = model->mesh->space_dimension;
    for (int i = 0; i < axes; i++) {
        const Expr *force = form_coefficient(&flux, jet_of(first + i, D_VALUE));
        for (int j = 0; force && j < axes; j++)
            form_add(trial->arena, &wall->load, jet_of(first + j, D_VALUE), NO_TRIAL,
                     expr_scale(-1, expr_multiply(force, expr_multiply(normal(model, i), normal(model, j)))));
        trial->inexact |= force != NULL;
    }
}

static void try_motion(Trial *trial, const Motion *motion)
{
    Model *model = &trial->model;
    model->load_is_derived = false;
    model->boundaries = COPY(trial->arena, model->boundaries, model->boundary_count, Boundary);
    try_form(trial, motion, -1, &model->stiffness, &model->load);
    try_form(trial, motion, 1, &model->facets.stiffness, &model->facets.load);
    try_form(trial, motion, 1, &model->cell_boundaries.stiffness, &model->cell_boundaries.load);
    trial->may_cancel |= model->facets.load.count || model->cell_boundaries.load.count;
    for (int i = 0; i < model->boundary_count; i++) {
        Boundary *boundary = &model->boundaries[i];
        boundary->bears_exact_flux = false;
        try_form(trial, motion, 1, &boundary->stiffness, &boundary->load);
        lean_on_wall(trial, boundary);
    }
}

typedef struct {
    double *of[MAX_MOTIONS]; /* at the free DOFs; NULL for a motion that has none */
    double *sizes;           /* by DOF, before they cancel; NULL if they cannot */
    double cancelled;        /* the part of those that counts as nothing */
} Forces;

static bool add_sizes(Arena *arena, const System *trial, Forces *forces, Error *error)
{
    SCRATCH(scratch);
    int count = trial->space->dof_count;
    double *noise = NEW(scratch, count, double), *response = NEW(scratch, count, double);
    Random random = {0};
    for (int dof = 0; dof < count; dof++)
        noise[dof] = random_between(&random, -1, 1);
    TRY(halo_update(trial->space->halo, noise, error) &&
        operator_apply(system_stiffness(scratch, trial, 0), noise, response, error));
    forces->sizes = forces->sizes ? forces->sizes : NEW(arena, count, double);
    for (int dof = 0; dof < count; dof++)
        forces->sizes[dof] = fmax(forces->sizes[dof], fabs(response[dof]));
    return true;
}

/* The open end of a long, thin cell bears only a small part of its forces, so the less is dismissed the
 * better.
 */
static double cancelled_part(const Holds *holds)
{
    const Mesh *mesh = holds->system->space->mesh;
    if (holds->inexact || holds->system->model->embedded || system_is_periodic(holds->system))
        return CANCELLED;
    double part = EXACTLY_CANCELLED;
    for (int cell = 0; cell < mesh->cell_count && part < CANCELLED; cell++) {
        if (!(mesh_cell_traits(mesh, cell) & FEM_AFFINE))
            return CANCELLED;
        const int *vertices = mesh_vertices_of(mesh, cell);
        Vector first = mesh_position(mesh, vertices[0]);
        double extent = 0;
        for (int k = 1; k < shape_of(mesh->shapes[cell])->vertex_count; k++)
            extent = fmax(extent, vector_max_norm(vector_minus(mesh_position(mesh, vertices[k]), first)));
        part = fmax(part, SHAPE_SAFETY * ROUND_OFF * vector_max_norm(first) / extent);
    }
    return fmin(part, CANCELLED);
}

static bool find_forces(Arena *arena, Holds *holds, Forces *forces, Error *error)
{
    const Model *model = holds->system->model;
    const ModelField *field = holds->motions->field;
    for (int k = 0; k < holds->motions->count; k++) {
        SCRATCH(scratch);
        Trial trial = {scratch, field, field_stands_alone(model, field), .model = *model};
        try_motion(&trial, &holds->motions->items[k]);
        if (trial.term_count == 0)
            continue;
        System system = *holds->system;
        system.model = &trial.model;
        TRY(system_given_load(arena, &system, trial.may_cancel ? EXTRA_DEGREE : 0, &forces->of[k], error));
        constraints_restrict(&system.constraints, forces->of[k]);
        TRY(!trial.may_cancel || add_sizes(arena, &system, forces, error));
        holds->inexact |= trial.inexact && trial.may_cancel;
    }
    forces->cancelled = forces->sizes ? mesh_largest(model->mesh, cancelled_part(holds)) : 0;
    return true;
}

/* A force is compared with the largest of its factor in the cell, so neither units nor contrasts matter. */
static void apply_forces(Holds *holds, const Forces *forces, const Space *factor, int cell)
{
    int count = (int)(factor->dof_start[cell + 1] - factor->dof_start[cell]);
    const int *dofs = space_dofs(factor, cell);
    double size = 0;
    for (int i = 0; forces->sizes && i < count; i++)
        size = fmax(size, forces->sizes[factor->first_dof + dofs[i]]);
    for (int i = 0; i < count; i++) {
        double row[MAX_MOTIONS] = {0}, largest = 0;
        for (int k = 0; k < holds->motions->count; k++) {
            double force = forces->of[k] ? forces->of[k][factor->first_dof + dofs[i]] : 0;
            row[k] = fabs(force) > forces->cancelled * size ? force : 0;
            holds->inexact |= row[k] == 0 && fabs(force) > NOISE * size;
            largest = fmax(largest, fabs(row[k]));
        }
        for (int k = 0; largest > 0 && k < holds->motions->count; k++)
            row[k] /= largest;
        if (largest > 0)
            holds_add(holds, holds->pieces.of_cells[cell], row);
    }
}

/* What one rank has found of a piece. */
typedef struct {
    int piece;
    Hold hold, faint;
} Finding;

bool holds_join_ranks(Holds *holds, Error *error)
{
    SCRATCH(scratch);
    const Mesh *mesh = holds->system->space->mesh;
    if (!mesh_is_partial(mesh))
        return true;
    Finding *findings = NULL;
    int count = 0;
    for (int piece = 0; piece < holds->pieces.count; piece++) {
        if (holds->faint[piece].rank > 0)
            *PUSH(scratch, findings, count) = (Finding){piece, holds->holds[piece], holds->faint[piece]};
        holds->holds[piece] = holds->faint[piece] = (Hold){0};
    }
    holds->inexact = mesh_any(mesh, holds->inexact);
    Gathered all = mesh_gather(scratch, mesh, sizeof *findings, count, findings);
    for (const Finding *found = all.items, *end = found + all.count; found < end; found++) {
        for (int k = 0; k < found->hold.rank; k++)
            holds_add(holds, found->piece, found->hold.rows[k]);
        Hold *faint = &holds->faint[found->piece];
        for (int k = 0; k < found->faint.rank && faint->rank < holds->motions->count; k++)
            hold_add(faint, found->faint.rows[k], EXACTLY_COLLINEAR);
    }
    return ranks_agree(true, error);
}

bool holds_find(Arena *arena, Holds *holds, const bool *wanted, Error *error)
{
    SCRATCH(scratch);
    const Space *space = holds->system->space;
    holds->holds = NEW(arena, holds->pieces.count, Hold);
    holds->faint = NEW(arena, holds->pieces.count, Hold);
    TRY(apply_supports(arena, holds, wanted, error) && holds_join_ranks(holds, error));
    bool all_held = true, any_force = false;
    for (int piece = 0; piece < holds->pieces.count; piece++)
        all_held &= holds_all(holds, piece);
    Forces forces = {0};
    TRY(all_held || find_forces(scratch, holds, &forces, error));
    for (int k = 0; k < MAX_MOTIONS; k++)
        any_force |= forces.of[k] != NULL;
    for (int cell = 0; any_force && cell < space->mesh->cell_count; cell++)
        for (int i = 0; i < space_factor_count(space) && !holds_all(holds, holds->pieces.of_cells[cell]); i++)
            apply_forces(holds, &forces, space_factor(space, i), cell);
    return holds_join_ranks(holds, error);
}
