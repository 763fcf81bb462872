#include "measure/probes.h"
#include "base/dense.h"
#include "base/key_map.h"
#include "measure/integrals.h"
#include "mesh/gather.h"
#include "space/evaluate.h"
#include "space/locate.h"
#include <math.h>
#include <string.h>

/* In sizes of a cell. */
static const double IN_THE_CELL = 1e-9;

static bool check_distance(Probes probes, const Probe *probe, const ProbeSite *site, Error *error)
{
    const Mesh *mesh = probes.system->space->mesh;
    double reach = probes.undeformed->circle_radius > 0 ? NEAR_A_CURVE : space_reach(probes.system->space);
    reach = mesh_largest(mesh, reach); /* only some ranks may have curved cells */
    double distance = site->distance;
    if (distance > reach)
        return FAIL_AT(error, STATUS_BAD_INPUT, probe->place,
                       "the probe '%s' lies outside %s%s\nmove it into the domain", probe->name, mesh->name,
                       probes.system->model->mesh != probes.undeformed ? ", as it is deformed" : "");
    if (distance > ON_THE_MESH)
        observer_warn(probes.observer, probe->place,
                      "the probe '%s' lies just outside the mesh, and is read at the nearest point of it",
                      probe->name);
    return true;
}

/* A location, as the ranks compare them. */
typedef struct {
    int64_t cell;
    double distance, gap; /* the second is a length, and 0 in the cell */
} Finding;

static Finding describe(const Mesh *mesh, const Location *location, const double point[3])
{
    Finding finding = {halo_number(mesh->part->cells, location->cell), .distance = location->distance};
    Vector position = {{0}};
    mesh_cell_point(mesh, location->cell, location->point, position.x);
    if (location->distance > IN_THE_CELL)
        finding.gap = vector_length(vector_minus(position, vector_load(point, 3)));
    return finding;
}

/* Of all ranks' locations, those count that hold the point, or else the nearest. The first rank that has
 * found a cell reads the probe there. */
static ProbeSite share_site(const Mesh *mesh, Locations found, const double point[3])
{
    SCRATCH(scratch);
    Finding *own = NEW(scratch, found.count, Finding);
    for (int i = 0; i < found.count; i++)
        own[i] = describe(mesh, &found.items[i], point);
    Gathered all = mesh_gather(scratch, mesh, sizeof *own, found.count, own);
    const Finding *findings = all.items;
    int nearest = 0;
    for (int i = 1; i < all.count; i++)
        nearest = findings[i].gap < findings[nearest].gap ? i : nearest;
    ProbeSite site = {.locations = found.items,
                      .distance = all.count ? findings[nearest].distance : INFINITY};
    KeyMap cells = {.arena = scratch};
    for (int i = 0; i < all.count; i++) {
        if ((i != nearest && findings[i].gap > 0) ||
            key_map_insert(&cells, (uint64_t)findings[i].cell, i) != i)
            continue;
        site.total++;
        if (i >= all.first_own && i < all.first_own + found.count)
            site.locations[site.count++] = found.items[i - all.first_own];
    }
    return site;
}

ProbeSite probe_site_find(Arena *arena, const Space *space, Locator *locator, const double point[3])
{
    Locations found = space_locate_all(arena, space, locator, point);
    if (space->mesh->part)
        return share_site(space->mesh, found, point);
    return (ProbeSite){found.count, found.items, found.count, found.count ? found.items->distance : INFINITY};
}

static bool locate(Arena *arena, Probes probes, Locator *locator, const Probe *probe, ProbeSite *site,
                   Error *error)
{
    const Mesh *mesh = probes.system->space->mesh;
    if (probe->dimension < mesh->space_dimension)
        return FAIL_AT(error, STATUS_BAD_INPUT, probe->place,
                       "the probe '%s' needs %d coordinates, as %s has", probe->name, mesh->space_dimension,
                       mesh->name);
    *site = probe_site_find(arena, probes.system->space, locator, probe->point);
    return check_distance(probes, probe, site, error);
}

bool probes_locate(Arena *arena, Probes probes, ProbeSite **sites, Error *error)
{
    SCRATCH(scratch);
    *sites = NEW(arena, probes.count, ProbeSite);
    Locator *locator = probes.count ? locator_create(scratch, probes.system->space->mesh) : NULL;
    for (int i = 0; i < probes.count; i++)
        TRY(locate(arena, probes, locator, &probes.items[i], &(*sites)[i], error));
    return true;
}

const Probe *probes_inside(Arena *arena, Probes probes, int *count)
{
    SCRATCH(scratch);
    Locator *locator = locator_create(scratch, probes.system->space->mesh);
    Probe *inside = NEW(arena, probes.count, Probe);
    ProbeSite site;
    Error refusal;
    *count = 0;
    for (int i = 0; i < probes.count; i++)
        if (locate(scratch, probes, locator, &probes.items[i], &site, &refusal))
            inside[(*count)++] = probes.items[i];
    return inside;
}

typedef struct {
    const Model *model;
    Evaluator evaluator;
    int required; /* so many of its values must be finite: all but what the case derives */
    const double *solution;
    double share;
    double *sums; /* by expression */
} Reader;

static bool add_share(void *data, Batch *batch, Error *error)
{
    const Reader *reader = data;
    batch_load(batch, reader->solution);
    const double *values = batch_evaluate(batch, &reader->evaluator);
    TRY(batch_check_finite(batch, values, reader->required, 1, &reader->model->formulas, error));
    for (int i = 0; i < reader->evaluator.count; i++)
        reader->sums[i] += reader->share * values[(size_t)i * batch->width];
    return true;
}

static bool read_site(const Space *space, const ProbeSite *site, Reader *reader, Error *error)
{
    SCRATCH(scratch);
    reader->share = 1. / site->total;
    memset(reader->sums, 0, reader->evaluator.count * sizeof(double));
    for (const Location *location = site->locations; location < site->locations + site->count; location++) {
        Points point = {same_rule, &(Rule){1, location->point, NULL}, reader->evaluator.derivative_order};
        Sides cell = {1, .items = &(Side){location->cell, WHOLE_CELL}};
        TRY(cell_loop_run(cell_loop_create(scratch, space, cell, point), add_share, reader, error));
    }
    return mesh_combine(space->mesh, FEM_SUM, (size_t)reader->evaluator.count, reader->sums, error);
}

static Quantity *list_quantities(Arena *arena, const Model *model, const double *values)
{
    Quantity *quantities = NEW(arena, model->observable_count, Quantity);
    for (int k = 0; k < model->observable_count; k++) {
        quantities[k] = quantity_like(&model->observables[k]);
        for (int i = 0; i < quantities[k].count; i++)
            quantities[k].values[i] = *values++;
    }
    return quantities;
}

static void warn_of_gaps(Probes probes, const Probe *probe, Quantity *derived)
{
    Measurands wanted = probes.system->model->problem->derived;
    for (int i = 0; i < wanted.count; i++) {
        if (dense_all_finite((size_t)derived[i].count, derived[i].values))
            continue;
        observer_warn(probes.observer, wanted.items[i].name.place,
                      "'%s' is not a finite number at the probe '%s', and is left out there", derived[i].name,
                      probe->name);
        for (int k = 0; k < derived[i].count; k++)
            derived[i].values[k] = isfinite(derived[i].values[k]) ? derived[i].values[k] : NAN;
    }
}

bool probes_read(Arena *arena, Probes probes, const ProbeSite *sites, const double *solution, Run *run,
                 Error *error)
{
    SCRATCH(scratch);
    const Model *model = probes.system->model;
    Reader reader = {model, observables_compile(scratch, model->observables, model->observable_count),
                     .solution = solution};
    reader.sums = NEW(scratch, reader.evaluator.count, double);
    int first_derived = model->observable_count - model->problem->derived.count;
    for (int k = 0; k < first_derived; k++)
        reader.required += model->observables[k].count;
    ProbeReading *readings = NEW(arena, probes.count, ProbeReading);
    for (int i = 0; i < probes.count; i++) {
        TRY(read_site(probes.system->space, &sites[i], &reader, error));
        Quantity *quantities = list_quantities(arena, model, reader.sums);
        warn_of_gaps(probes, &probes.items[i], quantities + first_derived);
        int count = 0;
        for (int k = 0; k < model->observable_count; k++)
            if (quantities[k].count) /* a field on facets has no value at a point */
                quantities[count++] = quantities[k];
        readings[i] = (ProbeReading){probes.items[i].name, count, quantities};
    }
    run->probe_count = probes.count;
    run->probes = readings;
    return true;
}
