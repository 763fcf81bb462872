#include "output/ownership.h"
#include "base/inputs.h"
#include "output/summary.h"
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SUMMARY_SIZE_LIMIT = 1 << 30, MESH_HEAD_SIZE = 16 << 20 };

/* Patterns for names and for first bytes. They must match what every release has written. */
typedef struct {
    const char *name, *head;
    bool common; /* other programs begin so too, so a summary must list the file as well */
} FileKind;

static const char VTK_HEAD[] = "# vtk DataFile Version ?.?\nfemrun [0-9]*";
static const char VTU_HEAD[] = "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" *"
                               "\"UInt64\">\n<UnstructuredGrid>\n<*format=\"appended\" offset=\"0\"*";
static const char LIST_HEAD[] = "<?xml version=\"1.0\"?>\n<!-- femrun [0-9]*";
static const char MSH_HEAD[] = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$[PE]*";

static const FileKind KINDS[] = {
    {"results.csv", .head = "label,element,order,lowest_order,level,cells,*"},
    {"history*.csv", .head = "time,probes.*"},
    {"history*.csv", .head = "time,\"probes.*"},
    {"history*.csv", .head = "time,integrals.*"},
    {"history*.csv", .head = "time,\"integrals.*"},
    {"history*.csv", .head = "time\n[-0-9]*"},
    {"solution*.pvd", .head = LIST_HEAD},
    {"solution*.pvtu", .head = LIST_HEAD},
    {"spurious*.pvtu", .head = LIST_HEAD},
    {"solution*.vtk.series", .head = "{\"file-series-version\": \"1.0\", \"femrun\": *"},
    {"samples*.csv", .head = "sample*,measure,*"},
    {"report.html", .head = "<!DOCTYPE html>\n*content=\"default-src 'none'; img-src data:; style-src *"},
    {"solution*.vtk", .head = VTK_HEAD},
    {"solution*.vtu", .head = VTU_HEAD},
    {"spurious*.vtk", .head = VTK_HEAD},
    {"spurious*.vtu", .head = VTU_HEAD},
    {"mesh*.msh", .head = MSH_HEAD, .common = true},
    {"*.mtx", .head = "%%MatrixMarket matrix * real *[lc]\n[0-9]*", .common = true},
};

static const cJSON *member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

/* NULL if the file is missing or not femrun's. */
static const cJSON *read_summary(Arena *arena, const char *path)
{
    Bytes text;
    if (!file_begins_as(path, "{*") || !file_peek(arena, path, SUMMARY_SIZE_LIMIT, &text))
        return NULL;
    cJSON *holder = json_create(arena), *summary = cJSON_ParseWithLength(text.data, text.size);
    cJSON_AddItemToObject(holder, "summary", summary);
    bool own = cJSON_IsNumber(member(summary, "format")) && cJSON_IsString(member(summary, "version")) &&
               cJSON_IsArray(member(summary, "warnings")) && cJSON_IsArray(member(summary, "failures")) &&
               member(cJSON_GetArrayItem(member(summary, "runs"), 0), "lowest_order");
    return own ? summary : NULL;
}

static int by_name(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* A run's files count where that run lists them. Of the study's own, only the report is ever left out, and
 * the series of a run that failed. */
static void add_listed(Arena *arena, const cJSON *owner, const char *pattern, EarlierFiles *earlier)
{
    const cJSON *list = member(owner, "files");
    for (const cJSON *name = list ? list->child : NULL; name; name = name->next)
        if (cJSON_IsString(name) && fnmatch(pattern, name->valuestring, FNM_PATHNAME | FNM_EXTMATCH) == 0)
            *PUSH(arena, earlier->names, earlier->count) = name->valuestring;
}

EarlierFiles earlier_files_find(Arena *arena, const char *folder)
{
    const cJSON *summary = read_summary(arena, arena_print(arena, "%s/" SUMMARY_FILE, folder));
    EarlierFiles earlier = {folder, .has_summary = summary != NULL};
    if (!summary)
        return earlier;
    add_listed(arena, summary,
               "@(report.html|history*.csv|solution*@(.pvd|.series|_+([0-9])@(.vt?|.pvtu|_rank*.vtu)))",
               &earlier);
    for (const cJSON *run = member(summary, "runs")->child; run; run = run->next)
        add_listed(arena, run, "*", &earlier);
    if (earlier.count)
        qsort(earlier.names, (size_t)earlier.count, sizeof *earlier.names, by_name);
    return earlier;
}

static bool is_listed(const EarlierFiles *earlier, const char *name)
{
    return earlier->count && bsearch(&name, earlier->names, (size_t)earlier->count, sizeof name, by_name);
}

static bool is_own(const EarlierFiles *earlier, const char *name, const char *path)
{
    if (strcmp(name, SUMMARY_FILE) == 0)
        return earlier->has_summary;
    SCRATCH(scratch);
    if (fnmatch("*.+([0-9-]).part", name, FNM_EXTMATCH) == 0) { /* a file that a kill kept from its name */
        char *stem = arena_print(scratch, "%.*s", (int)(strlen(name) - strlen(".part")), name);
        *strrchr(stem, '.') = '\0';
        name = stem;
    }
    for (const FileKind *kind = KINDS; kind < KINDS + COUNT_OF(KINDS); kind++)
        if (fnmatch(kind->name, name, 0) == 0 && (!kind->common || is_listed(earlier, name)) &&
            file_begins_as(path, kind->head))
            return true;
    return false;
}

bool earlier_files_check(const EarlierFiles *earlier, const char *name, Error *error)
{
    SCRATCH(scratch);
    const char *path = arena_print(scratch, "%s/%s", earlier->folder, name);
    return file_check_replaceable(path, is_own(earlier, name, path), error);
}

void earlier_files_remove(const EarlierFiles *earlier, const char *name)
{
    SCRATCH(scratch);
    const char *path = arena_print(scratch, "%s/%s", earlier->folder, name);
    if (is_own(earlier, name, path) && !inputs_include(path))
        unlink(path);
}

void earlier_files_clear(const EarlierFiles *earlier)
{
    if (!earlier->has_summary)
        return;
    for (int i = 0; i < earlier->count; i++)
        earlier_files_remove(earlier, earlier->names[i]);
    earlier_files_remove(earlier, "results.csv");
    earlier_files_remove(earlier, SUMMARY_FILE);
}

/* The format has no place for a signature that all its readers would pass over. But femrun alone lists
 * entities and yet puts all nodes in one block; and Gmsh ends an entity's line with a space. */
static bool is_own_mesh(const char *path)
{
    SCRATCH(scratch);
    Bytes head;
    TRY(file_begins_as(path, MSH_HEAD));
    TRY(file_peek(scratch, path, MESH_HEAD_SIZE, &head));
    const char *entities = strstr(head.data, "\n$Entities\n");
    const char *nodes = entities ? strstr(entities, " 0\n$EndEntities\n$Nodes\n1 ") : NULL;
    return nodes && !memmem(entities, (size_t)(nodes - entities), " \n", 2);
}

bool mesh_target_check(const char *path, Error *error)
{
    return file_check_replaceable(path, is_own_mesh(path), error);
}
