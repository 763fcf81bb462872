/* femrun new: writes a working element or equation, with a case, from the templates in new/. */
#include "assets.h"
#include "base/file.h"
#include "case/defaults.h"
#include "cli/command.h"
#include "cli/shipped_source.h"
#include "cli/signals.h"
#include "output/format.h"
#include "reference/shape.h"
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define ALPHANUMERIC "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

enum { LONGEST_NAME = 100, MOST_FILES = 3 };

/* The files of a new folder, and what to do next. */
typedef struct {
    int count;
    const char *names[MOST_FILES], *templates[MOST_FILES];
    const char *steps;
} Project;

typedef struct {
    const char *mark, *text;
} Blank;

/* An element to start from, on a shape that a generator has. */
typedef struct {
    fem_shape shape;
    const char *constant, *source;
} Start;

static const Start STARTS[] = {{FEM_TRIA, "FEM_TRIA", ASSET_TRIA_C_IN},
                               {FEM_QUAD, "FEM_QUAD", ASSET_PRODUCT_C_IN},
                               {FEM_TET, "FEM_TET", ASSET_TET_C_IN},
                               {FEM_HEX, "FEM_HEX", ASSET_PRODUCT_C_IN},
                               {FEM_PRISM, "FEM_PRISM", ASSET_PRODUCT_C_IN}};

/* Without a name, the first. */
static bool find_start(const char *name, const Start **start, Error *error)
{
    const char *names[COUNT_OF(STARTS)];
    for (int i = 0; i < COUNT_OF(STARTS); i++) {
        *start = &STARTS[i];
        names[i] = shape_of(STARTS[i].shape)->name;
        if (!name || strcmp(name, names[i]) == 0)
            return true;
    }
    error_set(error, STATUS_BAD_INPUT, (Place){0}, "--shape has no element to start from for '%.200s'", name);
    error_suggest(error, name, names, COUNT_OF(names), "the shapes are");
    return false;
}

/* The name goes into a C string, a Makefile, YAML and file names, and must need quoting in none. */
static bool check_name(const char *name, bool is_equation, Error *error)
{
    if (is_equation && strcasecmp(name, "case") == 0)
        return FAIL(error, STATUS_BAD_INPUT,
                    "the equation's file would have the name of its case, case.yaml\nchoose another name");
    size_t length = strspn(name, ALPHANUMERIC "-_");
    if (length > 0 && length <= LONGEST_NAME && !name[length] && name[0] != '-')
        return true;
    return FAIL(error, STATUS_BAD_INPUT,
                "'%.200s' cannot be the name of an %s\n"
                "use up to %d letters from a to z, digits, '_' and inner '-', as in: femrun new %s",
                name, is_equation ? "equation" : "element", LONGEST_NAME,
                is_equation ? "--equation my-equation" : "my-element");
}

static const char *shell_word(Arena *arena, const char *text)
{
    if (!text[strspn(text, ALPHANUMERIC "-_./+")])
        return text;
    const char *word = "'";
    for (; *text; text++)
        word = *text == '\'' ? arena_print(arena, "%s'\\''", word) : arena_print(arena, "%s%c", word, *text);
    return arena_print(arena, "%s'", word);
}

/* For the value of a variable that a recipe uses. */
static const char *make_word(Arena *arena, const char *text)
{
    const char *word = "";
    for (const char *next = shell_word(arena, text); *next; next++)
        word = arena_print(arena, "%s%s%c", word, *next == '$' ? "$" : *next == '#' ? "\\" : "", *next);
    return word;
}

/* Like the plugins, they are found from the program: where they are installed, or linked in a build tree. */
static bool find_headers(Arena *arena, char program[PATH_MAX], char headers[PATH_MAX], Error *error)
{
    static const char *const FOLDERS[] = {"headers", HEADERS_FROM_PROGRAM};
    if (!realpath("/proc/self/exe", program))
        return FAIL(error, STATUS_FAILED, "cannot tell where femrun is installed: %s", strerror(errno));
    for (int i = 0; i < COUNT_OF(FOLDERS); i++)
        if (realpath(path_beside(arena, program, FOLDERS[i]), headers) &&
            access(arena_print(arena, "%s/femrun/element.h", headers), R_OK) == 0)
            return true;
    return FAIL(error, STATUS_FAILED, "there is no femrun/element.h in %s\ninstall femrun with its headers",
                path_beside(arena, program, HEADERS_FROM_PROGRAM));
}

static bool create_folder(Arena *arena, const char *folder, Error *error)
{
    for (const char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/'))
        mkdir(arena_print(arena, "%.*s", (int)(slash - folder), folder), 0777);
    if (mkdir(folder, 0777) == 0)
        return true;
    if (errno == EEXIST)
        return FAIL(error, STATUS_BAD_INPUT, "%s exists already\nchoose another name, or move it away",
                    folder);
    return FAIL(error, STATUS_BAD_INPUT, "cannot create the folder %s: %s", folder, strerror(errno));
}

static void fill_in(FILE *stream, const char *text, const Blank *blanks)
{
    while (*text) {
        const Blank *blank = blanks;
        while (blank->mark && strncmp(text, blank->mark, strlen(blank->mark)) != 0)
            blank++;
        if (blank->mark)
            fputs(blank->text, stream);
        else
            fputc(*text, stream);
        text += blank->mark ? strlen(blank->mark) : 1;
    }
}

static bool write_files(const char *folder, const Project *project, const Blank *blanks, Error *error)
{
    SCRATCH(scratch);
    PendingFile *files[MOST_FILES];
    for (int i = 0; i < project->count; i++) {
        TRY(file_begin(scratch, arena_print(scratch, "%s/%s", folder, project->names[i]), &files[i], error));
        fill_in(file_stream(files[i]), project->templates[i], blanks);
    }
    return files_commit(files, project->count, error);
}

/* The element that the new one is compared with. */
static const char *rival_of(const ShippedSource *like)
{
    return like->name ? like->name : DEFAULT_ELEMENT;
}

/* `word` is the folder, as a shell takes it. */
static Project element_project(Arena *arena, const char *word, const char *name, const Start *start,
                               const ShippedSource *like)
{
    return (Project){3,
                     {arena_print(arena, "%s.c", name), "Makefile", "case.yaml"},
                     {like->name ? like->source : start->source, ASSET_ELEMENT_MK_IN,
                      like->name ? ASSET_LIKE_YAML_IN : ASSET_ELEMENT_YAML_IN},
                     arena_print(arena,
                                 "Wrote %s/%s.c, with a Makefile and case.yaml. Next:\n"
                                 "  make -C %s         builds %s.so\n"
                                 "  make -C %s check   verifies it, with femrun check\n"
                                 "  make -C %s run     compares it with %s\n",
                                 word, name, word, name, word, word, rival_of(like))};
}

static Project equation_project(Arena *arena, const char *word, const char *name)
{
    return (Project){2,
                     {arena_print(arena, "%s.yaml", name), "case.yaml"},
                     {ASSET_EQUATION_YAML_IN, ASSET_EQUATION_CASE_YAML_IN},
                     arena_print(arena,
                                 "Wrote %s/%s.yaml, with case.yaml. Next:\n"
                                 "  femrun %s/case.yaml   shows how it converges to a known solution\n",
                                 word, name, word)};
}

/* No generator makes pyramids, and refining one adds tetrahedra. */
static const char *mesh_of(Arena *arena, fem_shape shape)
{
    if (shape == FEM_LINE)
        return "interval: {cells: 4}";
    if (shape == FEM_PYRAMID)
        return "inline: {vertices: [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1]], cells: [[0, 1, "
               "2, 3, 4]]}";
    return arena_print(arena, "%s, shape: %s}",
                       shape & SOLID_SHAPES ? "box: {cells: 2" : "rectangle: {cells: 4",
                       shape_of(shape)->name);
}

static const char *function_of(const char *kind)
{
    return strcmp(kind, "scalar") == 0   ? "exp(x)*cos(2*y + z)"
           : strcmp(kind, "vector") == 0 ? "x*grad(exp(x)*cos(2*y + z))"
                                         : "x*hess(exp(x)*cos(2*y + z))";
}

static bool write_project(const Invocation *invocation, Error *error)
{
    Arena *arena = invocation->arena;
    char *folder = arena_print(arena, "%s", invocation->arguments->operand), program[PATH_MAX] = "",
         headers[PATH_MAX] = "";
    for (size_t length = strlen(folder); length > 1 && folder[length - 1] == '/'; length--)
        folder[length - 1] = '\0';
    const char *slash = strrchr(folder, '/'), *name = slash ? slash + 1 : folder;
    const char *shape = argument(invocation->arguments, "--shape"),
               *model = argument(invocation->arguments, "--like");
    bool is_equation = argument(invocation->arguments, "--equation");
    if (model && is_equation)
        return FAIL(error, STATUS_BAD_INPUT,
                    "--like starts an element, and --equation an equation\ngive only one");
    const Start *start = NULL;
    ShippedSource like = {0};
    TRY(find_start(shape, &start, error) && check_name(name, is_equation, error) &&
        (is_equation || find_headers(arena, program, headers, error)));
    TRY(!model || shipped_source_find(arena, program, model, shape ? start->shape : 0, &like, error));
    const char *word = format_line(arena, shell_word(arena, folder));
    Project project =
        is_equation ? equation_project(arena, word, name) : element_project(arena, word, name, start, &like);
    fem_shape cells = model ? like.shape : start->shape;
    bool solid = cells & SOLID_SHAPES;
    const Blank blanks[] = {{"@NAME@", name},
                            {"@PROGRAM@", make_word(arena, program)},
                            {"@HEADERS@", make_word(arena, headers)},
                            {"@SHAPE@", start->constant},
                            {"@MESH@", mesh_of(arena, cells)},
                            {"@EXACT@", solid ? "sin(pi*x)*sin(pi*y)*sin(pi*z)" : "sin(pi*x)*sin(pi*y)"},
                            {"@LEVELS@", cells == FEM_PYRAMID ? "1"
                                         : solid              ? "3"
                                                              : "4"},
                            {"@RIVAL@", rival_of(&like)},
                            {"@ORDER@", arena_print(arena, "%d", like.order)},
                            {"@KIND@", like.kind},
                            {"@FORM@", like.on_facets ? "weak: 0\n  cell_boundaries" : "weak"},
                            {"@FUNCTION@", model ? function_of(like.kind) : ""},
                            {0}};
    signals_hold();
    bool created = create_folder(arena, folder, error),
         written = created && write_files(folder, &project, blanks, error);
    if (created && !written)
        rmdir(folder);
    signals_release();
    if (written)
        fputs(project.steps, stdout);
    return written;
}

static const Option OPTIONS[] = {
    {"--equation", NULL, NULL, "start an equation, not an element"},
    {"--like", NULL, "ELEMENT", "start from the source of this element"},
    {"--shape", NULL, "SHAPE", "tria (the default), quad, tet, hex or prism"},
    {0},
};

const Command NEW_COMMAND = {
    .name = "new",
    .summary = "start an element or an equation of your own",
    .description =
        "Writes the folder NAME, which may be a path: a working element NAME.c, a Makefile, and a case\n"
        "that compares it with the default element. With --like it is a copy of a shipped element.\n"
        "With --equation it holds an equation file NAME.yaml, and a case that shows its convergence.\n"
        "It never overwrites anything.",
    .syntax = {"NAME", OPTIONS},
    .run = write_project,
};
