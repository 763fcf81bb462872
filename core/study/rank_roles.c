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

bool rank_roles_settle(bool ok, Error *error)
{
    ranks_share(false);
    return ranks_meet(MEETING_AFTER_VARIANT, 0, ok, error);
}
