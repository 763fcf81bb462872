/* The library never prints: warnings and progress go to an observer. */
#ifndef BASE_OBSERVER_H
#define BASE_OBSERVER_H

#include "base/error.h"

/* The observer, or either callback, may be NULL. Calls come from the thread that entered the library. */
typedef struct {
    void (*warning)(void *data, const char *text);
    /* `fraction` is in [0, 1], or negative where the length of the task is unknown. */
    void (*progress)(void *data, const char *task, double fraction);
    void *data;
} Observer;

void observer_warn(const Observer *observer, Place place, const char *format, ...) PRINTF_LIKE(3, 4);
void observer_progress(const Observer *observer, const char *task, double fraction);

/* Seconds on a monotonic clock. */
double clock_seconds(void);

#endif
