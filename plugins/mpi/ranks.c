/* The ranks of MPI_COMM_WORLD. */
#include <femrun/ranks.h>
#include <mpi.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* MPI counts in ints, and needs a buffer as large as what it combines. */
enum { PIECE_BYTES = 1 << 23, PIECE_NUMBERS = PIECE_BYTES / sizeof(double) };
/* The host's meetings are as short as this, and are where a rank waits long for another. */
enum { FEW_NUMBERS = 8 };
enum { EXCHANGE_TAG = 1 };
static const double EAGER_SECONDS = 2e-4;
static const struct timespec NAP = {.tv_nsec = 100000};

/* Each core is divided among the ranks of this machine that may run on it. */
static int share_of_cores(void)
{
    cpu_set_t allowed;
    CPU_ZERO(&allowed);
    sched_getaffinity(0, sizeof allowed, &allowed);
    int users[CPU_SETSIZE];
    for (int core = 0; core < CPU_SETSIZE; core++)
        users[core] = CPU_ISSET(core, &allowed);
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);
    double share = 1e-9; /* so that three thirds are one */
    for (int core = 0; core < CPU_SETSIZE; core++)
        share += CPU_ISSET(core, &allowed) ? 1.0 / users[core] : 0;
    return share < 1 ? 1 : (int)share;
}

/* Ranks on one machine talk through its memory. Open MPI would spend 0.2 s on the search for a network. */
static void prefer_shared_memory(void)
{
    const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    if (all && here && strcmp(all, here) == 0 && !getenv("OMPI_MCA_mtl"))
        setenv("OMPI_MCA_pml", "ob1", 0);
}

static void start(int *rank, int *rank_count, int *cores)
{
    setenv("OMPI_MCA_mpi_warn_on_fork", "0", 0); /* the host's forked workers send no messages */
    prefer_shared_memory();
    int threading = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, rank);
    MPI_Comm_size(MPI_COMM_WORLD, rank_count);
    *cores = share_of_cores();
}

/* MPI's own waiting keeps a core busy, which the rank's workers or another rank may need. */
static void nap_until_done(MPI_Request request)
{
    double begun = MPI_Wtime();
    for (int done = 0; MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE), !done;)
        if (MPI_Wtime() - begun > EAGER_SECONDS)
            nanosleep(&NAP, NULL);
}

static int piece_size(size_t left, int most)
{
    return left < (size_t)most ? (int)left : most;
}

static void combine(fem_combination how, size_t count, double *numbers)
{
    MPI_Op operation = how == FEM_SUM ? MPI_SUM : MPI_MAX;
    if (count <= FEW_NUMBERS) {
        MPI_Request request;
        MPI_Iallreduce(MPI_IN_PLACE, numbers, (int)count, MPI_DOUBLE, operation, MPI_COMM_WORLD, &request);
        nap_until_done(request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
        return;
    }
    for (size_t done = 0; done < count; done += PIECE_NUMBERS)
        MPI_Allreduce(MPI_IN_PLACE, numbers + done, piece_size(count - done, PIECE_NUMBERS), MPI_DOUBLE,
                      operation, MPI_COMM_WORLD);
}

static void copy_piece(int from, int to, int size, char *bytes)
{
    int rank = 0;
    MPI_Request request;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (to == FEM_EVERY_RANK)
        MPI_Ibcast(bytes, size, MPI_BYTE, from, MPI_COMM_WORLD, &request);
    else if (rank == from)
        MPI_Isend(bytes, size, MPI_BYTE, to, 0, MPI_COMM_WORLD, &request);
    else
        MPI_Irecv(bytes, size, MPI_BYTE, from, 0, MPI_COMM_WORLD, &request);
    nap_until_done(request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void copy(int from, int to, size_t size, void *bytes)
{
    for (size_t done = 0; done < size; done += PIECE_BYTES)
        copy_piece(from, to, piece_size(size - done, PIECE_BYTES), (char *)bytes + done);
}

/* Starts the piece of a message from `done` on, in each direction that has one. Returns how many do. */
static int start_piece(const fem_message *message, size_t done, MPI_Request *requests)
{
    int count = 0;
    if (done < message->received_size)
        MPI_Irecv((char *)message->received + done, piece_size(message->received_size - done, PIECE_BYTES),
                  MPI_BYTE, message->rank, EXCHANGE_TAG, MPI_COMM_WORLD, &requests[count++]);
    if (done < message->sent_size)
        MPI_Isend((const char *)message->sent + done, piece_size(message->sent_size - done, PIECE_BYTES),
                  MPI_BYTE, message->rank, EXCHANGE_TAG, MPI_COMM_WORLD, &requests[count++]);
    return count;
}

static void exchange(int count, const fem_message *messages)
{
    MPI_Request *requests = calloc(2 * (size_t)count + 1, sizeof(MPI_Request));
    if (!requests)
        MPI_Abort(MPI_COMM_WORLD, 1);
    for (size_t done = 0, started = 1; requests && started; done += PIECE_BYTES) {
        started = 0;
        for (int i = 0; i < count; i++)
            started += (size_t)start_piece(&messages[i], done, requests + started);
        MPI_Waitall((int)started, requests, MPI_STATUSES_IGNORE);
    }
    free((void *)requests);
}

static void end(void)
{
    MPI_Finalize();
}

FEM_RANKS(.name = "ranks", .summary = "the processes of an MPI launcher", .start = start, .combine = combine,
          .copy = copy, .end = end, .exchange = exchange)
