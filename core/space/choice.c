#include "space/choice.h"
#include "mesh/geometry.h"
#include <string.h>

/* All that plugins are told about a cell. */
typedef struct {
    uint8_t shape, traits, degree, order, edge_orders[MAX_CORNERS];
} Profile;

typedef struct {
    uint64_t profile; /* its bytes; 0 in an empty slot */
    int kind;
} Slot;

typedef struct {
    Arena *arena, *scratch;
    const Space *space; /* its kinds are those from before a move */
    const Mesh *mesh;
    const uint8_t *edge_orders; /* NULL where all cells have one order */
    int slot_count, used_slots;
    Slot *slots;
    int kind_count;
    Kind *kinds;
    bool straighten;
} Chooser;

static const uint8_t *find_edge_orders(Arena *arena, const Mesh *mesh, const uint8_t *orders)
{
    if (mesh->dimension == 1 || memcmp(orders, orders + 1, (size_t)mesh->cell_count - 1) == 0)
        return NULL;
    uint8_t *edge_orders = memset(NEW(arena, mesh->edge_count, uint8_t), UINT8_MAX, (size_t)mesh->edge_count);
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        const int *edges = mesh_facets_of(mesh, cell);
        for (int i = shape_of(mesh->shapes[cell])->edge_count - 1; i >= 0; i--)
            edge_orders[edges[i]] =
                orders[cell] < edge_orders[edges[i]] ? orders[cell] : edge_orders[edges[i]];
    }
    return edge_orders;
}

static Profile profile_of(const Chooser *chooser, int cell)
{
    const Mesh *mesh = chooser->mesh;
    uint8_t order = chooser->space->orders[cell];
    Profile profile = {mesh->shapes[cell],
                       (uint8_t)mesh_cell_traits(mesh, cell),
                       (uint8_t)mesh_degree(mesh, cell),
                       order,
                       {order, order, order, order}};
    if (chooser->edge_orders)
        for (int i = shape_of(profile.shape)->edge_count - 1; i >= 0; i--)
            profile.edge_orders[i] = chooser->edge_orders[mesh_facets_of(mesh, cell)[i]];
    return profile;
}

static fem_verdict ask_element(Arena *arena, const fem_element *element, const fem_cell_kind *cell,
                               unsigned traits, const char **need)
{
    if (!(element->shape & cell->shape)) {
        *need = arena_print(arena, "has no %s", shape_of(cell->shape)->noun);
        return FEM_DECLINE;
    }
    const int *orders = element->orders;
    if (cell->order < orders[0] || cell->order > orders[1]) {
        *need = orders[0] == orders[1]    ? arena_print(arena, "has only the order %d", orders[0])
                : cell->order < orders[0] ? arena_print(arena, "starts at order %d", orders[0])
                                          : arena_print(arena, "ends at order %d", orders[1]);
        return FEM_DECLINE;
    }
    *need = "declines it";
    if (element->accepts)
        return element->accepts(cell, traits, need);
    *need = "needs the cell's order on every edge, but a neighbour's is lower";
    for (int edge = 0; edge < cell->edge_count; edge++)
        if (cell->edge_orders[edge] != cell->order)
            return FEM_DECLINE;
    return traits & FEM_CURVED && element->serves & FEM_H2 ? FEM_STRAIGHTEN : FEM_ACCEPT;
}

static bool plugin_accepts(Arena *arena, const Plugin *plugin, const fem_cell_kind *cell, unsigned traits)
{
    const char *need = NULL;
    if (plugin->kind == FEM_KIND_CELL_MAP)
        return ((const fem_cell_map *)plugin->vtable)->accepts(cell->shape, traits);
    return ask_element(arena, plugin->vtable, cell, traits, &need) != FEM_DECLINE;
}

/* An element is of use only if it serves some equation that the listed one does. */
static bool could_replace(const Plugin *plugin, const Plugin *listed)
{
    if (plugin->kind == FEM_KIND_CELL_MAP)
        return true;
    const fem_element *element = plugin->vtable, *wanted = listed->vtable;
    return !wanted->serves || element->serves & wanted->serves;
}

static void hint_at_others(const Chooser *chooser, PluginList listed, const fem_cell_kind *cell,
                           unsigned traits, Error *error)
{
    if (!chooser->space->recipe.registry)
        return;
    fem_plugin_kind kind = listed.items[0]->kind;
    PluginList all = registry_all(chooser->space->recipe.registry, kind, NULL);
    const char *names = NULL;
    for (const Plugin **plugin = all.items; plugin < all.items + all.count; plugin++)
        if (could_replace(*plugin, listed.items[0]) &&
            plugin_accepts(chooser->scratch, *plugin, cell, traits))
            names = names ? arena_print(chooser->scratch, "%s, %s", names, (*plugin)->name) : (*plugin)->name;
    if (names)
        error_hint(error, "list one of these under `%s`, which would accept it: %s",
                   kind == FEM_KIND_ELEMENT ? "element" : "geometry", names);
    else
        error_hint(error, "no installed %s would; `femrun list` shows them", plugin_kind_name(kind));
}

static bool choose_element(Chooser *chooser, int cell, const fem_cell_kind *kind, unsigned traits,
                           const fem_element **element, Error *error)
{
    const SpaceRecipe *recipe = &chooser->space->recipe;
    const char *needs = "";
    for (int i = 0; i < recipe->elements.count; i++) {
        const char *need = NULL;
        *element = recipe->elements.items[i]->vtable;
        fem_verdict verdict = ask_element(chooser->scratch, *element, kind, traits, &need);
        chooser->straighten = verdict == FEM_STRAIGHTEN && traits & FEM_CURVED;
        if (verdict != FEM_DECLINE)
            return true;
        needs = arena_print(chooser->scratch, "%s\n%s %s", needs, (*element)->name, need);
    }
    error_set(error, STATUS_BAD_INPUT, recipe->elements_place, "no listed element accepts %s with order %d%s",
              mesh_cell_name(chooser->mesh, cell).text, kind->order, needs);
    hint_at_others(chooser, recipe->elements, kind, traits, error);
    return false;
}

static bool choose_map(const Chooser *chooser, int cell, const fem_cell_kind *kind, unsigned traits,
                       const fem_cell_map **map, Error *error)
{
    const SpaceRecipe *recipe = &chooser->space->recipe;
    for (int i = 0; i < recipe->cell_maps.count; i++) {
        *map = recipe->cell_maps.items[i]->vtable;
        if ((*map)->accepts(kind->shape, traits))
            return true;
    }
    error_set(error, STATUS_BAD_INPUT, recipe->cell_maps_place, "no listed cell map accepts %s, which is %s",
              mesh_cell_name(chooser->mesh, cell).text,
              traits & FEM_CURVED   ? "curved"
              : traits & FEM_AFFINE ? "straight"
                                    : "no parallelogram");
    hint_at_others(chooser, recipe->cell_maps, kind, traits, error);
    return false;
}

static const Basis *known_basis(const Kind *kinds, int count, const fem_element *element,
                                const fem_cell_kind *cell)
{
    for (const Kind *kind = kinds; kind < kinds + count; kind++) {
        const fem_cell_kind *known = &kind->basis->cell;
        if (kind->basis->element == element && known->shape == cell->shape && known->order == cell->order &&
            memcmp(known->edge_orders, cell->edge_orders, cell->edge_count * sizeof(int)) == 0)
            return kind->basis;
    }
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
    const Shape *shape = shape_of(profile.shape);
    const uint8_t *edges = profile.edge_orders;
    fem_cell_kind cell_kind = {profile.shape, shape->vertex_count, shape->edge_count, profile.order,
                               (int[]){edges[0], edges[1], edges[2], edges[3]}};
    Kind kind = {.shape = profile.shape, .degree = profile.degree};
    const fem_element *element = NULL;
    TRY(choose_element(chooser, cell, &cell_kind, profile.traits, &element, error));
    if (chooser->straighten)
        return true;
    TRY(choose_map(chooser, cell, &cell_kind, profile.traits, &kind.map, error));
    TRY(find_basis(chooser, element, &cell_kind, &kind.basis, error));
    for (*index = 0; *index < chooser->kind_count; ++*index) {
        const Kind *known = &chooser->kinds[*index];
        if (known->basis == kind.basis && known->map == kind.map && known->degree == kind.degree)
            return true;
    }
    *PUSH(chooser->arena, chooser->kinds, chooser->kind_count) = kind;
    return true;
}

static Slot *find_slot(const Chooser *chooser, uint64_t profile)
{
    unsigned mask = (unsigned)chooser->slot_count - 1,
             index = (unsigned)(profile * 0x9e3779b97f4a7c15U >> 40);
    while (chooser->slots[index & mask].profile && chooser->slots[index & mask].profile != profile)
        index++;
    return &chooser->slots[index & mask];
}

static void grow_slots(Chooser *chooser)
{
    const Slot *old = chooser->slots;
    int old_count = chooser->slot_count;
    chooser->slots = NEW(chooser->scratch, chooser->slot_count = old_count ? 4 * old_count : 64, Slot);
    for (int i = 0; i < old_count; i++)
        if (old[i].profile)
            *find_slot(chooser, old[i].profile) = old[i];
}

/* Stops early if an element asks for a straight mesh. */
static bool choose_all(Chooser *chooser, int *cell_kinds, Error *error)
{
    for (int cell = 0; cell < chooser->mesh->cell_count && !chooser->straighten; cell++) {
        if (2 * chooser->used_slots >= chooser->slot_count)
            grow_slots(chooser);
        Profile profile = profile_of(chooser, cell);
        uint64_t bytes = 0;
        memcpy(&bytes, &profile, sizeof profile);
        Slot *slot = find_slot(chooser, bytes);
        if (!slot->profile) {
            TRY(choose_kind(chooser, cell, profile, &slot->kind, error));
            slot->profile = bytes;
            chooser->used_slots++;
        }
        cell_kinds[cell] = slot->kind;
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
                           .edge_orders = find_edge_orders(scratch, mesh, space->orders)};
    Chooser chooser = start;
    TRY(choose_all(&chooser, cell_kinds, error));
    if (chooser.straighten) {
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
