/* A rank's part of a mesh straight from its draft, so that no rank builds the whole. */
#ifndef MESH_DRAFT_PART_H
#define MESH_DRAFT_PART_H

#include "mesh/draft.h"
#include "mesh/sharing.h"

/* For a trusted draft of many straight cells, in as many dimensions as they have, whose groups have names.
 * Its cells are released from `drawn` on the way. All ranks call it together. */
bool draft_share_out(Arena *arena, Arena *drawn, const MeshDraft *draft, const Sharing *sharing, Mesh **part,
                     Error *error);

#endif
