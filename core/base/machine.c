#include "base/machine.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* Small needs are not worth the look. */
static const double NEGLIGIBLE_BYTES = 32e6;

/* The number after `key` at the start of a line, or `otherwise`. */
static double read_number(const char *path, const char *key, double otherwise)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return otherwise;
    char line[256], *end = NULL;
    double value = otherwise;
    while (!end && fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0) {
            double number = strtod(line + strlen(key), &end);
            value = end > line + strlen(key) ? number : otherwise;
        }
    fclose(file);
    return value;
}

static double left_by_limit(int resource, const char *usage_key)
{
    struct rlimit limit;
    if (getrlimit((__rlimit_resource_t)resource, &limit) || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur - 1024 * read_number("/proc/self/status", usage_key, 0);
}

static double available_bytes(void)
{
    double system = 1024 * (read_number("/proc/meminfo", "MemAvailable:", INFINITY) +
                            read_number("/proc/meminfo", "SwapFree:", 0));
    double group = fmin(read_number("/sys/fs/cgroup/memory.max", "", INFINITY) -
                            read_number("/sys/fs/cgroup/memory.stat", "anon ", 0),
                        read_number("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", INFINITY) -
                            read_number("/sys/fs/cgroup/memory/memory.stat", "total_rss ", 0));
    double limits = fmin(left_by_limit(RLIMIT_AS, "VmSize:"), left_by_limit(RLIMIT_DATA, "VmData:"));
    return fmin(system, fmin(group, limits));
}

bool memory_require(double bytes, const char *what, Error *error)
{
    double available = bytes < NEGLIGIBLE_BYTES ? INFINITY : available_bytes();
    if (bytes <= available)
        return true;
    return FAIL(error, STATUS_BAD_INPUT,
                "%s would need about %.3g GB of memory, above the limit of %.3g GB that is free here\n"
                "use a coarser mesh, fewer levels or a lower order",
                what, bytes / 1e9, available / 1e9);
}
