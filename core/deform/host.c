/* The functions that a domain map calls. */
#include "base/dense.h"
#include "deform/closed_rule.h"
#include "deform/deformer.h"
#include "mesh/cell_halo.h"
#include "reference/polynomials.h"
#include <math.h>
#include <string.h>

/* One call of the plugin. */
typedef struct {
    fem_domain domain;
    Deformer *deformer;
    Arena *arena;
    const double *parameters, *displacement;
    Error *error;
} Host;

static const Host *host_of(const fem_domain *domain)
{
    return (const Host *)domain;
}

static const NodalMesh *nodal_of(const fem_domain *domain)
{
    return &host_of(domain)->deformer->nodal;
}

static fem_domain_cell describe_cell(const fem_domain *domain, int cell)
{
    const NodalMesh *nodal = nodal_of(domain);
    const NodalKind *kind = nodal_kind(nodal, cell);
    return (fem_domain_cell){
        kind->shape, kind->degree, nodal->space->cell_kinds[cell], kind->node_count, nodal_nodes(nodal, cell),
        kind->points};
}

static void *allocate(const fem_domain *domain, size_t count, size_t size)
{
    return arena_allocate(host_of(domain)->arena, count, size);
}

static int give_rule(const fem_domain *domain, fem_shape shape, int degree, bool closed,
                     const double **points, const double **weights)
{
    Rule rule = (closed ? closed_rule : quadrature_rule)(host_of(domain)->arena, shape, degree);
    *points = rule.points;
    *weights = rule.weights;
    return rule.count;
}

static const double *give_slopes(const fem_domain *domain, int kind, int point_count, const double *points)
{
    return nodal_slopes(host_of(domain)->arena, &nodal_of(domain)->kinds[kind], point_count, points);
}

static bool place_harmonically(const fem_domain *domain, double *positions)
{
    const Host *host = host_of(domain);
    const Deformer *deformer = host->deformer;
    size_t size = nodal_size(&deformer->nodal);
    if (deformer->harmonic) {
        TRY(harmonic_extend(deformer->harmonic,
                            memcpy(positions, host->displacement, size * sizeof *positions), host->error));
        dense_add_scaled(size, 1, domain->undeformed, positions);
        return true;
    }
    memcpy(positions, domain->undeformed, size * sizeof *positions);
    for (int k = 0; k < deformer->deformation->parameter_count; k++)
        if (deformer->modes[k])
            dense_add_scaled(size, host->parameters[k], deformer->modes[k], positions);
    return true;
}

typedef struct {
    const CellMatrices *system;
    fem_cell_matrix *matrix;
    void *data;
} PluginMatrices;

static bool ask_for_matrices(void *data, int first, int end, int thread, double *matrices, Error *error)
{
    (void)thread, (void)error;
    const PluginMatrices *plugin = data;
    for (int cell = first; cell < end; cell++) {
        size_t size = plugin->system->dof_start[cell + 1] - plugin->system->dof_start[cell];
        plugin->matrix(plugin->data, cell, matrices);
        matrices += size * size;
    }
    return true;
}

/* The structure of a symmetric system with an unknown for each axis of each inner node. */
static CellMatrices vector_system(Arena *arena, const NodalMesh *nodal)
{
    const Mesh *mesh = nodal->mesh;
    size_t axes = (size_t)nodal->axis_count, *start = NEW(arena, mesh->cell_count + 1, size_t);
    for (int cell = 0; cell <= mesh->cell_count; cell++)
        start[cell] = axes * nodal->space->dof_start[cell];
    int *dofs = NEW(arena, start[mesh->cell_count], int);
    for (size_t i = 0; i < start[mesh->cell_count]; i++)
        dofs[i] = (int)(nodal->space->dofs[i / axes] * axes + i % axes);
    bool *fixed = NEW(arena, nodal_size(nodal), bool);
    for (size_t dof = 0; dof < nodal_size(nodal); dof++)
        fixed[dof] = nodal->on_boundary[dof / axes];
    return (CellMatrices){.cell_count = mesh->cell_count,
                          .dof_count = (int)nodal_size(nodal),
                          .tree_size = mesh->tree_size,
                          .tree = mesh->tree,
                          .dof_start = start,
                          .dofs = dofs,
                          .fixed = fixed,
                          .symmetric = true,
                          .compute = ask_for_matrices,
                          .first_own = mesh_first_own(mesh),
                          .end_own = mesh_end_own(mesh)};
}

static bool solve_system(const fem_domain *domain, fem_cell_matrix *matrix, void *data, double *vector)
{
    Deformer *deformer = host_of(domain)->deformer;
    Error *error = host_of(domain)->error;
    if (!deformer->factors) {
        Factors *factors = NULL;
        CellMatrices *made = &deformer->system;
        *made = vector_system(deformer->arena, &deformer->nodal);
        TRY(cell_halo_create(deformer->arena, deformer->nodal.mesh->part,
                             (CellLists){made->dof_count, made->dofs, .start = made->dof_start}, &made->halo,
                             error));
        TRY(factors_analyse(deformer->arena, &deformer->system, deformer->task.solver, PATH_FAST, &factors,
                            error));
        deformer->factors = factors;
    }
    CellMatrices system = deformer->system;
    system.data = &(PluginMatrices){&system, matrix, data};
    double seconds = 0;
    TRY(factors_compute(deformer->factors, &system, NULL, &seconds, error));
    return factors_solve(deformer->factors, vector, error);
}

static double test_cell(const fem_domain *domain, const double *positions, int cell, double worst[3])
{
    SCRATCH(scratch);
    Deformer *deformer = host_of(domain)->deformer;
    const NodalKind *kind = nodal_kind(&deformer->nodal, cell);
    if (!deformer->fold_test)
        deformer->fold_test = fold_test_create(deformer->arena);
    double *nodes = NEW(scratch, domain->axis_count * polynomial_count(kind->shape, kind->degree), double);
    nodal_cell_nodes(&deformer->nodal, positions, cell, nodes);
    return fold_test_ratio(deformer->fold_test, kind->shape, kind->degree, domain->axis_count, nodes, worst);
}

static double test_mesh(const fem_domain *domain, const double *positions)
{
    SCRATCH(scratch);
    Error fold;
    double ratio = 0;
    mesh_check_folds(nodal_move(scratch, nodal_of(domain), positions), &ratio, &fold);
    return ratio;
}

/* A plugin that breaks its contract would otherwise solve on another domain in silence. */
static bool check_result(const Host *host, const double *positions, Error *error)
{
    const BoundaryMotion *motion = &host->deformer->motion;
    const char *name = host->deformer->task.domain_map->name;
    size_t axes = (size_t)host->domain.axis_count;
    if (!dense_all_finite(nodal_size(motion->nodal), positions))
        return FAIL(error, STATUS_UNSOLVABLE, "the map %s gives positions that are not finite numbers", name);
    double gap = 0, extent = 0;
    for (size_t i = 0; i < motion->count * axes; i++) {
        size_t at = motion->nodes[i / axes] * axes + i % axes;
        double start = host->domain.undeformed[at], shift = host->displacement[at];
        gap = fmax(gap, fabs(positions[at] - start - shift));
        extent = fmax(extent, fabs(start) + fabs(shift));
    }
    return gap <= 1e-10 * extent ||
           FAIL(error, STATUS_BAD_INPUT, "the map %s moves the boundary by %.3g from where it was given",
                name, gap);
}

bool host_move(Deformer *deformer, const double *parameters, const double *displacement, double *positions,
               Error *error)
{
    SCRATCH(scratch);
    const NodalMesh *nodal = &deformer->nodal;
    const fem_domain_map *map = deformer->task.domain_map;
    fem_domain domain = {.size = sizeof domain,
                         .dimension = nodal->mesh->dimension,
                         .axis_count = nodal->axis_count,
                         .node_count = nodal->node_count,
                         .cell_count = nodal->mesh->cell_count,
                         .kind_count = nodal->space->kind_count,
                         .undeformed = nodal->undeformed,
                         .on_boundary = nodal->on_boundary,
                         .disk_radius = deformer->motion.disk_radius,
                         .cell = describe_cell,
                         .allocate = allocate,
                         .quadrature = give_rule,
                         .slopes = give_slopes,
                         .harmonic = place_harmonically,
                         .solve = solve_system,
                         .cell_ratio = test_cell,
                         .least_ratio = test_mesh};
    Host host = {domain, deformer, scratch, parameters, displacement, error};
    for (size_t i = 0; i < nodal_size(nodal); i++)
        positions[i] = nodal->undeformed[i] + displacement[i];
    error->status = STATUS_OK;
    if (map->move(&host.domain, positions))
        return check_result(&host, positions, error);
    if (error->status == STATUS_OK)
        return FAIL(error, STATUS_UNSOLVABLE, "the map %s gives up on this shape", map->name);
    error_context(error, "in the map %s", map->name);
    return false;
}
