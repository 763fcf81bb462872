#include "space/kinds.h"
#include "base/name_map.h"
#include "element/cell_kind.h"
#include "mesh/geometry.h"
#include "mesh/part.h"
#include "mesh/periodic.h"
#include "space/plugin_choice.h"
#include <string.h>

/* All that plugins are told about a cell. Each byte is 1 more than its number, so that it is a text. */
typedef struct {
    uint8_t shape, traits, degree, order;
    uint8_t
        orders[MAX_EDGES + MAX_FACETS + 1]; /* of the edges and then the faces, unless all cells have one */
} Profile;

typedef struct {
    Arena *arena, *scratch;
    const Space *space; /* its kinds are those from before a move */
    const Mesh *mesh;
    const uint8_t *entity_orders[3]; /* by dimension; NULL where all cells have one order */
    NameMap profiles;
    int profile_count, *profile_kinds;
    int kind_count;
    Kind *kinds;
    bool straighten;
} Chooser;

const uint8_t *find_entity_orders(Arena *arena, const Mesh *mesh, int dimension, const uint8_t *orders)
{
    if (dimension >= mesh->dimension || memcmp(orders, orders + 1, (size_t)mesh->cell_count - 1) == 0)
        return NULL;
    size_t count = (size_t)mesh_entity_count(mesh, dimension);
    uint8_t *lowest = memset(NEW(arena, count, uint8_t), UINT8_MAX, count);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *entities = mesh_entities_of(mesh, dimension, cell);
        for (int i = shape_entity_count(mesh->shapes[cell], dimension) - 1; i >= 0; i--) {
            uint8_t *order = &lowest[mesh_master(mesh, dimension, entities[i])];
            *order = orders[cell] < *order ? orders[cell] : *order;
        }
    }
    for (size_t entity = 0; entity < count && mesh->periodicity; entity++)
        lowest[entity] = lowest[mesh_master(mesh, dimension, (int)entity)];
    return lowest;
}

static Profile profile_of(const Chooser *chooser, int cell)
{
    const Mesh *mesh = chooser->mesh;
    Profile profile = {mesh->shapes[cell] + 1, (uint8_t)(mesh_cell_traits(mesh, cell) + 1),
                       (uint8_t)(mesh_degree(mesh, cell) + 1), .order = chooser->space->orders[cell] + 1};
    for (int dimension = 1, next = 0; dimension < 3 && chooser->entity_orders[dimension]; dimension++)
        for (int i = 0; i < shape_entity_count(mesh->shapes[cell], dimension); i++)
            profile.orders[next++] =
                chooser->entity_orders[dimension][mesh_entities_of(mesh, dimension, cell)[i]] + 1;
    return profile;
}

static const Basis *known_basis(const Kind *kinds, int count, const fem_element *element,
                                const fem_cell_kind *cell)
{
    for (const Kind *kind = kinds; kind < kinds + count; kind++)
        if (kind->basis->element == element && cell_kinds_agree(&kind->basis->cell, cell))
            return kind->basis;
    return NULL;
}

static bool find_basis(Chooser *chooser, const fem_element *element, const fem_cell_kind *cell,
                       const Basis **basis, Error *error)
{
    const Space *space = chooser->space;
    *basis = known_basis(chooser->kinds, chooser->kind_count, element, cell);
    if (!*basis)
        *basis = known_basis(space->kinds, space->kind_count, element, cell);
    if (*basis)
        return true;
    Basis *created = NULL;
    TRY_AT(basis_create(chooser->arena, element, cell, space->recipe.copies, &created, error), error,
           space->recipe.elements_place);
    *basis = created;
    return true;
}

static bool choose_kind(Chooser *chooser, int cell, Profile profile, int *index, Error *error)
{
    fem_shape shape = profile.shape - 1;
    int orders[MAX_EDGES + MAX_FACETS];
    for (int i = 0; i < COUNT_OF(orders); i++)
        orders[i] = (profile.orders[i] ? profile.orders[i] : profile.order) - 1;
    fem_cell_kind cell_kind = cell_kind_create(chooser->scratch, shape, profile.order - 1, orders,
                                               orders + shape_of(shape)->edge_count);
    CellQuery query = {&chooser->space->recipe, chooser->mesh, cell, cell_kind, profile.traits - 1U};
    Kind kind = {.shape = shape, .degree = profile.degree - 1};
    const fem_element *element = NULL;
    TRY(choose_element(&query, &element, &chooser->straighten, error));
    if (chooser->straighten)
        return true;
    TRY(choose_cell_map(&query, &kind.map, error));
    TRY(find_basis(chooser, element, &cell_kind, &kind.basis, error));
    for (*index = 0; *index < chooser->kind_count; ++*index) {
        const Kind *known = &chooser->kinds[*index];
        if (known->basis == kind.basis && known->map == kind.map && known->degree == kind.degree)
            return true;
    }
    *PUSH(chooser->arena, chooser->kinds, chooser->kind_count) = kind;
    return true;
}

static bool find_kind(Chooser *chooser, int cell, Profile profile, int *kind, Error *error)
{
    int known = name_map_find(&chooser->profiles, (const char *)&profile);
    if (known >= 0) {
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a known profile has been listed
        *kind = chooser->profile_kinds[known];
        return true;
    }
    TRY(choose_kind(chooser, cell, profile, kind, error));
    name_map_insert(&chooser->profiles, (const char *)COPY(chooser->scratch, &profile, 1, Profile),
                    chooser->profile_count);
    *PUSH(chooser->scratch, chooser->profile_kinds, chooser->profile_count) = *kind;
    return true;
}

/* Stops early if an element asks for a straight mesh. */
static bool choose_all(Chooser *chooser, int *cell_kinds, Error *error)
{
    const Mesh *mesh = chooser->mesh;
    const uint8_t *orders = chooser->space->orders;
    Profile before = {0};
    for (int cell = 0, kind = 0; cell < mesh->cell_count && !chooser->straighten; cell_kinds[cell++] = kind) {
        /* Most meshes are long runs of simplices that differ in nothing. */
        if (before.shape == mesh->shapes[cell] + 1 && mesh->shapes[cell] & (FEM_TRIA | FEM_TET) &&
            before.degree == mesh_degree(mesh, cell) + 1 && before.order == orders[cell] + 1 &&
            !chooser->entity_orders[1])
            continue;
        Profile profile = profile_of(chooser, cell);
        TRY(memcmp(&profile, &before, sizeof profile) == 0 ||
            find_kind(chooser, cell, profile, &kind, error));
        before = profile;
    }
    return true;
}

bool choose_kinds(Arena *arena, Space *space, const Mesh *mesh, Error *error)
{
    SCRATCH(scratch);
    int *cell_kinds = NEW(arena, mesh->cell_count, int);
    const Chooser start = {.arena = arena,
                           .scratch = scratch,
                           .space = space,
                           .mesh = mesh,
                           .entity_orders = {NULL, find_entity_orders(scratch, mesh, 1, space->orders),
                                             find_entity_orders(scratch, mesh, 2, space->orders)},
                           .profiles = {.arena = scratch}};
    Chooser chooser = start;
    TRY(choose_all(&chooser, cell_kinds, error));
    if (mesh_is_partial(mesh) ? mesh_any(mesh, chooser.straighten) : chooser.straighten) {
        chooser = start;
        chooser.mesh = mesh_straighten(arena, mesh);
        TRY(choose_all(&chooser, cell_kinds, error));
    }
    space->curved = mesh;
    space->mesh = chooser.mesh;
    space->kind_count = chooser.kind_count;
    space->kinds = chooser.kinds;
    space->cell_kinds = cell_kinds;
    return true;
}
