/* Open MPI takes its settings from the environment, and leaves its own there. So it is started in a copy. It
 * is never finalised: as set here it has no files, sockets or children to leave behind. */
#include "lone_mpi.h"
#include <mpi.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__ /* what MPI allocates here stays for good */
#include <sanitizer/lsan_interface.h>
#define WATCH_LEAKS(watch) ((watch) ? __lsan_enable() : __lsan_disable())
#else
#define WATCH_LEAKS(watch) ((void)0)
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

static char *const SETTINGS[] = {
    /* No daemon, and no launcher to ask. */
    "OMPI_MCA_ess=singleton",
    "OMPI_MCA_ess_singleton_isolated=1",
    "OMPI_MCA_pmix=isolated",
    /* No search for networks and devices, which takes most of the time. */
    "OMPI_MCA_pml=ob1",
    "OMPI_MCA_btl=self",
    "OMPI_MCA_coll=self,basic,libnbc",
    "OMPI_MCA_osc=^ucx,rdma",
    "OMPI_MCA_if=^posix_ipv4,linux_ipv6",
    "HWLOC_COMPONENTS=no_os,stop",
    "HWLOC_PLUGINS_PATH=/dev/null",
    /* No folder in /tmp, no shared memory, no handlers of signals, and no words about forks. */
    "OMPI_MCA_orte_create_session_dirs=0",
    "OMPI_MCA_shmem=mmap",
    "OMPI_MCA_opal_signal=",
    "OMPI_MCA_mpi_warn_on_fork=0",
};

/* By these MPI would join the ranks of a launcher, which do not expect it. */
static bool is_for_mpi(const char *variable)
{
    static const char *const PREFIXES[] = {"OMPI_",  "ORTE_", "PMIX_", "PMI_",
                                           "SLURM_", "FLUX_", "JSM_",  "HWLOC_"};
    for (size_t i = 0; i < COUNT_OF(PREFIXES); i++)
        if (strncmp(variable, PREFIXES[i], strlen(PREFIXES[i])) == 0)
            return true;
    return false;
}

/* Both copies of the environment stay for good, since another thread may be reading them. */
static const char *start(void)
{
    size_t count = 0, kept = COUNT_OF(SETTINGS);
    while (environ && environ[count])
        count++;
    char **own_environment = (char **)calloc(count + kept + 1, sizeof(char *));
    char **host_environment = (char **)calloc(count + 1, sizeof(char *)); /* setenv may free the original */
    if (!own_environment || !host_environment) {
        free((void *)own_environment), free((void *)host_environment);
        return "there is no memory to start MPI";
    }
    memcpy((void *)own_environment, (const void *)SETTINGS, sizeof SETTINGS);
    for (size_t i = 0; i < count; i++) {
        host_environment[i] = environ[i];
        if (!is_for_mpi(environ[i]))
            own_environment[kept++] = environ[i];
    }
    environ = own_environment;
    int threading = 0, status = MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &threading);
    environ = host_environment;
    return status == MPI_SUCCESS ? NULL : "MPI does not start";
}

const char *lone_mpi_start(void)
{
    int started = 0, ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (ended)
        return "it needs MPI, which this program has already finalised";
    WATCH_LEAKS(false);
    const char *failure = started ? NULL : start();
    WATCH_LEAKS(true);
    return failure;
}
