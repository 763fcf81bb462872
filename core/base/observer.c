#include "base/observer.h"
#include "base/interruption.h"
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

void observer_warn(const Observer *observer, Place place, const char *format, ...)
{
    if (!observer || !observer->warning)
        return;
    char text[ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    Error warning;
    place.source = NULL;
    error_set(&warning, STATUS_OK, place, "%s", text);
    observer->warning(observer->data, error_text(&warning, text));
}

void observer_progress(const Observer *observer, const char *task, double fraction)
{
    if (observer && observer->progress)
        observer->progress(observer->data, task, fraction);
    interruption_point();
}

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
