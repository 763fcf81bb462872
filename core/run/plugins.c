#include "run/plugins.h"
#include "element/serves.h"
#include "mesh/geometry.h"
#include "mesh/part.h"
#include "run/suitability.h"
#include <string.h>

static const Name CELL_MAPS[] = {
    {.text = "affine"}, {.text = "bilinear"}, {.text = "trilinear"}, {.text = "isoparametric"}};
const PluginNames DEFAULT_CELL_MAPS = {COUNT_OF(CELL_MAPS), CELL_MAPS};
const Name DEFAULT_SOLVER = {.text = "mumps"};
const char MULTIGRID[] = "multigrid";

static bool find_all(Registry *registry, fem_plugin_kind kind, PluginNames names, PluginList *list,
                     Error *error)
{
    for (int i = 0; i < names.count; i++)
        TRY(registry_find(registry, kind, names.names[i], list, error));
    return true;
}

static const char *join(Arena *arena, const char *list, const char *name)
{
    return list ? arena_print(arena, "%s, %s", list, name) : arena_print(arena, "%s", name);
}

/* A name may stand for an element of each shape, and only those for the mesh's shapes matter. */
ElementTraits element_traits(PluginList elements, const Mesh *mesh)
{
    unsigned shapes = mesh_shapes(mesh);
    ElementTraits traits = {((const fem_element *)elements.items[0]->vtable)->mapping, .smoothness = 1,
                            .has_gradient = true};
    for (int i = elements.count - 1; i >= 0; i--) {
        const fem_element *element = elements.items[i]->vtable;
        int smoothness = element->continuity == FEM_C1                         ? 1
                         : element->continuity == FEM_C0 || element->on_facets ? 0
                                                                               : -1;
        if (element->shape & shapes)
            traits = (ElementTraits){element->mapping,
                                     smoothness < traits.smoothness ? smoothness : traits.smoothness,
                                     element->on_facets, element_has_gradient(element)};
    }
    return traits;
}

static bool check_elements(const SpaceRecipe *recipe, const Model *model, const ModelField *field,
                           Error *error)
{
    TRY(check_elements_serve(recipe, model, field, error));
    const char *name = recipe->elements.items[0]->name;
    int rank = mapping_rank(field->traits.mapping);
    bool symmetric = field->unknown->kind == KIND_SYMMETRIC;
    if (rank == 0 ||
        (field->value.rank >= rank && (!symmetric || mapping_is_symmetric(field->traits.mapping))))
        return true;
    const char *kind = rank == 1                                     ? "vector"
                       : mapping_is_symmetric(field->traits.mapping) ? "symmetric"
                                                                     : "matrix";
    const char *values = rank == 1 ? "vector" : symmetric ? "unsymmetric matrix" : "matrix";
    if (field->unknown->kind == KIND_OF_EXACT)
        return FAIL_AT(error, STATUS_BAD_INPUT, model->problem->place,
                       "the element %s has %s values\ngive `exact` as a list, with a %s for each axis", name,
                       values, rank == 1 ? "formula" : "row");
    return FAIL_AT(error, STATUS_BAD_INPUT, recipe->elements_place,
                   "the element %s has %s values, but the field '%s' is %s\n"
                   "give the field `kind: %s`, or another element under `spaces`",
                   name, values, field->unknown->name.text,
                   symmetric           ? "a symmetric matrix"
                   : field->value.rank ? "a vector"
                                       : "a scalar",
                   kind);
}

static bool load_recipe(Registry *registry, const Variant *variant, int field, SpaceRecipe *recipe,
                        Error *error)
{
    PluginNames names = variant->spaces[field].elements;
    *recipe = (SpaceRecipe){.elements_place = names.names[0].place,
                            .cell_maps_place = variant->cell_maps.names[0].place,
                            .registry = registry,
                            .constant = variant->problem.equation->fields[field].kind == KIND_CONSTANT};
    if (recipe->constant)
        recipe->elements = constant_elements();
    TRY(recipe->constant || find_all(registry, FEM_KIND_ELEMENT, names, &recipe->elements, error));
    return find_all(registry, FEM_KIND_CELL_MAP, variant->cell_maps, &recipe->cell_maps, error);
}

/* A user's own plugin of that name hides multigrid. */
static bool load_solver(Registry *registry, Name name, RunPlugins *plugins, Error *error)
{
    PluginList found = {0};
    plugins->solver_name = name;
    if (!name.text || !registry_find(registry, FEM_KIND_SOLVER, name, &found, error)) {
        if (name.text && strcmp(name.text, MULTIGRID) != 0) {
            error_hint(error, "`solver: %s` iterates, and without `solver` femrun chooses", MULTIGRID);
            return false;
        }
        plugins->method = name.text ? METHOD_MULTIGRID : METHOD_CHEAPEST;
        plugins->solver_name.text = DEFAULT_SOLVER.text;
        TRY(registry_find(registry, FEM_KIND_SOLVER, plugins->solver_name, &found, error));
    }
    plugins->solver = found.items[0]->vtable;
    return true;
}

bool plugins_load(Arena *arena, const Variant *variant, RunPlugins *plugins, Error *error)
{
    Registry *registry = registry_create(arena, variant->plugin_folders, variant->plugin_folder_count);
    *plugins = (RunPlugins){0};
    PluginList maps = {0};
    for (int i = 0; i < variant->problem.equation->field_count; i++)
        TRY(load_recipe(registry, variant, i, &plugins->recipes[i], error));
    TRY(load_solver(registry, variant->solver, plugins, error));
    if (variant->deformation.kind == DEFORM_NONE)
        return true;
    TRY(registry_find(registry, FEM_KIND_DOMAIN_MAP, variant->deformation.map, &maps, error));
    plugins->domain_map = maps.items[0]->vtable;
    return true;
}

bool plugins_space(Arena *arena, const RunPlugins *plugins, const Model *model, const uint8_t *const *orders,
                   Space **space, Error *error)
{
    Space *factors[MAX_FACTORS];
    for (int i = 0; i < model->field_count; i++) {
        const ModelField *field = &model->fields[i];
        SpaceRecipe recipe = plugins->recipes[i];
        recipe.copies = field->traits.mapping == FEM_SCALAR ? field->components : 1;
        recipe.needs = field->needs;
        TRY(check_elements(&recipe, model, field, error));
        TRY(space_create(arena, &recipe, model->mesh, orders[i], &factors[field->first_factor], error));
        for (int k = 1; k < field->factor_count; k++)
            factors[field->first_factor + k] = factors[field->first_factor];
    }
    return space_product(arena, model->factor_count, factors, space, error);
}

const char *element_names(Arena *arena, const Space *space)
{
    const char *names = NULL;
    PluginList listed = space->recipe.elements;
    for (int i = 0; i < listed.count; i++) {
        bool used = false;
        for (int kind = 0; kind < space->kind_count; kind++)
            used |= space->kinds[kind].basis->element == listed.items[i]->vtable;
        for (int earlier = 0; earlier < i; earlier++)
            used &= listed.items[earlier]->vtable != listed.items[i]->vtable;
        if (mesh_any(space->mesh, used))
            names = join(arena, names, listed.items[i]->name);
    }
    return names;
}
