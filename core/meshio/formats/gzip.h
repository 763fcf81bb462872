/* Files that gzip has compressed, as Netgen saves its meshes by default. */
#ifndef MESHIO_FORMATS_GZIP_H
#define MESHIO_FORMATS_GZIP_H

#include "base/file.h"

bool is_gzip(Bytes bytes);
/* `name` is for messages. */
bool gzip_unpack(Arena *arena, const char *name, Bytes packed, size_t size_limit, Bytes *bytes, Error *error);

#endif
