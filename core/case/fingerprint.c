/* The hash is FNV-1a, over the values of the case and the bytes of the files that it names. */
#include "case/fingerprint.h"
#include "meshio/includes.h"
#include "registry/folders.h"
#include "run/resume/store.h"
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static const uint64_t FNV_START = 0xcbf29ce484222325U, FNV_PRIME = 0x100000001b3U;

static uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * FNV_PRIME;
    return hash;
}

static uint64_t hash_number(uint64_t hash, uint64_t number)
{
    for (int shift = 0; shift < 64; shift += 8)
        hash = hash_bytes(hash, &(unsigned char){(unsigned char)(number >> shift)}, 1);
    return hash;
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return hash_bytes(hash, text, strlen(text) + 1);
}

/* A file that cannot be read is refused where it is used. A pipe could be read only once. */
static uint64_t hash_file(uint64_t hash, const char *path)
{
    struct stat status;
    FILE *stream = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!stream)
        return hash;
    char block[1 << 14];
    for (size_t size = sizeof block; size == sizeof block; hash = hash_bytes(hash, block, size))
        size = fread(block, 1, sizeof block, stream);
    fclose(stream);
    return hash;
}

static uint64_t hash_mesh_file(uint64_t hash, const char *path)
{
    SCRATCH(scratch);
    FileList files = mesh_file_with_includes(scratch, path);
    for (int i = 0; i < files.count; i++)
        hash = hash_file(hash, files.paths[i]);
    return hash;
}

static uint64_t hash_node(uint64_t hash, const Node *node)
{
    if (node_is_empty(node))
        return hash_text(hash, "~");
    if (node->kind == NODE_TEXT)
        return hash_text(hash_text(hash, "'"), node->text);
    hash = hash_text(hash, node->kind == NODE_MAP ? "{" : "[");
    for (int i = 0; i < node->count; i++)
        hash = hash_node(node->kind == NODE_MAP ? hash_text(hash, node_name(node, i)->text) : hash,
                         node_item(node, i));
    return hash_text(hash, "}");
}

/* The equations that come with femrun may be reworded in a later release, so like its plugins they are judged
 * by their results. */
static bool is_users_file(const Equation *equation)
{
    SCRATCH(scratch);
    Strings shipped = folders_shipped(scratch);
    return equation->file &&
           (!shipped.count || strcmp(equation->file, arena_print(scratch, "%s/%s.yaml", shipped.items[0],
                                                                 equation->name)) != 0);
}

/* A log of states checks for itself how the span may change. Samples depend on all of it. */
static uint64_t hash_pair(const Pair *pair, const Variant *variant)
{
    static const char *const MAY_CHANGE[] = {"end", "steps", "save", NULL};
    const Node *node = &pair->value;
    uint64_t hash = hash_text(FNV_START, pair->key.text);
    if (strcmp(pair->key.text, "time") != 0 || variant->sampling.method != SAMPLING_NONE)
        return hash_node(hash, node);
    for (const Pair *inner = node->pairs; inner < node->pairs + node->count; inner++)
        if (node_word(&inner->key, MAY_CHANGE) < 0 && !node_is_empty(&inner->value))
            hash += hash_node(hash_text(FNV_START, inner->key.text), &inner->value);
    return hash;
}

/* The keys count in any order. */
static uint64_t hash_variant(const Reader *reader, const Node *node, const Variant *variant)
{
    static const char *const LEFT_OUT[] = {"title", "output", "sampling", "diagnostics", NULL};
    uint64_t hash = hash_number(hash_number(FNV_START, variant->sampling.method), variant->sampling.seed);
    for (const Pair *pair = node->pairs; pair < node->pairs + node->count; pair++)
        if (node_word(&pair->key, LEFT_OUT) < 0 && !node_is_empty(&pair->value))
            hash += hash_pair(pair, variant);
    const Node *tables = node_get(node, "tables");
    for (int i = 0; i < node_count(tables); i++)
        if (node_item(tables, i)->kind == NODE_TEXT)
            hash = hash_file(hash, read_path(reader, node_item(tables, i)));
    if (is_users_file(variant->problem.equation))
        hash = hash_file(hash, variant->problem.equation->file);
    return variant->mesh.origin == MESH_FILE ? hash_mesh_file(hash, variant->mesh.path) : hash;
}

void fingerprint_study(const Reader *reader, const Node *nodes, Study *study)
{
    if (!study_is_resumable(study))
        return;
    study->fingerprint = FNV_START;
    for (int i = 0; i < study->variant_count; i++) {
        const Variant *variant = &study->variants[i];
        /* The keys of an entry hold its whole sweep. */
        bool is_hashed = i > 0 && variant[-1].entry == variant->entry;
        study->fingerprint = hash_number(study->fingerprint,
                                         is_hashed ? variant->sampling.seed
                                                   : hash_variant(reader, &nodes[variant->entry], variant));
    }
}
