#include "meshio/formats/gzip.h"
#include "base/machine.h"
#include <string.h>
#include <zlib.h>

enum { GZIP_WINDOW = MAX_WBITS + 16, FIRST_ROOM = 1 << 16, LARGE = 1 << 26, LONGEST_STEP = 1 << 30 };

bool is_gzip(Bytes bytes)
{
    return strncmp(bytes.data, "\x1f\x8b", 2) == 0;
}

static void end_stream(void *stream)
{
    inflateEnd(stream);
}

static uInt step(size_t size)
{
    return (uInt)(size < LONGEST_STEP ? size : LONGEST_STEP);
}

bool gzip_unpack(Arena *arena, const char *name, Bytes packed, size_t size_limit, Bytes *bytes, Error *error)
{
    SCRATCH(scratch);
    z_stream *stream = NEW(scratch, 1, z_stream);
    int status = inflateInit2(stream, GZIP_WINDOW);
    arena_defer(scratch, end_stream, stream);
    char *data = NULL;
    for (size_t room = 0; status == Z_OK; status = inflate(stream, Z_NO_FLUSH)) {
        if (stream->total_out == room) {
            room = room ? 2 * room : FIRST_ROOM;
            if (room > size_limit)
                return FAIL(error, STATUS_BAD_INPUT, "%s unpacks to more than the limit of %zu GB", name,
                            size_limit >> 30);
            TRY(room < LARGE || memory_require(2.0 * (double)room, "unpacking the mesh file", error));
            data = arena_resize(arena, data, room + 1, 1);
        }
        stream->next_in = (Bytef *)packed.data + stream->total_in;
        stream->avail_in = step(packed.size - stream->total_in);
        stream->next_out = (Bytef *)data + stream->total_out;
        stream->avail_out = step(room - stream->total_out);
    }
    *bytes = (Bytes){data, stream->total_out};
    if (status != Z_STREAM_END || stream->total_in < packed.size)
        return FAIL_AT(
            error, STATUS_BAD_INPUT, (Place){.file = name},
            "this gzip file is truncated or corrupt, or has several parts\nunpack it first: gunzip FILE");
    return true;
}
