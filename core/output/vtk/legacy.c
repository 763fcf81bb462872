/* The legacy format in binary, as version 4.2, which old and new programs read. It is big-endian. */
#include "output/vtk/grid.h"
#include <endian.h>
#include <string.h>
#include <strings.h>

enum { BUFFER_WORDS = 1 << 16, NAME_SIZE = 256 /* of the buffer that VTK reads a name into */ };

typedef struct {
    FILE *stream;
    const Grid *grid;
    size_t count;
    uint32_t words[BUFFER_WORDS];
} Writer;

static void flush(Writer *writer)
{
    fwrite(writer->words, sizeof *writer->words, writer->count, writer->stream);
    writer->count = 0;
}

static inline void put(Writer *writer, uint32_t word)
{
    writer->words[writer->count++] = htobe32(word);
    if (writer->count == BUFFER_WORDS)
        flush(writer);
}

static void put_doubles(void *writer, const void *values, size_t size)
{
    for (size_t at = 0; at < size; at += sizeof(double)) {
        uint64_t bits = 0;
        memcpy(&bits, (const char *)values + at, sizeof bits);
        put(writer, (uint32_t)(bits >> 32));
        put(writer, (uint32_t)bits);
    }
}

static void put_ints(void *writer, const void *values, size_t size)
{
    for (size_t i = 0; i < size / sizeof(int); i++)
        put(writer, ((const int *)values)[i]);
}

static void put_bytes(void *writer, const void *values, size_t size)
{
    for (size_t i = 0; i < size; i++)
        put(writer, ((const uint8_t *)values)[i]);
}

static bool write_array(Writer *writer, Take *put_values, size_t size, const void *values, Error *error)
{
    TRY(grid_pass_array(writer->grid, size, values, put_values, writer, error));
    flush(writer);
    fputc('\n', writer->stream);
    return true;
}

static bool write_at_points(Writer *writer, int width, const double *values, Error *error)
{
    return write_array(writer, put_doubles, sizeof *values * width * writer->grid->point_count, values,
                       error);
}

static bool write_twins(Writer *writer, const Grid *grid, Error *error)
{
    fprintf(writer->stream, "FIELD mesh 1\n" TWINS_ARRAY " 2 %d int\n", grid->file.twins);
    return write_array(writer, put_ints, grid->twin_count * sizeof(Twin), grid->twins, error);
}

static bool write_cells(Writer *writer, const Grid *grid, Error *error)
{
    SCRATCH(scratch);
    int *lists = NEW(scratch, grid->cell_count + grid_link_count(grid), int), *end = lists;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        int count = *end++ = grid->offsets[cell + 1] - grid->offsets[cell];
        end =
            mempcpy(end, grid->connectivity + (grid->offsets[cell] - grid->offsets[0]), count * sizeof *end);
    }
    fprintf(writer->stream, "CELLS %d %d\n", grid->file.cells, grid->file.cells + grid->file.links);
    TRY(write_array(writer, put_ints, (size_t)(end - lists) * sizeof *lists, lists, error));
    fprintf(writer->stream, "CELL_TYPES %d\n", grid->file.cells);
    return write_array(writer, put_bytes, (size_t)grid->cell_count, grid->types, error);
}

static bool write_cell_data(Writer *writer, const Grid *grid, Error *error)
{
    int count = grid->file.cells;
    fprintf(writer->stream, "CELL_DATA %d\nFIELD cells 2\nregion 1 %d int\n", count, count);
    TRY(write_array(writer, put_ints, grid->cell_count * sizeof(int), grid->regions, error));
    fprintf(writer->stream, "order 1 %d int\n", count);
    return write_array(writer, put_bytes, (size_t)grid->cell_count, grid->orders, error);
}

/* A name is one word, with %20 for a blank and so on. It must not look like a keyword. */
static const char *encode_name(Arena *arena, const char *name)
{
    char *word = NEW(arena, NAME_SIZE, char);
    bool is_keyword =
        strncasecmp(name, "metadata", strlen("metadata")) == 0 || strcmp(name, "NULL_ARRAY") == 0;
    for (int length = 0; *name && length + sizeof "%20" < NAME_SIZE; name++) {
        int byte = (unsigned char)*name;
        bool plain = byte > ' ' && byte <= '~' && !strchr("%\"", byte) && !(is_keyword && length == 0);
        length += snprintf(word + length, NAME_SIZE - length, plain ? "%c" : "%%%02X", byte);
    }
    return word;
}

/* Readers take only the first SCALARS and VECTORS unless told otherwise, but every array of a FIELD. */
static bool write_point_data(Writer *writer, const Grid *grid, Error *error)
{
    SCRATCH(scratch);
    fprintf(writer->stream, "POINT_DATA %d\n", grid->file.points);
    int first_in_field = grid->data->field->is_vector || grid->data->width == 1;
    for (int i = 0; i < grid->data_count; i++) {
        const PointData *data = &grid->data[i];
        const char *name = encode_name(scratch, data->field->name);
        if (i == first_in_field)
            fprintf(writer->stream, "FIELD points %d\n", grid->data_count - i);
        if (i >= first_in_field)
            fprintf(writer->stream, "%s %d %d double\n", name, data->width, grid->file.points);
        else if (data->field->is_vector)
            fprintf(writer->stream, "VECTORS %s double\n", name);
        else
            fprintf(writer->stream, "SCALARS %s double 1\nLOOKUP_TABLE default\n", name);
        TRY(write_at_points(writer, data->width, data->values, error));
    }
    return true;
}

bool grid_write_legacy(FILE *stream, const Grid *grid, Error *error)
{
    SCRATCH(scratch);
    Writer *writer = NEW(scratch, 1, Writer);
    writer->stream = stream, writer->grid = grid;
    fprintf(stream,
            "# vtk DataFile Version 4.2\nfemrun " FEMRUN_VERSION "\nBINARY\nDATASET UNSTRUCTURED_GRID\n");
    TRY(!grid->file.twins || write_twins(writer, grid, error));
    fprintf(stream, "POINTS %d double\n", grid->file.points);
    return write_at_points(writer, 3, grid->positions, error) && write_cells(writer, grid, error) &&
           write_cell_data(writer, grid, error) && write_point_data(writer, grid, error);
}
