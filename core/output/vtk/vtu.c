/* The XML format, with its arrays appended in raw binary; and its list of pieces. */
#include "output/format.h"
#include "output/vtk/grid.h"
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>

typedef struct {
    const char *name;
    size_t size;
} Type;

static const Type FLOAT64 = {"Float64", 8}, INT32 = {"Int32", 4}, UINT8 = {"UInt8", 1};

static const char END[] = "\n</AppendedData>\n</VTKFile>\n";

typedef struct {
    const void *bytes;
    uint64_t size, own_size; /* in the file, and of the bytes */
} Block;

/* Of an array's tuples. */
typedef struct {
    int in_file, own;
} Count;

typedef struct {
    Arena *arena;
    FILE *stream;
    const char *prefix; /* of the tags: "P" in a list of pieces, which has no values */
    uint64_t offset;
    int block_count;
    Block *blocks;
} Writer;

static void write_attribute(FILE *stream, const char *key, const char *text)
{
    SCRATCH(scratch);
    fprintf(stream, " %s=\"", key);
    for (text = format_line(scratch, text); *text; text++)
        if (strchr("<>&\"", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fputc(*text, stream);
    fputc('"', stream);
}

/* Writes an array's tag but for its end, and keeps the values for later. */
static void open_array(Writer *writer, const char *name, Type type, int width, Count count,
                       const void *values)
{
    fprintf(writer->stream, "<%sDataArray", writer->prefix);
    write_attribute(writer->stream, "Name", name);
    fprintf(writer->stream, " type=\"%s\" NumberOfComponents=\"%d\"", type.name, width);
    if (*writer->prefix)
        return;
    fprintf(writer->stream, " format=\"appended\" offset=\"%" PRIu64 "\"", writer->offset);
    Block block = {values, type.size * width * count.in_file, type.size * width * count.own};
    *PUSH(writer->arena, writer->blocks, writer->block_count) = block;
    writer->offset += sizeof block.size + block.size;
}

static void declare(Writer *writer, const char *name, Type type, int width, Count count, const void *values)
{
    open_array(writer, name, type, width, count, values);
    fputs("/>\n", writer->stream);
}

static void declare_point_data(Writer *writer, const Grid *grid)
{
    const Field *first = grid->data[0].field;
    fprintf(writer->stream, "<%sPointData", writer->prefix);
    if (first->is_vector || first->components == 1)
        write_attribute(writer->stream, first->is_vector ? "Vectors" : "Scalars", first->name);
    fputs(">\n", writer->stream);
    for (const PointData *data = grid->data; data < grid->data + grid->data_count; data++) {
        open_array(writer, data->field->name, FLOAT64, data->width,
                   (Count){grid->file.points, grid->point_count}, data->values);
        for (int k = 0; data->width > 1 && !data->field->is_vector && k < data->width; k++)
            fprintf(writer->stream, " ComponentName%d=\"%s\"", k, field_component_name(data->field, k).text);
        fputs("/>\n", writer->stream);
    }
    fprintf(writer->stream, "</%sPointData>\n", writer->prefix);
}

static void declare_twins(Writer *writer, const Grid *grid)
{
    fputs("<FieldData>\n", writer->stream);
    open_array(writer, TWINS_ARRAY, INT32, 2, (Count){grid->file.twins, grid->twin_count}, grid->twins);
    fprintf(writer->stream, " NumberOfTuples=\"%d\"/>\n</FieldData>\n", grid->file.twins);
}

static void declare_data(Writer *writer, const Grid *grid)
{
    const char *prefix = writer->prefix;
    Count cells = {grid->file.cells, grid->cell_count};
    declare_point_data(writer, grid);
    fprintf(writer->stream, "<%sCellData>\n", prefix);
    declare(writer, "region", INT32, 1, cells, grid->regions);
    declare(writer, "order", UINT8, 1, cells, grid->orders);
    fprintf(writer->stream, "</%sCellData>\n<%sPoints>\n", prefix, prefix);
    declare(writer, "Points", FLOAT64, 3, (Count){grid->file.points, grid->point_count}, grid->positions);
    fprintf(writer->stream, "</%sPoints>\n", prefix);
}

static void declare_piece(Writer *writer, const Grid *grid)
{
    FILE *stream = writer->stream;
    Count cells = {grid->file.cells, grid->cell_count};
    fprintf(stream, "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n", grid->file.points,
            grid->file.cells);
    declare_data(writer, grid);
    fputs("<Cells>\n", stream);
    declare(writer, "connectivity", INT32, 1, (Count){grid->file.links, grid_link_count(grid)},
            grid->connectivity);
    declare(writer, "offsets", INT32, 1, cells, grid->offsets + 1);
    declare(writer, "types", UINT8, 1, cells, grid->types);
    fputs("</Cells>\n</Piece>\n", stream);
}

static void open_file(const Writer *writer)
{
    fprintf(
        writer->stream,
        "<VTKFile type=\"%sUnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\">\n",
        writer->prefix, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
}

void grid_write_pvtu(FILE *stream, const Grid *grid, int count, const char *const *names)
{
    Writer writer = {.stream = stream, .prefix = "P"};
    fputs("<?xml version=\"1.0\"?>\n<!-- femrun " FEMRUN_VERSION " -->\n", stream);
    open_file(&writer);
    fputs("<PUnstructuredGrid GhostLevel=\"0\">\n", stream);
    declare_data(&writer, grid);
    for (int i = 0; i < count; i++) {
        fputs("<Piece", stream);
        write_attribute(stream, "Source", names[i]);
        fputs("/>\n", stream);
    }
    fputs("</PUnstructuredGrid>\n</VTKFile>\n", stream);
}

static void write_bytes(void *stream, const void *bytes, size_t size)
{
    fwrite(bytes, 1, size, stream);
}

bool grid_write_vtu(FILE *stream, const Grid *grid, Error *error)
{
    SCRATCH(scratch);
    Writer writer = {scratch, stream, .prefix = ""};
    fputs("<?xml version=\"1.0\"?>\n", stream);
    open_file(&writer);
    fputs("<UnstructuredGrid>\n", stream);
    if (grid->file.twins)
        declare_twins(&writer, grid);
    declare_piece(&writer, grid);
    fputs("</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", stream);
    /* Only a hint. Without it ext4 waits for the disk when the file replaces an earlier one. */
    fallocate(fileno(stream), FALLOC_FL_KEEP_SIZE, 0, ftello(stream) + (off_t)(writer.offset + sizeof END));
    for (const Block *block = writer.blocks; block < writer.blocks + writer.block_count; block++) {
        fwrite(&block->size, sizeof block->size, 1, stream);
        TRY(grid_pass_array(grid, block->own_size, block->bytes, write_bytes, stream, error));
    }
    fputs(END, stream);
    return true;
}
