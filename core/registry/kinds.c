#include "registry/kinds.h"
#include "reference/shape.h"
#include "registry/registry.h"
#include <femrun/element.h>
#include <femrun/geometry.h>
#include <femrun/preconditioner.h>
#include <femrun/ranks.h>
#include <femrun/solver.h>

#define REQUIRE(vtable, slot)                                                                                \
    do {                                                                                                     \
        if (!(vtable)->slot)                                                                                 \
            return "has no `" #slot "`";                                                                     \
    } while (0)

static const char *element_fault(const void *vtable)
{
    const fem_element *element = vtable;
    REQUIRE(element, define);
    REQUIRE(element, shape);
    if (element->shape & ~(unsigned)(FLAT_SHAPES | SOLID_SHAPES))
        return "has a `shape` that is no cell's, from FEM_LINE to FEM_PYRAMID";
    if (element->orders[0] < 0 || element->orders[0] > element->orders[1])
        return "has `orders` that are not {lowest, highest}";
    if ((unsigned)element->continuity > FEM_TANGENTIAL_NORMAL)
        return "has an unknown `continuity`";
    return (unsigned)element->mapping > FEM_IDENTITY ? "has an unknown `mapping`" : NULL;
}

static const char *cell_map_fault(const void *vtable)
{
    const fem_cell_map *map = vtable;
    REQUIRE(map, accepts);
    REQUIRE(map, evaluate);
    return NULL;
}

static const char *domain_map_fault(const void *vtable)
{
    const fem_domain_map *map = vtable;
    REQUIRE(map, move);
    return NULL;
}

static const char *solver_fault(const void *vtable)
{
    const fem_solver *solver = vtable;
    REQUIRE(solver, create);
    REQUIRE(solver, factorise);
    REQUIRE(solver, solve);
    REQUIRE(solver, explain);
    REQUIRE(solver, destroy);
    return NULL;
}

static const char *preconditioner_fault(const void *vtable)
{
    const fem_preconditioner *preconditioner = vtable;
    REQUIRE(preconditioner, create);
    REQUIRE(preconditioner, apply);
    REQUIRE(preconditioner, destroy);
    return NULL;
}

static const PluginKind KINDS[] = {
    [FEM_KIND_ELEMENT] = {"element", sizeof(fem_element), element_fault},
    [FEM_KIND_CELL_MAP] = {"cell map", sizeof(fem_cell_map), cell_map_fault},
    [FEM_KIND_DOMAIN_MAP] = {"domain map", sizeof(fem_domain_map), domain_map_fault},
    [FEM_KIND_SOLVER] = {"solver", sizeof(fem_solver), solver_fault},
    [FEM_KIND_RANKS] = {"link between ranks", sizeof(fem_ranks), NULL},
    [FEM_KIND_PRECONDITIONER] = {"preconditioner", sizeof(fem_preconditioner), preconditioner_fault},
};

const PluginKind *plugin_kind(fem_plugin_kind kind)
{
    return kind >= FEM_KIND_ELEMENT && (int)kind < COUNT_OF(KINDS) ? &KINDS[kind] : NULL;
}

const char *plugin_kind_name(fem_plugin_kind kind)
{
    return KINDS[kind].name;
}
