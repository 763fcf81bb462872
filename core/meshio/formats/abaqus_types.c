/* The name of an element type is that of its family, the number of its nodes, and letters for its
 * formulation, as in C3D20RH. Only the first two matter to a mesh. */
#include "meshio/formats/abaqus.h"
#include <stdlib.h>

typedef enum { SOLID, PLANE, SHELL, LINE, BEAM } Family;

static const char *const FAMILIES[] = {
    [SOLID] = " C3D DC3D DCC3D AC3D EC3D EMC3D Q3D QC3D F3D FC3D COH3D GK3D SC CSS ",
    [PLANE] = " CPS CPE CPEG CAX CGAX C2D DC2D DCAX DCC2D DCCAX AC2D ACAX EMC2D COH2D COHAX WARP2D ",
    [SHELL] = " S STRI DS M3D SFM3D R3D ",
    [LINE] = " T2D T3D DC1D DCC1D AC1D R2D RAX RB2D RB3D ",
    [BEAM] = " B2 B3 PIPE2 PIPE3 SAX DSAX MAX ", /* the digit after these is the degree */
};

static const char *const NO_CELLS[] = {"MASS",  "ROTARYI", "SPRING",  "DASHPOT", "CONN", "GAP",
                                       "DCOUP", "JOINT",   "HEATCAP", "DGAP",    "ITS"};

/* The nodes of all others are in VTK's order. */
static const int LINE_3[] = {0, 2, 1};
static const int HEX_27[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13,
                             14, 15, 16, 17, 18, 19, 26, 24, 23, 25, 21, 22, 20};

static bool find_kind(int dimension, ElementType *type)
{
    for (int i = 0; i < 3 * CELL_SHAPE_COUNT; i++) {
        type->kind = (CellKind){FEM_LINE << i / 3, i % 3 ? 2 : 1, i % 3 == 2, .order = NODES_OF_VTK};
        if (shape_of(type->kind.shape)->dimension == dimension &&
            cell_kind_node_count(type->kind) == type->node_count) {
            type->order = type->node_count == 27                    ? HEX_27
                          : dimension == 1 && type->node_count == 3 ? LINE_3
                                                                    : NULL;
            return true;
        }
    }
    return false;
}

static bool is_of_family(const char *name, int length, Family family)
{
    char word[16];
    return snprintf(word, sizeof word, " %.*s ", length, name) < (int)sizeof word &&
           strstr(FAMILIES[family], word);
}

bool abaqus_type_named(const char *name, ElementType *type)
{
    *type = (ElementType){.axisymmetric = strstr(name, "AX") != NULL};
    for (int length = (int)strlen(name); length > 0; length--)
        for (Family family = SOLID; family <= BEAM && is_digit(name[length]); family++) {
            if (!is_of_family(name, length, family))
                continue;
            int digit = name[length] - '0';
            type->shell = family == SHELL;
            type->node_count = family == BEAM    ? 2 + (digit == 2)
                               : family == SOLID ? (int)strtol(name + length, NULL, 10)
                                                 : digit;
            return find_kind(family == SOLID ? 3 : family <= SHELL ? 2 : 1, type);
        }
    for (int i = 0; i < COUNT_OF(NO_CELLS); i++)
        if (strncmp(name, NO_CELLS[i], strlen(NO_CELLS[i])) == 0)
            return true;
    return strcmp(name, "D") == 0; /* a pipe of a network in CalculiX */
}

/* CalculiX numbers the two sides of a shell 1 and 2, and its edges from 3. */
static int facet_index(const ElementType *type, char letter, int number)
{
    static const int HEX[] = {0, 5, 1, 2, 3, 4}, PRISM[] = {0, 4, 1, 2, 3};
    int index = number - (type->shell && letter == 'S' ? 3 : 1);
    if (index < 0 || index >= shape_of(type->kind.shape)->facet_count)
        return -1;
    return type->kind.shape == FEM_HEX ? HEX[index] : type->kind.shape == FEM_PRISM ? PRISM[index] : index;
}

const Entity *abaqus_face(const ElementType *type, const char *name)
{
    fem_shape shape = type->kind.shape;
    if (strcmp(name, "SPOS") == 0 || strcmp(name, "SNEG") == 0 ||
        (type->shell && (strcmp(name, "S1") == 0 || strcmp(name, "S2") == 0)))
        return &shape_of(shape)->whole;
    name += strncmp(name, "END", 3) == 0 ? 2 : 0;
    int index =
        (name[0] == 'S' || (name[0] == 'E' && type->shell) || (name[0] == 'D' && shape == FEM_LINE)) &&
                is_digit(name[1]) && !name[2]
            ? facet_index(type, name[0], name[1] - '0')
            : -1;
    return index < 0 ? NULL : shape_entity(shape, shape_facet(shape, index));
}
