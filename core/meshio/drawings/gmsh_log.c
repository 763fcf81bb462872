#include "meshio/drawings/gmsh_log.h"
#include "base/inputs.h"
#include "base/text.h"
#include "meshio/formats/scanner.h"
#include <stdlib.h>

static const char LINE_MARK[] = "', line ";
static const size_t LARGEST_SCRIPT_SHOWN = 16 << 20;

/* What follows the label in a line such as "Error   : ...", or NULL. */
static const char *text_after(const char *line, const char *label)
{
    const char *colon = strncmp(line, label, strlen(label)) == 0 ? strchr(line, ':') : NULL;
    return colon ? colon + 1 + strspn(colon + 1, " ") : NULL;
}

static const char *as_text(Arena *arena, const char *text)
{
    return decode_name(arena, (Bytes){text, strlen(text)});
}

static void add_input(const char *text)
{
    SCRATCH(scratch);
    static const char READING[] = "Reading '";
    const char *end = strrchr(text, '\''), *name = text + strlen(READING);
    if (strncmp(text, READING, strlen(READING)) == 0 && end > name)
        inputs_add(arena_print(scratch, "%.*s", (int)(end - name), name));
}

/* Leaves out the summary with which Gmsh ends. */
static void add_warning(GmshLog *log, const char *text)
{
    bool folded = strstr(text, "jac. < 0") != NULL;
    log->folded |= folded;
    if (folded || text[0] == '-' || log->warning_count == MOST_GMSH_WARNINGS ||
        strstr(text, "error summary") || strstr(text, "full log") || strstr(text, " warning") ||
        strstr(text, " errors"))
        return;
    text = as_text(log->arena, text);
    for (int i = 0; i < log->warning_count; i++)
        if (strcmp(log->warnings[i], text) == 0)
            return;
    log->warnings[log->warning_count++] = text;
}

/* OpenCASCADE prints its own errors, between stars and in colour. */
static void add_aside(GmshLog *log, const char *line)
{
    const char *start = strstr(line, "ERR ");
    start = start ? start + strlen("ERR ") : line;
    size_t size = strcspn(start, "*\033");
    if (size > 0)
        log->aside = decode_name(log->arena, (Bytes){start, size});
}

/* An error of the geometry is followed by one of the parser, which knows the line. */
void gmsh_log_add(GmshLog *log, const char *line)
{
    const char *error = text_after(line, "Error"), *warning = text_after(line, "Warning");
    const char *info = text_after(line, "Info");
    if (error && error[0] == '\'' && strstr(error, LINE_MARK))
        log->located = arena_print(log->arena, "%s", error);
    log->empty |= info && strcmp(info, "0 nodes 0 elements") == 0;
    log->meshing |= info && !log->cause && strcmp(info, "Meshing 2D...") == 0;
    log->failed = log->located || (log->cause && info);
    if (error && !log->cause)
        log->cause = log->located ? log->located : as_text(log->arena, error);
    else if (warning)
        add_warning(log, warning);
    else if (info)
        add_input(info);
    else if (!error && !log->cause)
        add_aside(log, line);
}

static const char *line_of_file(Arena *arena, const char *path, int line)
{
    Bytes text = {0};
    if (!text_read(arena, path, LARGEST_SCRIPT_SHOWN, TEXT_OR_LEGACY, &text, &(Error){0}))
        return NULL;
    const char *at = text.data;
    for (; at && line > 1; line--)
        at = strchr(at, '\n') ? strchr(at, '\n') + 1 : NULL;
    return at;
}

void gmsh_log_report(const GmshLog *log, Error *error)
{
    const char *mark = log->located ? strstr(log->located, LINE_MARK) : NULL;
    if (!mark) {
        error_set(error, STATUS_BAD_INPUT, (Place){.file = log->drawing}, "gmsh cannot mesh this: %s",
                  log->cause);
        if (log->aside)
            error_hint(error, "%s", log->aside);
        if (log->meshing)
            error_hint(error, "the cells may be too large for a thin part: try a smaller `size`");
        return;
    }
    char *text = NULL;
    const char *file = arena_print(log->arena, "%.*s", (int)(mark - log->located - 1), log->located + 1);
    Place place = {file, .line = (int)strtol(mark + strlen(LINE_MARK), &text, 10)};
    place.source = line_of_file(log->arena, file, place.line);
    error_set(error, STATUS_BAD_INPUT, place, "gmsh: %s", as_text(log->arena, text + strspn(text, ": ")));
    if (log->cause != log->located)
        error_hint(error, "%s", log->cause);
}
