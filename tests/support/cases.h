/* Running a case that a test gives as text. Its paths are relative to configs/. */
#ifndef TESTS_SUPPORT_CASES_H
#define TESTS_SUPPORT_CASES_H

#include "study/study.h"
#include "support/checks.h"

/* The case must be valid. */
const Study *parse_case(Arena *arena, const char *text);
/* The case must be valid, and all its variants must succeed. */
Results run_case(Arena *arena, const char *text);
/* For cases that should fail, as they are read or as they run. */
bool try_case(const char *text, Error *error);

bool has_warning(const Results *results, const char *words);

#endif
