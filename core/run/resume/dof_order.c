#include "run/resume/dof_order.h"
#include "mesh/gather.h"

/* In sizes of a cell. */
static const double SAME_POINT = 1e-6;
enum { MOST_CELLS_AT_A_POINT = 8 };

typedef struct LoggedDof {
    int64_t place;
    int cell, functional;
} LoggedDof;

static int cell_dof_count(const Space *space, int cell)
{
    return (int)(space->dof_start[cell + 1] - space->dof_start[cell]);
}

DofOrder dof_order_create(Arena *arena, const Space *space)
{
    SCRATCH(scratch);
    DofOrder order = {arena, .space = space};
    bool *met = NEW(scratch, space->dof_count, bool);
    for (int cell = 0; cell < mesh_end_own(space->mesh); cell++)
        for (int i = 0; i < cell_dof_count(space, cell); i++) {
            if (!met[space_dofs(space, cell)[i]] && mesh_owns(space->mesh, cell))
                *PUSH(arena, order.items, order.count) = (LoggedDof){.cell = cell, .functional = i};
            met[space_dofs(space, cell)[i]] = true;
        }
    int64_t first = mesh_line_up(space->mesh, order.count).first;
    for (int i = 0; i < order.count; i++)
        order.items[i].place = first + i;
    return order;
}

static Vector point_in(const Mesh *mesh, int cell)
{
    Vector point = {{0}};
    if (mesh_degree(mesh, cell) > 1)
        mesh_cell_point(mesh, cell, shape_of(mesh->shapes[cell])->centre, point.x);
    else
        mesh_centroid(mesh, cell, point.x);
    return point;
}

/* Returns -1 unless it is the point of an own cell. */
static int find_cell(const DofOrder *order, Vector point)
{
    const Mesh *mesh = order->space->mesh;
    Location found[MOST_CELLS_AT_A_POINT];
    for (int i = 0, count = locator_find(order->locator, point.x, found, COUNT_OF(found)); i < count; i++) {
        Vector own = point_in(mesh, found[i].cell);
        double size =
            vector_length(vector_minus(own, mesh_position(mesh, *mesh_vertices_of(mesh, found[i].cell))));
        if (mesh_owns(mesh, found[i].cell) && vector_length(vector_minus(own, point)) <=
                                                  SAME_POINT * size + 4 * ROUND_OFF * vector_max_norm(own))
            return found[i].cell;
    }
    return -1;
}

static Box box_of_points(const Mesh *mesh)
{
    Box box = EMPTY_BOX;
    for (int cell = mesh_first_own(mesh); cell < mesh_end_own(mesh); cell++)
        box_include(&box, point_in(mesh, cell));
    return box;
}

void dof_order_learn(DofOrder *order, DofBlock block, const DofRow *rows)
{
    const Mesh *mesh = order->space->mesh;
    if (!order->locator)
        order->locator = locator_create(order->arena, mesh), order->box = box_of_points(mesh);
    double reach = SAME_POINT * box_extent(mesh_box(mesh)) + 4 * box_round_off(order->box);
    for (int i = 0, cell = -1; i < block.count; i++) {
        Vector point = vector_load(rows[i].point, 3);
        if (i == 0 || vector_max_norm(vector_minus(point, vector_load(rows[i - 1].point, 3))) != 0)
            cell = box_distance(order->box, point) <= reach ? find_cell(order, point) : -1;
        if (cell >= 0 && rows[i].functional >= 0 && rows[i].functional < cell_dof_count(order->space, cell))
            *PUSH(order->arena, order->items, order->count) =
                (LoggedDof){block.first + i, cell, (int)rows[i].functional};
    }
}

/* How many of this rank's DOFs come before a place in the log. */
static int count_before(const DofOrder *order, int64_t place)
{
    int low = 0, high = order->count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (order->items[middle].place < place)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void dof_order_describe(const DofOrder *order, DofBlock block, DofRow *rows)
{
    Vector point = {{0}};
    for (int first = count_before(order, block.first), end = count_before(order, block.first + block.count),
             i = first;
         i < end; i++) {
        const LoggedDof *dof = &order->items[i];
        if (i == first || dof->cell != dof[-1].cell)
            point = point_in(order->space->mesh, dof->cell);
        rows[dof->place - block.first] = (DofRow){{point.x[0], point.x[1], point.x[2]}, dof->functional};
    }
}

/* A cell's own functional is a sum of the shared DOFs of its entity. */
typedef struct {
    const int *cell_dofs; /* of its factor */
    int own, slot;        /* among those, and among the entity's */
    const EntityDofs *entity;
    const Orientation *orientation; /* NULL if it is just the shared DOF in its place */
} Relation;

static Relation relation_of(const Space *space, const LoggedDof *dof)
{
    Relation relation = {space_dofs(space, dof->cell), .own = dof->functional};
    const Space *factor = space_factor(space, 0);
    const Basis *basis = space_kind(factor, dof->cell)->basis;
    for (; relation.own >= basis->dof_count; basis = space_kind(++factor, dof->cell)->basis)
        relation.cell_dofs += basis->dof_count, relation.own -= basis->dof_count;
    const Functional *functional = &basis->functionals.items[relation.own];
    if (!basis->has_orientation_matrices || functional->entity.dimension == INTERIOR)
        return relation;
    const Orientation *orientation = space_orientation(factor, dof->cell, functional->entity);
    relation.entity = basis_entity(basis, functional->entity);
    relation.orientation = orientation->to_shared ? orientation : NULL;
    while (relation.orientation && relation.entity->dofs[relation.slot] != relation.own)
        relation.slot++;
    return relation;
}

void dof_order_pack(const DofOrder *order, DofBlock block, const double *vector, double *values)
{
    for (int i = count_before(order, block.first), end = count_before(order, block.first + block.count);
         i < end; i++) {
        Relation is = relation_of(order->space, &order->items[i]);
        double value = is.orientation ? 0 : vector[is.cell_dofs[is.own]];
        for (int k = 0; is.orientation && k < is.entity->count; k++)
            value += is.orientation->from_shared[is.slot * is.entity->count + k] *
                     vector[is.cell_dofs[is.entity->dofs[k]]];
        values[order->items[i].place - block.first] = value;
    }
}

void dof_order_unpack(const DofOrder *order, DofBlock block, const double *values, double *vector)
{
    for (int i = count_before(order, block.first), end = count_before(order, block.first + block.count);
         i < end; i++) {
        Relation is = relation_of(order->space, &order->items[i]);
        double value = values[order->items[i].place - block.first];
        if (!is.orientation)
            vector[is.cell_dofs[is.own]] += value;
        for (int k = 0; is.orientation && k < is.entity->count; k++)
            vector[is.cell_dofs[is.entity->dofs[k]]] +=
                is.orientation->to_shared[k * is.entity->count + is.slot] * value;
    }
}
