/* The summary of a mesh, as text and as JSON. */
#ifndef CLI_MESH_FACTS_H
#define CLI_MESH_FACTS_H

#include "mesh/summary.h"
#include "output/json.h"

typedef struct {
    const Mesh *mesh;
    const uint8_t *orders; /* of each cell's element, or NULL */
    MeshSummary summary;
} MeshFacts;

void mesh_facts_print(const MeshFacts *facts);
cJSON *mesh_facts_json(Arena *arena, const MeshFacts *facts);

#endif
