/* What every femrun plugin shares: the entry symbol, the ABI version and the cell shapes.
 *
 * A plugin is a shared object NAME.so, built with `cc -shared -fPIC`. It includes these headers alone and
 * links to nothing of femrun's. Its slots may be called from several threads at once unless they say
 * otherwise, and a pointer that a slot receives is valid only during that call.
 *
 * Within a major version, structs grow only at the end and enumerations only gain values. */
#ifndef FEMRUN_PLUGIN_H
#define FEMRUN_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>

#define FEM_ABI_MAJOR 1
#define FEM_ABI_MINOR 1

/* Shapes are bits, so that a plugin can list several. The reference cells are
 *   FEM_LINE     0, 1
 *   FEM_TRIA     (0,0), (1,0), (0,1)
 *   FEM_QUAD     (0,0), (1,0), (1,1), (0,1)
 *   FEM_TET      the triangle at z = 0, and (0,0,1)
 *   FEM_HEX      the quadrilateral at z = 0, and again at z = 1
 *   FEM_PRISM    the triangle at z = 0, and again at z = 1
 *   FEM_PYRAMID  the quadrilateral at z = 0, and (0,0,1)
 * Edge i of a polygon runs from vertex i to the next. A solid has first the edges of its base, then those of
 * its top, if it has one, and then those that run up from the base. Its faces are the base, the sides over
 * the edges of the base, and the top. A side starts with that edge; the base starts at vertex 0, and the top
 * above it. Seen from outside, faces are anticlockwise. Cells are never mirror images. */
typedef enum fem_shape {
    FEM_POINT = 1,
    FEM_LINE = 2,
    FEM_TRIA = 4,
    FEM_QUAD = 8,
    FEM_TET = 16,
    FEM_HEX = 32,
    FEM_PRISM = 64,
    FEM_PYRAMID = 128
} fem_shape;

/* What is known of a cell's geometry, as bits. */
typedef enum fem_trait {
    FEM_CURVED = 1, /* it has nodes beside its vertices */
    FEM_AFFINE = 2, /* it is an affine image of its reference cell, such as a parallelogram */
    FEM_BOX = 4     /* it is affine, and its edges follow the coordinate axes */
} fem_trait;

typedef enum fem_plugin_kind {
    FEM_KIND_ELEMENT = 1,
    FEM_KIND_CELL_MAP,
    FEM_KIND_DOMAIN_MAP,
    FEM_KIND_SOLVER,
    FEM_KIND_RANKS,
    FEM_KIND_PRECONDITIONER
} fem_plugin_kind;

/* The one exported symbol, `femrun_plugin`. Every vtable starts with a name and a one-line summary. */
typedef struct fem_plugin {
    int abi_major, abi_minor;
    size_t size; /* of this struct */
    fem_plugin_kind kind;
    size_t vtable_size; /* the host reads later slots as zero */
    const void *vtable;
} fem_plugin;

/* Behind FEM_ELEMENT and its siblings. */
#define FEM_PLUGIN(kind, type, ...)                                                                          \
    static const type fem_vtable = {__VA_ARGS__};                                                            \
    __attribute__((visibility("default"))) const fem_plugin femrun_plugin = {                                \
        FEM_ABI_MAJOR, FEM_ABI_MINOR, sizeof(fem_plugin), kind, sizeof(type), &fem_vtable};

#endif
