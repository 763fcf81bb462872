#include "api/entry.h"
#include "api/host.h"
#include "base/inputs.h"
#include "base/interruption.h"
#include "base/threads.h"
#include <locale.h>
#include <omp.h>
#include <stdarg.h>
#include <stdio.h>

_Static_assert(sizeof((femrun_error *)0)->message >= ERROR_TEXT_SIZE, "a message must fit");
_Static_assert((int)FEMRUN_FAILED == (int)STATUS_FAILED && (int)FEMRUN_BAD_INPUT == (int)STATUS_BAD_INPUT &&
                   (int)FEMRUN_UNSOLVABLE == (int)STATUS_UNSOLVABLE,
               "the statuses must agree");

const char *femrun_version(void)
{
    return FEMRUN_VERSION;
}

void femrun_interrupt_on(const volatile int *flag)
{
    interruption_watch((Interruption){.flag = flag});
}

static bool enter(bool (*work)(void *data, Error *error), void *data, bool alone, femrun_error *error)
{
    HostVisit visit = host_begin_visit(alone);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), callers = uselocale(plain);
    Error failure;
    Inputs *outer = inputs_use(NULL);
    Interruption watched = interruption_watch((Interruption){interruption_flag(), omp_get_level()});
    bool done = threads_start(0, &failure) && guarded(work, data, &failure);
    interruption_watch(watched);
    inputs_use(outer);
    uselocale(callers);
    if (plain)
        freelocale(plain);
    host_end_visit(visit);
    if (!done && error) {
        error->status = (femrun_status)failure.status;
        error_text(&failure, error->message);
    }
    return done;
}

bool api_enter(bool (*work)(void *data, Error *error), void *data, femrun_error *error)
{
    return enter(work, data, false, error);
}

bool api_enter_alone(bool (*work)(void *data, Error *error), void *data, femrun_error *error)
{
    return enter(work, data, true, error);
}

bool api_refuse(femrun_error *error, const char *format, ...)
{
    if (!error)
        return false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = FEMRUN_BAD_INPUT;
    return false;
}

bool api_check_index(const char *noun, int index, int count, femrun_error *error)
{
    if (index >= 0 && index < count)
        return true;
    return api_refuse(error, "there is no %s %d: they are counted from 0, and there are %d", noun, index,
                      count);
}

int api_list(const int *source, int count, int *items, int capacity)
{
    for (int i = 0; i < count && i < capacity; i++)
        items[i] = source[i];
    return count;
}

Arena *own_arena_create(void)
{
    Arena first = {0};
    Arena *arena = NEW(&first, 1, Arena);
    *arena = first;
    return arena;
}

void own_arena_free(Arena *arena)
{
    Arena last = arena ? *arena : (Arena){0};
    arena_free(&last);
}
