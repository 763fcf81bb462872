#include "cli/signals.h"
#include "cli/terminal.h"
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

/* Blocking a signal would not do: it would go to one of the OpenMP threads. */
static atomic_int holding, held;
static const char *_Atomic new_folder;
static const char *_Atomic farewell;
static pid_t owner; /* a worker process leaves the folder alone */

static void interrupt(int number)
{
    held = number;
    if (holding)
        return;
    terminal_clear(); // NOLINT(bugprone-signal-handler,cert-sig30-c): it only calls write
    if (new_folder && getpid() == owner)
        rmdir(new_folder);
    const char *line = farewell;
    if (line && write(STDERR_FILENO, line, strlen(line)) < 0)
        farewell = NULL;
    signal(number, SIG_DFL);
    raise(number);
}

void signals_install(void)
{
    static const int INTERRUPTS[] = {SIGINT, SIGTERM, SIGHUP};
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    for (int i = 0; i < COUNT_OF(INTERRUPTS); i++)
        if (signal(INTERRUPTS[i], interrupt) == SIG_IGN) /* as under nohup */
            signal(INTERRUPTS[i], SIG_IGN);
}

void signals_tidy_folder(const char *path)
{
    owner = getpid();
    new_folder = path;
}

void signals_set_farewell(const char *line)
{
    farewell = line;
}

void signals_hold(void)
{
    holding = true;
}

void signals_release(void)
{
    holding = false;
    if (held)
        interrupt(held);
}
