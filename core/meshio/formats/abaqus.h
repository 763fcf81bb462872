/* Abaqus's input files, which CalculiX and many other programs write too. Keyword lines start with a star,
 * and are followed by lines of data. Only the keywords of the mesh are read. */
#ifndef MESHIO_FORMATS_ABAQUS_H
#define MESHIO_FORMATS_ABAQUS_H

#include "base/name_map.h"
#include "meshio/formats/collector.h"
#include "meshio/formats/scanner.h"

/* ---- Lines: abaqus_lines.c */

enum { MOST_NESTED_FILES = 16, MOST_PARAMETERS = 16, LONGEST_LABEL = 256, MOST_ELEMENT_NODES = 27 };

/* A place in the input. A copy of it can go back there. */
typedef struct {
    Scanner files[MOST_NESTED_FILES]; /* the input file, and those that are being included */
    int depth;
} DeckPlace;

typedef struct {
    Arena *arena;
    DeckPlace place;
    Scanner line; /* what is left of the current line */
    bool failed;
    size_t bytes_read; /* counted anew for each instance of a part */
    size_t bytes_loaded;
    NameMap paths; /* into `included` */
    Bytes *included;
    int included_count;
} Deck;

/* Without blanks around it, and without quotes. */
typedef struct {
    char text[LONGEST_LABEL];
} Field;

typedef struct {
    Field name; /* in capitals and without blanks, as are the keys */
    int count;
    Field keys[MOST_PARAMETERS], values[MOST_PARAMETERS];
    Scanner line;
    DeckPlace start; /* from which it would be read again */
} Keyword;

void deck_open(Deck *deck, Arena *arena, const Scanner *scanner);
/* Both pass over comments and follow *Include. They are false at the end, and after a fault, which sets
 * `failed`. The first passes over data too, and the second stops before a keyword. */
bool deck_next_keyword(Deck *deck, Keyword *keyword);
bool deck_next_data(Deck *deck);
/* Goes on in the file that the parameter INPUT names, if the keyword has it. */
bool deck_follow_input(Deck *deck, const Keyword *keyword);

/* The value of a parameter: "" if it has none, and NULL if it is not given. */
const char *keyword_value(const Keyword *keyword, const char *key);
/* In capitals, since Abaqus's names do not depend on case. */
Field field_folded(const char *text);

/* Whether the line has another field that is not empty. */
bool deck_has_field(Deck *deck);
Field deck_field(Deck *deck);
bool field_is_label(const char *text, int *label);
bool deck_label(Deck *deck, int *label);
/* Those that are left out are 0. */
bool deck_reals(Deck *deck, int count, double *values);

/* ---- Element types: abaqus_types.c */

typedef struct {
    CellKind kind;
    int node_count;   /* 0 for a type that is no cell, such as a spring */
    const int *order; /* the listed node for each of the kind's, or NULL */
    bool shell;       /* its faces are its two sides */
    bool axisymmetric;
} ElementType;

bool abaqus_type_named(const char *name, ElementType *type);
/* The part of an element that a name such as S3 stands for; NULL if it has none. */
const Entity *abaqus_face(const ElementType *type, const char *name);

/* ---- The model. Labels and names hold within a scope: 0 for the assembly, and one more for each instance.
 */

typedef struct {
    ElementType type;
    int scope;
    Scanner file;
} ElementBlock;

typedef struct {
    int block, label;
    size_t first_node;
    const char *at; /* in the block's file */
} Element;

/* A set may name labels that are defined later, or never. */
typedef struct {
    int scope, first, last, step;
    bool of_nodes;    /* else the labels are those of elements */
    const char *face; /* in a surface of elements; "" for all free faces */
} LabelRange;

typedef enum { SET_OF_NODES, SET_OF_ELEMENTS, SURFACE, MATERIAL, SET_KINDS } SetKind;

typedef struct {
    SetKind kind;
    int scope;
    const char *name;
    bool of_nodes;   /* it stands for nodes, even where it lists elements */
    bool internal;   /* Abaqus/CAE has made it for its own use */
    bool with_nodes; /* it was named on a *Node line */
    bool beside;     /* its elements lie beside a boundary of the same name */
    bool hidden;     /* it makes no group */
    size_t count;
    LabelRange *ranges;
} LabelSet;

typedef struct {
    Arena *arena;
    Collector *collector;
    Scanner *scanner;
    KeyMap nodes, elements; /* from a scope and a label to the index of a point, or of an element */
    int scope_count, block_count, element_count, set_count;
    const char **scope_names;
    ElementBlock *blocks;
    Element *items;
    int *node_labels; /* [point] */
    size_t node_count;
    int *element_nodes; /* labels, and at last points; each element's in the order of its kind */
    LabelSet *sets;
    int postponed_count;
    struct Postponed *postponed;
    NameMap set_indices, scope_indices;
    size_t range_count; /* of all sets */
} AbaqusModel;

/* ---- Sets: abaqus_sets.c */

/* The index of a set, or -1. */
int abaqus_find_set(const AbaqusModel *model, SetKind kind, int scope, const char *name);
/* The same, but a new set is made. */
int abaqus_set(AbaqusModel *model, SetKind kind, int scope, const char *name);
void abaqus_add_range(AbaqusModel *model, int set, LabelRange range);
/* Reads *Nset or *Elset. Surfaces and sections may name sets that come later, so they are postponed. Other
 * keywords are passed over. */
bool abaqus_read_set(AbaqusModel *model, Deck *deck, const Keyword *keyword, int scope);
bool abaqus_read_postponed(AbaqusModel *model, Deck *deck);

/* ---- Groups: abaqus_groups.c */

static inline const ElementType *abaqus_type_of(const AbaqusModel *model, int element)
{
    return &model->blocks[model->items[element].block].type;
}

/* Hands the elements to the collector, with the groups that the sets stand for. */
bool abaqus_finish(AbaqusModel *model);

#endif
