#include "cli/launcher.h"
#include "base/threads.h"
#include "cli/slurm.h"
#include "registry/folders.h"
#include "registry/load.h"
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Open MPI's mpirun; that of MPICH and its relatives; Slurm's srun. */
static const struct {
    const char *index, *count;
} VARIABLES[] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                 {"PMI_RANK", "PMI_SIZE"},
                 {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}};

enum { DEFERENCE_SECONDS = 10 };

/* -1 if the variable holds no count. */
static int read_count(const char *variable)
{
    const char *text = getenv(variable);
    char *end = NULL;
    long number = text ? strtol(text, &end, 10) : -1;
    return number >= 0 && number <= INT_MAX && end != text && !*end ? (int)number : -1;
}

Launch launch_detect(void)
{
    const char *choice = getenv("FEMRUN_MPI");
    for (int i = 0; i < COUNT_OF(VARIABLES) && !(choice && strcmp(choice, "off") == 0); i++) {
        Rank rank = {read_count(VARIABLES[i].index), read_count(VARIABLES[i].count)};
        /* A shell inherits the variables of Slurm and of its PMI, but never those of mpirun. */
        if (i > 0 && rank.index == 0 && slurm_is_interactive_shell())
            break;
        if (rank.index >= 0 && rank.index < rank.count)
            return (Launch){.rank = rank};
    }
    return (Launch){.rank = {0, 1}};
}

static bool load_plugin(Launch *launch, const fem_ranks **plugin, Error *error)
{
    Arena *arena = &launch->arena;
    const char *path = folders_find(arena, folders_to_search(arena, NULL, 0), "mpi/ranks");
    if (!path)
        return FAIL(error, STATUS_BAD_INPUT,
                    "%d ranks were started, but this femrun has no MPI support\n"
                    "install the package femrun-mpi, or build again after `scripts/install-packages mpi`\n"
                    "on one machine, femrun uses all cores without a launcher",
                    launch->rank.count);
    Plugin loaded;
    TRY(plugin_load(arena, path, &loaded, error));
    *plugin = loaded.vtable;
    return loaded.kind == FEM_KIND_RANKS ||
           FAIL(error, STATUS_BAD_INPUT, "%s holds another kind of plugin than femrun's own", path);
}

/* MPI may then end the process, with advice that does not fit. */
static void warn_without_server(const Launch *launch)
{
    if (launch->rank.index == 0 && !getenv("OMPI_COMM_WORLD_RANK") && !getenv("PMIX_RANK") &&
        !getenv("PMI_RANK"))
        terminal_say("warning: ",
                     "srun has started several tasks without PMI, which MPI may need\n"
                     "use srun --mpi=pmix; or, to run a case of its own on each, set FEMRUN_MPI=off");
}

bool launch_start(Launch *launch, int *threads, Error *error)
{
    const fem_ranks *plugin = NULL;
    Rank own;
    int cores = 1;
    launch->tried = true;
    TRY(load_plugin(launch, &plugin, error));
    warn_without_server(launch);
    threads_unbind(); /* or each rank would find only one core, and all the same one */
    plugin->start(&own.index, &own.count, &cores);
    if (own.count != launch->rank.count) {
        plugin->end();
        return FAIL(error, STATUS_BAD_INPUT,
                    "%d ranks were started, but MPI finds %d\n"
                    "use the launcher of the MPI that femrun was built with\n"
                    "or, to run a case of its own on each, set FEMRUN_MPI=off",
                    launch->rank.count, own.count);
    }
    launch->rank = own;
    launch->ranks = (Ranks){plugin, .own = own};
    ranks_use(&launch->ranks);
    threads_use(*threads > 0 ? *threads : getenv("OMP_NUM_THREADS") ? 0 : cores);
    /* All take the fewest, so that what each computes for itself has the same round-off. */
    double fewest = -thread_count();
    plugin->combine(FEM_LARGEST, 1, &fewest);
    *threads = (int)-fewest;
    return true;
}

bool launch_conclude(const Launch *launch, bool done, Error *error)
{
    /* Where MPI is not needed, the first rank's outcome is the launcher's. */
    return (launch->rank.index > 0 && !launch->tried) || ranks_meet(MEETING_AT_END, 0, done, error);
}

bool launch_speaks(const Launch *launch)
{
    if (launch->rank.index == 0 || launch->ranks.plugin)
        return launch->rank.index == 0;
    /* MPI did not start here. Most likely the first rank says the same, and the launcher then ends this one.
     */
    sleep(DEFERENCE_SECONDS);
    return true;
}

void launch_end(Launch *launch)
{
    if (launch->ranks.plugin) {
        ranks_meet(MEETING_AT_END, 0, true, &(Error){0});
        launch->ranks.plugin->end();
    }
    ranks_use(NULL);
    arena_free(&launch->arena);
}
