#include "study/rank_roles.h"
#include "base/file.h"
#include <string.h>
#include <unistd.h>
#include <zlib.h>

bool rank_roles_begin(const Study *study, Error *error)
{
    if (rank_among_all().count == 1)
        return true;
    return ranks_meet(MEETING_IN_STEP, (uint32_t)crc32_z(0, (const Bytef *)study->text, strlen(study->text)),
                      true, error);
}

bool rank_roles_choose_solver(const Variant *variant, const Observer *observer, RunPlugins *plugins,
                              Error *error)
{
    bool shares_cells = rank_among_all().count > 1 && variant->sampling.method == SAMPLING_NONE;
    if (plugins->solver->distributed && !shares_cells)
        return FAIL_AT(error, STATUS_BAD_INPUT, variant->solver.place,
                       "this build of the solver %s is for one problem on several ranks\n"
                       "name its serial build: femrun finds the other when it needs it",
                       plugins->solver->name);
    if (plugins->solver->distributed || !shares_cells)
        return true;
    SCRATCH(scratch);
    PluginList found = {0};
    TRY(registry_find(plugins->recipes->registry, FEM_KIND_SOLVER, plugins->solver_name, &found, error));
    const Plugin *serial = found.items[0];
    const char *path = path_beside(scratch, serial->file, arena_print(scratch, "mpi/%s.so", serial->name));
    if (access(path, F_OK) == 0)
        TRY(registry_find(plugins->recipes->registry, FEM_KIND_SOLVER, (Name){path, variant->solver.place},
                          &found, error));
    plugins->solver = found.items[found.count - 1]->vtable;
    if (!plugins->solver->distributed)
        observer_warn(observer, variant->solver.place,
                      "the solver %s has no distributed build, %s, so every rank solves the whole problem",
                      serial->name, path);
    return ranks_meet(MEETING_IN_STEP, plugins->solver->distributed, true, error);
}

/* What works on all cells at once, or follows a change through them. A study that adapts estimates the
 * errors of its uniform variants too. */
static bool needs_whole_mesh(const Study *study, const Variant *variant)
{
    for (int i = 0; i < study->variant_count; i++)
        if (study->variants[i].adaptivity.kind != ADAPT_NONE)
            return true;
    return variant->deformation.kind != DEFORM_NONE || variant->problem.eigenvalues > 0 ||
           variant->diagnostics.inf_sup || variant->diagnostics.condition || variant->output.matrices ||
           variant->mesh.distort > 0 || variant->mesh.origin == MESH_HP_DISK;
}

const Sharing *rank_roles_sharing(Arena *arena, const Study *study, const Variant *variant)
{
    if (rank_among_sharers().count == 1 || needs_whole_mesh(study, variant))
        return NULL;
    const Problem *problem = &variant->problem;
    Name *tied = NULL;
    int count = 0;
    for (int i = 0; i < problem->condition_count; i++) {
        const Condition *condition = &problem->conditions[i];
        for (int k = 0; condition->opposite_count && k < condition->group_count; k++)
            *PUSH(arena, tied, count) = condition->groups[k];
        for (int k = 0; k < condition->opposite_count; k++)
            *PUSH(arena, tied, count) = condition->opposites[k];
    }
    return COPY(
        arena,
        (&(Sharing){problem->equation->facets != NULL, !mesh_source_is_grid(&variant->mesh), count, tied}), 1,
        Sharing);
}

bool rank_roles_settle(bool ok, Error *error)
{
    ranks_share(false);
    return ranks_meet(MEETING_AFTER_VARIANT, 0, ok, error);
}
