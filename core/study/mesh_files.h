/* The mesh files that several runs of a study start from, each read once. */
#ifndef STUDY_MESH_FILES_H
#define STUDY_MESH_FILES_H

#include "base/name_map.h"
#include "run/variant.h"

/* Only the two arenas need setting. */
typedef struct {
    Arena *arena;
    NameMap paths; /* with the size and order of a drawing's cells; into `meshes` */
    int count;
    Mesh **meshes;
} MeshFiles;

/* Gives a copy of the variant's source its contents, if it is a file that was or will be needed again. */
bool mesh_files_share(MeshFiles *files, const Study *study, const Variant *variant, const Observer *observer,
                      MeshSource *source, Error *error);

#endif
