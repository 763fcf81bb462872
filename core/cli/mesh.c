/* femrun mesh FILE: what a mesh file, or the mesh of a case, holds. */
#include "base/inputs.h"
#include "cli/command.h"
#include "cli/mesh_facts.h"
#include "meshio/formats/formats.h"
#include "output/ownership.h"
#include <string.h>
#include <sys/stat.h>

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

/* Every case has the key `mesh`, and no mesh format starts a line with that. A pipe cannot be read twice. */
static bool has_mesh_key(const char *path)
{
    struct stat status;
    FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!stream)
        return false;
    char start[1 << 14] = "\n";
    size_t size = 1 + fread(start + 1, 1, sizeof start - 2, stream);
    fclose(stream);
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) /* leaves out what UTF-16 and byte-order marks add */
        if (start[i] != '\0' && (unsigned char)start[i] < 0x80)
            start[kept++] = start[i];
    start[kept] = '\0';
    return strstr(start, "\nmesh:") || strstr(start, "\ncompare:") || strstr(start, "\"mesh\":");
}

static bool is_case(const char *path)
{
    return has_extension(path, ".yaml") || has_extension(path, ".yml") || has_mesh_key(path);
}

static bool choose_variant(Arena *arena, const Study *study, const char *label, const Variant **variant,
                           Error *error)
{
    const char **labels = NEW(arena, study_entry_count(study), const char *);
    for (int i = 0; i < study_entry_count(study); i++) {
        *variant = study_entry(study, i);
        labels[i] = (*variant)->label;
        if (!label || strcmp(label, labels[i]) == 0)
            return true;
    }
    error_set(error, STATUS_BAD_INPUT, (Place){.file = study->path}, "no variant is labelled '%s'", label);
    error_suggest(error, label, labels, study_entry_count(study), "it has");
    return false;
}

static bool load(const Invocation *invocation, const Mesh **mesh, const uint8_t **orders, Error *error)
{
    const char *path = invocation->arguments->operand, *label = argument(invocation->arguments, "--variant");
    if (is_case(path)) {
        Study *study = NEW(invocation->arena, 1, Study);
        const Variant *variant = NULL;
        return invocation_case(invocation, study, error) &&
               choose_variant(invocation->arena, study, label, &variant, error) &&
               study_mesh(invocation->arena, variant, invocation->observer, mesh, orders, error);
    }
    if (label || argument(invocation->arguments, "--set"))
        return FAIL(error, STATUS_BAD_INPUT, "--set and --variant apply to a case, and %s is not one", path);
    Mesh *read;
    TRY(mesh_read(invocation->arena, path, (Meshing){0}, false, invocation->observer, &read, error));
    *mesh = read;
    return true;
}

static bool check_target(const char *source, const char *target, Error *error)
{
    inputs_add(source);
    TRY(inputs_protect(target, error));
    if (has_extension(target, ".vtk") || has_extension(target, ".vtu") || has_extension(target, ".yaml"))
        return FAIL(error, STATUS_BAD_INPUT,
                    "-o writes a Gmsh mesh, which %s does not look like\nname it NAME.msh", target);
    return mesh_target_check(target, error);
}

static bool describe(const Invocation *invocation, Error *error)
{
    const char *target = argument(invocation->arguments, "--output");
    MeshFacts facts = {0};
    TRY(!target || check_target(invocation->arguments->operand, target, error));
    TRY(load(invocation, &facts.mesh, &facts.orders, error));
    TRY(!target || mesh_write_gmsh(facts.mesh, facts.orders, target, error));
    facts.summary = mesh_summarise(invocation->arena, facts.mesh);
    terminal_clear();
    if (argument(invocation->arguments, "--json")) {
        cJSON *tree = mesh_facts_json(invocation->arena, &facts), *warnings = json_array(tree, "warnings");
        for (int i = 0; i < invocation->terminal->warning_count; i++)
            json_text(warnings, NULL, invocation->terminal->warnings[i]);
        return print_json(invocation->arena, tree, error);
    }
    if (!argument(invocation->arguments, "--quiet"))
        mesh_facts_print(&facts);
    return true;
}

static const Option OPTIONS[] = {
    {"--output", "-o", "OUT.msh", "write the mesh as a Gmsh file"},
    {"--json", NULL, NULL, "print the facts as JSON"},
    {"--variant", NULL, "LABEL", "take this variant of a case (default: the first)"},
    SET_OPTION,
    THREADS_OPTION,
    QUIET_OPTION,
    {0},
};

const Command MESH_COMMAND = {
    .name = "mesh",
    .summary = "show what a mesh, or the mesh of a case, holds",
    .description =
        "Shows the counts, groups and quality of a mesh: Gmsh, VTK, Abaqus, Medit, MFEM, Netgen or FreeFEM.\n"
        "A drawing (.geo, STEP) is first meshed by gmsh, with its own sizes. Given a case, it takes the\n"
        "first mesh as it would be solved on: generated, refined, distorted, split, curved and deformed.",
    .syntax = {"FILE", OPTIONS},
    .run = describe,
};
