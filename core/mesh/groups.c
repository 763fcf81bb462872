#include "mesh/groups.h"
#include <stdlib.h>
#include <string.h>

typedef enum { BOUNDARY, REGION } Role;

static const char *const ROLE_NOUNS[] = {"boundary", "region"};

static bool plays(const Mesh *mesh, const Group *group, Role role)
{
    return role == REGION ? group->dimension == mesh->dimension : group->dimension < mesh->dimension;
}

static bool has_number(const Group *group, const char *text)
{
    char *end = NULL;
    return group->number != -1 && strtol(text, &end, 10) == group->number && end != text && !*end;
}

/* Marks the groups that a name stands for, and returns how many there are. */
static int match(const Mesh *mesh, const char *name, Role role, bool *chosen)
{
    int count = 0;
    for (int by_number = 0; by_number < 2 && count == 0; by_number++)
        for (int i = 0; i < mesh->group_count; i++) {
            const Group *group = &mesh->groups[i];
            chosen[i] = plays(mesh, group, role) &&
                        (by_number ? has_number(group, name) : strcmp(group->name, name) == 0);
            count += chosen[i];
        }
    return count;
}

static bool refuse_name(const Mesh *mesh, Name name, Role role, Error *error)
{
    SCRATCH(scratch);
    const char **known = NEW(scratch, mesh->group_count, const char *);
    int count = 0;
    for (int i = 0; i < mesh->group_count; i++)
        if (plays(mesh, &mesh->groups[i], role))
            known[count++] = mesh->groups[i].name;
    error_set(error, STATUS_BAD_INPUT, name.place, "no %s named '%s' in %s", ROLE_NOUNS[role], name.text,
              mesh->name);
    Role other = role == REGION ? BOUNDARY : REGION;
    if (match(mesh, name.text, other, NEW(scratch, mesh->group_count, bool)))
        error_hint(error, "'%s' is a %s", name.text, ROLE_NOUNS[other]);
    error_suggest(error, name.text, known, count, "it has");
    if (count == 0)
        error_hint(error, "it has no %s groups: %s", ROLE_NOUNS[role],
                   role == REGION ? "use a formula in x and y" : "use 'at: all', or 'where' with a formula");
    return false;
}

bool mesh_find_boundaries(Arena *arena, const Mesh *mesh, Name name, const Group ***groups, int *count,
                          Error *error)
{
    SCRATCH(scratch);
    bool *chosen = NEW(scratch, mesh->group_count, bool);
    int matches = match(mesh, name.text, BOUNDARY, chosen);
    if (matches == 0)
        return refuse_name(mesh, name, BOUNDARY, error);
    *groups = NEW(arena, matches, const Group *);
    *count = 0;
    for (int i = 0; i < mesh->group_count; i++)
        if (chosen[i] && mesh->groups[i].count > 0)
            (*groups)[(*count)++] = &mesh->groups[i];
    if (*count == 0)
        return FAIL_AT(error, STATUS_BAD_INPUT, name.place,
                       "the boundary '%s' of %s is empty: it has no edge or vertex of the cells", name.text,
                       mesh->name);
    return true;
}

static bool refuse_gap(const Mesh *mesh, int region, Place place, Error *error)
{
    const Region *missing = &mesh->regions[region];
    if (missing->group_count > 0)
        return FAIL_AT(error, STATUS_BAD_INPUT, place,
                       "the region '%s' of %s is left out\ngive a value for every region",
                       mesh->groups[missing->groups[0]].name, mesh->name);
    int cell = 0;
    while (mesh_region(mesh, cell) != region)
        cell++;
    return FAIL_AT(error, STATUS_BAD_INPUT, place,
                   "%s of %s is in no region, so it is left out\nput every cell in a group, or use a formula",
                   mesh_cell_name(mesh, cell).text, mesh->name);
}

bool mesh_choose_by_region(const Mesh *mesh, const Name *names, int count, Place place, int *choices,
                           Error *error)
{
    SCRATCH(scratch);
    bool *chosen = NEW(scratch, mesh->group_count, bool);
    for (int region = 0; region < mesh->region_count; region++)
        choices[region] = -1;
    for (int i = 0; i < count; i++) {
        if (!match(mesh, names[i].text, REGION, chosen))
            return refuse_name(mesh, names[i], REGION, error);
        for (int region = 0; region < mesh->region_count; region++)
            for (int k = 0; k < mesh->regions[region].group_count; k++)
                if (chosen[mesh->regions[region].groups[k]])
                    choices[region] = i;
    }
    for (int region = 0; region < mesh->region_count; region++)
        if (choices[region] < 0)
            return refuse_gap(mesh, region, place, error);
    return true;
}
