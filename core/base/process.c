#include "base/process.h"
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONGEST_LINE = 8192, MOMENT_MS = 50, CANNOT_START = 127 };

struct Process {
    Arena *arena;
    pid_t id;   /* 0 once it has been waited for */
    int output; /* the pipe that it prints to */
    bool silent;
    size_t size, taken; /* of the text, and of the line that was handed out last */
    char text[LONGEST_LINE + 1];
};

const char *process_find(Arena *arena, const char *name)
{
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/usr/bin"; *folders; folders += *folders == ':') {
        int length = (int)strcspn(folders, ":");
        const char *path = arena_print(arena, "%.*s/%s", length, folders, name);
        struct stat status;
        if (length > 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0)
            return path;
        folders += length;
    }
    return NULL;
}

static void close_descriptor(void *descriptor)
{
    if (*(int *)descriptor >= 0)
        close(*(int *)descriptor);
}

/* Keeps a descriptor clear of the standard three, which a child replaces. It goes with the arena. */
static int own_descriptor(Arena *arena, int descriptor)
{
    int *owned = NEW(arena, 1, int);
    *owned = descriptor < 0 ? -1 : fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close_descriptor(&descriptor);
    arena_defer(arena, close_descriptor, owned);
    return *owned;
}

bool memory_file_create(Arena *arena, const char *text, MemoryFile *file, Error *error)
{
    int descriptor = own_descriptor(arena, memfd_create("femrun", MFD_CLOEXEC));
    *file = (MemoryFile){descriptor, arena_print(arena, "/proc/self/fd/%d", descriptor)};
    return (descriptor >= 0 && write(descriptor, text, strlen(text)) == (ssize_t)strlen(text)) ||
           FAIL(error, STATUS_FAILED, "cannot make a file in memory: %s", strerror(errno));
}

/* With the variables of an MPI launcher, a child that has MPI would take itself for one of the ranks. */
static const char **environment_with(Arena *arena, const char *setting)
{
    const char **variables = NULL;
    int count = 0;
    *PUSH(arena, variables, count) = setting;
    for (char **variable = environ; variable && *variable; variable++)
        if (strncmp(*variable, setting, strcspn(setting, "=") + 1) != 0 &&
            strncmp(*variable, "OMPI_", 5) != 0 && strncmp(*variable, "PMI", 3) != 0)
            *PUSH(arena, variables, count) = *variable;
    *PUSH(arena, variables, count) = NULL;
    return variables;
}

/* The parent has threads, so only system calls are safe here. */
static _Noreturn void become(Launch launch, const char **environment, int output, pid_t parent)
{
    bool ready = prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent &&
                 dup2(output, STDOUT_FILENO) >= 0 && dup2(output, STDERR_FILENO) >= 0;
    close(STDIN_FILENO);
    ready = ready && open("/dev/null", O_RDONLY) == STDIN_FILENO; // NOLINT(android-cloexec-open)
    for (int i = 0; i < launch.file_count; i++)
        ready = ready && fcntl(launch.files[i].descriptor, F_SETFD, 0) == 0;
    if (ready)
        execve(launch.arguments[0], (char *const *)launch.arguments, (char *const *)environment);
    _exit(CANNOT_START);
}

/* If the host program ignores SIGCHLD, there is no status to be had. */
static int reap(Process *process)
{
    int status = 0;
    while (waitpid(process->id, &status, 0) < 0 && errno == EINTR)
        continue;
    process->id = 0;
    return status;
}

static void stop(void *data)
{
    Process *process = data;
    if (process->id > 0 && kill(process->id, SIGKILL) == 0)
        reap(process);
}

bool process_start(Arena *arena, Launch launch, Process **process, Error *error)
{
    SCRATCH(scratch);
    Process *child = *process = NEW(arena, 1, Process);
    arena_defer(arena, stop, child);
    const char **environment = environment_with(scratch, launch.setting);
    int ends[2] = {-1, -1};
    bool piped = pipe2(ends, O_CLOEXEC) == 0;
    child->arena = arena;
    child->output = own_descriptor(arena, ends[0]);
    int output = own_descriptor(scratch, ends[1]);
    pid_t parent = getpid();
    child->id = piped && child->output >= 0 && output >= 0 ? fork() : -1;
    if (child->id == 0)
        become(launch, environment, output, parent);
    return child->id > 0 ||
           FAIL(error, STATUS_FAILED, "cannot start %s: %s", launch.arguments[0], strerror(errno));
}

static void read_more(Process *process)
{
    if (poll(&(struct pollfd){process->output, POLLIN, 0}, 1, MOMENT_MS) <= 0)
        return;
    ssize_t size = read(process->output, process->text + process->size, LONGEST_LINE - process->size);
    process->size += size > 0 ? (size_t)size : 0;
    process->silent = size == 0 || (size < 0 && errno != EINTR);
}

bool process_next_line(Process *process, const char **line)
{
    process->size -= process->taken;
    memmove(process->text, process->text + process->taken, process->size);
    if (!process->silent && !memchr(process->text, '\n', process->size))
        read_more(process);
    char *end = memchr(process->text, '\n', process->size);
    bool rest = process->size == LONGEST_LINE || (process->silent && process->size > 0);
    process->taken = end ? (size_t)(end - process->text) + 1 : rest ? process->size : 0;
    *(end ? end : process->text + process->size) = '\0';
    *line = process->taken ? process->text : NULL;
    return *line || !process->silent;
}

const char *process_finish(Process *process)
{
    int status = reap(process);
    if (WIFSIGNALED(status))
        return arena_print(process->arena, "was ended by a signal (%s)", strsignal(WTERMSIG(status)));
    if (WEXITSTATUS(status) == CANNOT_START)
        return "could not be started";
    return status ? arena_print(process->arena, "ended with status %d", WEXITSTATUS(status)) : NULL;
}
