/* hypre needs MPI even in a single process. */
#ifndef HYPRE_LONE_MPI_H
#define HYPRE_LONE_MPI_H

/* Starts MPI for this process alone, unless it runs already. Returns NULL, or else what went wrong. */
const char *lone_mpi_start(void);

#endif
