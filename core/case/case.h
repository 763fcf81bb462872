/* Reading a case: from YAML to a validated study. */
#ifndef CASE_CASE_H
#define CASE_CASE_H

#include "base/file.h"
#include "study/study.h"

/* Each setting is "key.path=value", and changes the case before it is checked. A path that a setting gives
 * is relative to the current folder. The study lives in the arena, and points into nothing else. */
bool case_read(Arena *arena, const char *path, const char *const *settings, int setting_count,
               const Observer *observer, Study *study, Error *error);

/* The same for a case in memory. `path` names it in messages, and its own paths are relative to that. */
bool case_parse(Arena *arena, const char *path, Bytes text, const char *const *settings, int setting_count,
                const Observer *observer, Study *study, Error *error);

#endif
