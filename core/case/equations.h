/* Equation files, which are found where plugins are. */
#ifndef CASE_EQUATIONS_H
#define CASE_EQUATIONS_H

#include "base/observer.h"
#include "case/yaml/node.h"
#include "form/equation.h"
#include "registry/folders.h"

/* The file that a name stands for: itself, if it has a slash or ends in ".yaml", and else the first NAME.yaml
 * in the folders that is an equation. */
bool equation_locate(Arena *arena, Strings folders, Name name, const char **path, Error *error);
/* Whether it has a key that every case has, and no equation file. */
bool is_case_document(const Node *root);
bool equation_read(Arena *arena, const char *path, const Equation **equation, Error *error);
/* The default first, and then by name. Files that do not load are left out, with a warning. */
Equations equations_all(Arena *arena, Strings folders, const Observer *observer);

/* The `fields` of a case or of a file. Only a file's have `needs`, `order` and the like. */
bool read_unknowns(Arena *arena, const Node *map, Equation *equation, Error *error);

#endif
