/* Assertions and scratch files that all tests share. */
#ifndef TESTS_SUPPORT_CHECKS_H
#define TESTS_SUPPORT_CHECKS_H

#include "base/memory.h"
#include <criterion/criterion.h>
#include <math.h>

/* `call` must succeed; it names `&error` as its Error. */
#define ASSERT_OK(call)                                                                                      \
    do {                                                                                                     \
        Error error = {0};                                                                                   \
        assert_succeeded(call, &error, __FILE__, __LINE__);                                                  \
    } while (0)

/* `call` must fail with that status and a message that holds `words`. */
#define ASSERT_FAILS(call, status, words)                                                                    \
    do {                                                                                                     \
        Error error = {0};                                                                                   \
        assert_failed(call, &error, status, words, __FILE__, __LINE__);                                      \
    } while (0)

#define ASSERT_NEAR(value, wanted, tolerance)                                                                \
    assert_near(value, wanted, tolerance, #value, __FILE__, __LINE__)

void assert_succeeded(bool ok, const Error *error, const char *file, int line);
void assert_failed(bool ok, const Error *error, Status status, const char *words, const char *file, int line);
void assert_near(double value, double wanted, double tolerance, const char *what, const char *file, int line);

/* A new, empty folder that is removed with the arena. */
const char *scratch_folder(Arena *arena);
/* Writes `text` to a file in `folder`, and returns its path. */
const char *scratch_file(Arena *arena, const char *folder, const char *name, const char *text);

#endif
