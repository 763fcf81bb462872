/* Cells that share a facet move as one body. Bodies that share only a vertex or an edge are hinged there. */
#include "assembly/integrate.h"
#include "assembly/rules.h"
#include "base/dense.h"
#include "form/terms.h"
#include "linear/null_space.h"
#include "linear/null_space/holds.h"
#include "mesh/gather.h"
#include "mesh/vectors.h"
#include <cblas.h>

/* A linkage of more bodies is left to the check of the solution. */
enum { MOST_LINKED = 100 };

/* A DOF that two bodies share. */
typedef struct {
    int dof, bodies[2];
    double row[MAX_MOTIONS];
} Joint;

typedef struct {
    Holds holds; /* its pieces are the bodies */
    int joint_count;
    Joint *joints;
    bool *supported; /* by body: a condition holds it in some way */
} Structure;

static void find_joints(Arena *arena, Structure *structure, const int *owners)
{
    const Holds *holds = &structure->holds;
    const Space *factor = space_factor(holds->system->space, holds->motions->field->first_factor);
    for (int cell = mesh_first_own(factor->mesh);
         holds->pieces.count > 1 && cell < mesh_end_own(factor->mesh); cell++)
        for (size_t i = factor->dof_start[cell]; i < factor->dof_start[cell + 1]; i++) {
            int dof = factor->first_dof + factor->dofs[i], body = holds->pieces.of_cells[cell];
            if (owners[dof] != body)
                *PUSH(arena, structure->joints, structure->joint_count) =
                    (Joint){dof, .bodies = {owners[dof], body}};
        }
}

/* A free constant has its mean, so its pin counts as a support. */
static bool apply_supports(Arena *arena, const NullSpace *null, Structure *structure, Error *error)
{
    SCRATCH(scratch);
    Holds *holds = &structure->holds;
    const Space *space = null->system->space;
    const int *owners = pieces_of_dofs(scratch, space, &holds->pieces);
    find_joints(arena, structure, owners);
    const bool *pinned = null_space_pinned(scratch, null)->fixed;
    bool *wanted = COPY(scratch, pinned, space->dof_count, bool);
    for (int i = 0; i < structure->joint_count; i++)
        wanted[structure->joints[i].dof] = true;
    TRY(holds_find(arena, holds, wanted, error));
    structure->supported = NEW(arena, holds->pieces.count, bool);
    for (int body = 0; body < holds->pieces.count; body++)
        structure->supported[body] = holds->holds[body].rank > 0;
    for (int dof = 0; null->count && dof < space->dof_count; dof++)
        if (pinned[dof] && !null->system->constraints.fixed[dof] &&
            (!mesh_is_partial(space->mesh) || halo_owns(space->halo, dof)))
            holds_fix(holds, owners[dof], dof);
    for (int i = 0; i < structure->joint_count; i++)
        holds_row(holds, structure->joints[i].dof, structure->joints[i].row);
    Gathered all = mesh_gather(arena, space->mesh, sizeof(Joint), structure->joint_count, structure->joints);
    structure->joint_count = all.count, structure->joints = all.items;
    return holds_join_ranks(holds, error);
}

/* A joint with a body that is held is a support. */
static void pass_holds_on(const Structure *structure)
{
    for (bool more = true; more;) {
        more = false;
        for (int i = 0; i < 2 * structure->joint_count; i++) {
            const Joint *joint = &structure->joints[i / 2];
            if (holds_all(&structure->holds, joint->bodies[i % 2]))
                more |= holds_add(&structure->holds, joint->bodies[1 - i % 2], joint->row);
        }
    }
}

/* Bodies that are loose one by one may still hold each other, as in an arch. Returns the place in `loose` of
 * one that moves, and how it combines the motions; or -1. */
static int find_mechanism(const Structure *structure, const int *loose, int count, double motion[MAX_MOTIONS])
{
    SCRATCH(scratch);
    int motions = structure->holds.motions->count, columns = count * motions, rows = 0;
    int *starts = NEW(scratch, structure->holds.pieces.count, int);
    double *matrix = NEW(scratch, (size_t)(columns + structure->joint_count) * columns, double);
    for (int i = 0; i < count; i++) {
        const Hold *hold = &structure->holds.holds[loose[i]];
        starts[loose[i]] = i * motions;
        for (int k = 0; k < hold->rank; k++)
            dense_add_scaled((size_t)motions, 1, hold->rows[k], matrix + rows++ * columns + i * motions);
    }
    for (const Joint *joint = structure->joints; joint < structure->joints + structure->joint_count;
         joint++) {
        if (holds_all(&structure->holds, joint->bodies[0]) || holds_all(&structure->holds, joint->bodies[1]))
            continue;
        double *into = matrix + (size_t)rows++ * columns;
        for (int side = 0; side < 2; side++)
            dense_add_scaled((size_t)motions, side ? -1 : 1, joint->row, into + starts[joint->bodies[side]]);
    }
    double *basis = NEW(scratch, columns * columns, double);
    int rank = dense_row_space(rows, columns, matrix, COLLINEAR, basis);
    if (rank == columns)
        return -1;
    int moving = (int)cblas_idamax(columns, basis + rank * columns, 1) / motions;
    cblas_dcopy(motions, basis + rank * columns + moving * motions, 1, motion, 1);
    return moving;
}

/* A combination of the motions that a hold leaves free: a translation if there is one, and as near to a
 * single motion as may be. */
static void find_free_motion(const Motions *motions, Hold hold, double motion[MAX_MOTIONS])
{
    Hold unturned = hold;
    for (int k = motions->field->components; k < motions->count && unturned.rank < motions->count; k++) {
        double row[MAX_MOTIONS] = {0};
        row[k] = 1;
        hold_add(&unturned, row, COLLINEAR);
    }
    hold = unturned.rank < motions->count ? unturned : hold;
    double longest = 0;
    for (int k = 0; k < motions->count; k++) {
        double rest[MAX_MOTIONS] = {0};
        rest[k] = 1;
        for (int i = 0; i < hold.rank; i++)
            dense_add_scaled(MAX_MOTIONS, -hold.rows[i][k], hold.rows[i], rest);
        if (rest[k] > longest + COLLINEAR) {
            longest = rest[k];
            cblas_dcopy(MAX_MOTIONS, rest, 1, motion, 1);
        }
    }
}

/* To three digits of `size`. */
static VectorText rounded_text(Vector a, double size, int axes)
{
    double step = pow(10, floor(log10(size)) - 3);
    for (int axis = 0; axis < axes; axis++)
        a.x[axis] = step * round(a.x[axis] / step);
    return vector_text(a, axes);
}

static VectorText direction_text(Vector a, int axes)
{
    return rounded_text(vector_scale(1 / a.x[cblas_idamax(3, a.x, 1)], a), 1, axes);
}

/* The angular velocity of a combination of the motions. */
static Vector spin_of(const Motions *motions, const double motion[MAX_MOTIONS])
{
    double gradient[3][3] = {{0}};
    for (int k = 0; k < motions->count; k++)
        for (int i = 0; i < motions->field->components; i++)
            for (int j = 0; j < motions->field->components; j++) {
                double slope = 0;
                const Expr *component = motions->items[k].components[field_component(motions->field, i)];
                if (component)
                    expr_is_number(expr_derivative(component, VARIABLE_X + j), &slope);
                gradient[i][j] += motion[k] * slope;
            }
    return (Vector){{gradient[2][1], gradient[0][2], gradient[1][0]}};
}

/* The box is that of the mesh. */
static void hint_at_motion(const Motions *motions, Box box, const double motion[MAX_MOTIONS], Error *error)
{
    int axes = motions->field->components;
    Vector shift = vector_load(motion, axes), spin = vector_scale(box_extent(box), spin_of(motions, motion));
    if (vector_length(spin) <= COLLINEAR * vector_length(shift)) {
        error_hint(error, "it can slide along %s", direction_text(shift, axes).text);
        return;
    }
    Vector middle = vector_scale(0.5, vector_add(box.low, 1, box.high));
    Vector pivot = vector_add(middle, box_extent(box) / vector_dot(spin, spin), vector_cross(spin, shift));
    VectorText point = rounded_text(pivot, box_extent(box), axes);
    if (axes == 2)
        error_hint(error, "it can turn about the point %s", point.text);
    else
        error_hint(error, "it can turn about the axis along %s through %s", direction_text(spin, axes).text,
                   point.text);
}

static bool fail_loose(const Structure *structure, int body, const double motion[MAX_MOTIONS], Error *error)
{
    SCRATCH(scratch);
    const Holds *holds = &structure->holds;
    const Model *model = holds->system->model;
    const ModelField *field = holds->motions->field;
    const char *name = piece_name(scratch, model->mesh, &holds->pieces, body);
    if (holds->faint[body].rank == holds->motions->count)
        return FAIL_AT(error, STATUS_UNSOLVABLE, model->problem->place,
                       "the system is too ill-conditioned to solve: the supports of %s span less than %g of "
                       "the mesh's size in some direction, and hardly keep it from turning\n"
                       "spread the supports; a body that is itself so thin is better modelled as a plate",
                       name, COLLINEAR);
    error_set(error, STATUS_UNSOLVABLE, model->problem->place,
              "the system is singular: %s can still move as a rigid body\n"
              "add conditions%s under `boundary` that keep it from shifting and from turning",
              name,
              model->field_count > 1 ? arena_print(scratch, " on '%s'", field->unknown->name.text) : "");
    if (!structure->supported[body] && !structure->joint_count)
        error_hint(error, "no condition holds it at all");
    else if (field->components > 1)
        hint_at_motion(holds->motions, mesh_box(model->mesh), motion, error);
    if (structure->joint_count)
        error_hint(error, "pieces that meet at a single vertex%s can turn about it",
                   model->mesh->dimension == 3 ? ", or along a straight edge," : "");
    return false;
}

static bool check_field(const NullSpace *null, const Motions *motions, Error *error)
{
    SCRATCH(scratch);
    Structure structure = {
        .holds = {null->system, motions, .pieces = pieces_find(scratch, null->system, JOINED_BY_FACETS)}};
    TRY(apply_supports(scratch, null, &structure, error));
    pass_holds_on(&structure);
    int *loose = NULL, count = 0;
    for (int body = 0; body < structure.holds.pieces.count; body++)
        if (!holds_all(&structure.holds, body))
            *PUSH(scratch, loose, count) = body;
    if (count == 0 || (count > MOST_LINKED && structure.joint_count))
        return true;
    double motion[MAX_MOTIONS] = {0};
    int moving = structure.joint_count ? find_mechanism(&structure, loose, count, motion) : 0;
    if (!structure.joint_count)
        find_free_motion(motions, structure.holds.holds[loose[0]], motion);
    return moving < 0 || fail_loose(&structure, loose[moving], motion, error);
}

/* In a single cell, a constant field has nothing that resembles a rotation. */
static bool space_has_motion(const System *system, const Motions *motions, bool *has, Error *error)
{
    const Expr *function[MAX_COMPONENTS];
    for (int i = 0; i < MAX_COMPONENTS; i++) {
        const Expr *component =
            motions->items[motions->count - 1].components[motions->field->first_factor * MAX_COMPONENTS + i];
        function[i] = component ? component : number(system->model, 0);
    }
    const Space *space = space_factor(system->space, motions->field->first_factor);
    double miss = 0;
    TRY(interpolation_miss(space, all_cells(space), error_points(space, 0), function, &miss, error));
    *has = miss < 0.1;
    return true;
}

bool null_space_check_held(const NullSpace *null, Error *error)
{
    const System *system = null->system;
    const Model *model = system->model;
    /* A linear function jumps across a periodic facet, which its forces do not show. */
    bool may_turn = !system_is_periodic(system) || !system->facets.count;
    for (const ModelField *field = model->fields; field < model->fields + model->field_count; field++) {
        Motions motions;
        motions_of_constants(model, field, &motions);
        int constants = motions.count;
        if (may_turn)
            motions_add_linear(model, &motions);
        bool turns = motions.count > constants;
        TRY(!turns || model->mesh->cell_count > 1 || space_has_motion(system, &motions, &turns, error));
        motions.count = turns ? motions.count : constants;
        if (motions.count > (field->value.rank == 0) && !field_falls_apart(system, field))
            TRY(check_field(null, &motions, error));
    }
    return true;
}
