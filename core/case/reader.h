/* Reading the values of one variant, whose keys and types already conform to the grammar. */
#ifndef CASE_READER_H
#define CASE_READER_H

#include "case/yaml/node.h"
#include "formula/parse.h"
#include "study/study.h"

typedef struct {
    Arena *arena;
    const char *path; /* of the case */
    Scope *scope;     /* its tables, shape parameters and definitions */
    int parameter_count;
} Reader;

/* What a formula may depend on, as bits. */
typedef enum {
    USES_NOTHING = 0,
    USES_POSITION = 1,
    USES_NORMAL = 2,
    USES_PARAMETERS = 4,
    USES_S = 8, /* this and the next two become VARIABLE_ARGUMENT */
    USES_J = 16,
    USES_PHI = 32,
} Uses;

/* formulas.c */

/* Makes the reader's scope, in an algebra of its own. */
bool read_scope(Reader *reader, const Node *variant, Error *error);
bool read_formula(const Reader *reader, const Node *node, unsigned uses, Formula *formula, Error *error);

/* values.c: each leaves the result as it is where the node is NULL, so that it can hold the default. */

bool read_number(const Reader *reader, const Node *node, double *value, Error *error);
/* A list, or one number in its stead. */
bool read_numbers(const Reader *reader, const Node *node, double *values, Error *error);
/* `what` names the value in messages. */
bool read_whole(const Reader *reader, const Node *node, const char *what, double least, double most,
                double *value, Error *error);
/* The same for the value of `key` in a map. */
bool read_count(const Reader *reader, const Node *map, const char *key, int least, int most, int *value,
                Error *error);
bool read_int(const Reader *reader, const Node *node, const char *what, int least, int most, int *value,
              Error *error);
bool read_flag(const Node *node, bool otherwise);
Name read_name(const Node *node);
/* The path as it is valid from the current folder. */
const char *read_path(const Reader *reader, const Node *node);
/* A plugin's name, or its path. */
Name read_plugin(const Reader *reader, const Node *node);

/* Fails if the map gives both keys. */
bool refuse_both(const Node *map, const char *first, const char *second, Error *error);

/* The sections, one file each. `variant` is the map of top-level keys. */

bool read_mesh(const Reader *reader, const Node *variant, MeshSource *mesh, Error *error);
bool read_problem(const Reader *reader, const Node *variant, Problem *problem, Error *error);
bool read_deformation(const Reader *reader, const Node *variant, Deformation *deformation, Error *error);
/* All but the label and `order_is_shared`. */
bool read_variant(const Reader *reader, const Node *node, Variant *variant, Error *error);

#endif
