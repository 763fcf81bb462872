/* Running as one of several ranks, under mpirun or its like. */
#ifndef CLI_LAUNCHER_H
#define CLI_LAUNCHER_H

#include "cli/command.h"
#include "parallel/ranks.h"

typedef struct {
    Rank rank;   /* as the launcher's environment has it */
    bool tried;  /* to start MPI */
    Arena arena; /* of the plugin */
    Ranks ranks; /* without a plugin until MPI has started */
} Launch;

/* Reads the environment, and costs nothing. */
Launch launch_detect(void);

/* Starts MPI. Turns a `threads` of 0 into this rank's share of the cores. */
bool launch_start(Launch *launch, int *threads, Error *error);

/* Gives every rank the outcome of them all. */
bool launch_conclude(const Launch *launch, bool done, Error *error);
/* Whether this rank is the one to report an error. */
bool launch_speaks(const Launch *launch);
/* Waits for all ranks, since a launcher kills the rest when one exits with an error. */
void launch_end(Launch *launch);

#endif
