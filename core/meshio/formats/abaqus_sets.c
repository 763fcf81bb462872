/* The keywords that gather labels in sets. */
#include "meshio/formats/abaqus.h"

/* Sets that name one another may double in size with each line. */
enum { RANGES_PER_BYTE = 4 };

static const char *const NOUNS[] = {[SET_OF_NODES] = "node set", [SET_OF_ELEMENTS] = "element set"};

typedef struct {
    char text[LONGEST_LABEL + 32];
} SetKey;

static SetKey key_of(SetKind kind, int scope, const char *name)
{
    SetKey key;
    snprintf(key.text, sizeof key.text, "%d %d %s", (int)kind, scope, field_folded(name).text);
    return key;
}

int abaqus_find_set(const AbaqusModel *model, SetKind kind, int scope, const char *name)
{
    return name_map_find(&model->set_indices, key_of(kind, scope, name).text);
}

int abaqus_set(AbaqusModel *model, SetKind kind, int scope, const char *name)
{
    int set = abaqus_find_set(model, kind, scope, name);
    if (set >= 0)
        return set;
    *PUSH(model->arena, model->sets, model->set_count) =
        (LabelSet){kind, scope, arena_print(model->arena, "%s", name), .of_nodes = kind == SET_OF_NODES};
    return name_map_insert(&model->set_indices,
                           arena_print(model->arena, "%s", key_of(kind, scope, name).text),
                           model->set_count - 1);
}

void abaqus_add_range(AbaqusModel *model, int set, LabelRange range)
{
    LabelSet *own = &model->sets[set];
    LabelRange *last = own->count ? &own->ranges[own->count - 1] : NULL;
    if (last && last->scope == range.scope && last->face == range.face && last->of_nodes == range.of_nodes &&
        last->step == 1 && range.step == 1 && last->last == range.first - 1) {
        last->last = range.last;
        return;
    }
    *PUSH(model->arena, own->ranges, own->count) = range;
    model->range_count++;
}

typedef struct {
    AbaqusModel *model;
    Deck *deck;
    int set;
    int scope;       /* of the labels and names that are listed */
    SetKind members; /* the kind of the sets that may be listed */
} Listing;

typedef struct Postponed {
    DeckPlace start;
    int scope;
} Postponed;

static int find_instance(const AbaqusModel *model, const char *name)
{
    return name_map_find(&model->scope_indices, field_folded(name).text);
}

static bool refuse_name(const Listing *listing, const char *noun, const char *name)
{
    return SCAN_FAIL(&listing->deck->line, "no %s named '%s' is defined above", noun,
                     decode_name(listing->model->arena, (Bytes){name, strlen(name)}));
}

static bool add_set(const Listing *listing, int from, const char *face)
{
    AbaqusModel *model = listing->model;
    if (from == listing->set)
        return true;
    if (model->range_count + model->sets[from].count > RANGES_PER_BYTE * listing->deck->bytes_read)
        return SCAN_FAIL(&listing->deck->line, "the sets repeat one another too often");
    model->sets[from].hidden |= model->sets[from].internal && model->sets[listing->set].kind == SURFACE;
    for (size_t i = 0; i < model->sets[from].count; i++) {
        LabelRange range = model->sets[from].ranges[i];
        range.face = face;
        abaqus_add_range(model, listing->set, range);
    }
    return true;
}

/* A label or a set, which in the assembly may follow the name of an instance and a dot. */
static bool add_member(const Listing *listing, const char *text, const char *face)
{
    int scope = listing->scope, label = 0;
    const char *name = text, *dot = strrchr(text, '.');
    if (dot && abaqus_find_set(listing->model, listing->members, scope, text) < 0) {
        Field owner = field_folded(text);
        owner.text[dot - text] = '\0';
        const char *inner = strchr(owner.text, '.'); /* after the name of the assembly */
        scope = find_instance(listing->model, owner.text);
        scope = scope < 0 && inner ? find_instance(listing->model, inner + 1) : scope;
        name = dot + 1;
    }
    if (scope >= 0 && field_is_label(name, &label)) {
        abaqus_add_range(listing->model, listing->set,
                         (LabelRange){scope, label, label, 1, listing->members == SET_OF_NODES, face});
        return true;
    }
    int set = abaqus_find_set(listing->model, listing->members, scope, name);
    return set >= 0 ? add_set(listing, set, face) : refuse_name(listing, NOUNS[listing->members], text);
}

static bool read_range(const Listing *listing)
{
    Deck *deck = listing->deck;
    LabelRange range = {listing->scope, .step = 1, .of_nodes = listing->members == SET_OF_NODES};
    TRY(deck_label(deck, &range.first));
    range.last = range.first;
    TRY((!deck_has_field(deck) || deck_label(deck, &range.last)) &&
        (!deck_has_field(deck) || deck_label(deck, &range.step)));
    if (range.last < range.first)
        return SCAN_FAIL(&deck->line, "this range of labels does not ascend");
    range.step += range.step == 0;
    abaqus_add_range(listing->model, listing->set, range);
    return true;
}

static bool begin_set(Listing *listing, const Keyword *keyword, SetKind kind, const char *key)
{
    const char *name = keyword_value(keyword, key), *instance = keyword_value(keyword, "INSTANCE");
    listing->deck->line = keyword->line;
    if (!name || !*name)
        return SCAN_FAIL(&keyword->line, "*%s needs %s=NAME", keyword->name.text, key);
    listing->set = abaqus_set(listing->model, kind, listing->scope, name);
    listing->model->sets[listing->set].internal |= keyword_value(keyword, "INTERNAL") != NULL;
    if (!instance)
        return true;
    listing->scope = find_instance(listing->model, instance);
    return listing->scope >= 0 || refuse_name(listing, "instance", instance);
}

/* A node set may take all the nodes of element sets. */
static bool read_labels(Listing *listing, const Keyword *keyword, SetKind kind)
{
    Deck *deck = listing->deck;
    TRY(begin_set(listing, keyword, kind, keyword->name.text));
    const char *elements = kind == SET_OF_NODES ? keyword_value(keyword, "ELSET") : NULL;
    listing->members = elements ? SET_OF_ELEMENTS : kind;
    TRY(!elements || !*elements || add_member(listing, elements, NULL));
    bool generated = keyword_value(keyword, "GENERATE") != NULL;
    while (deck_next_data(deck))
        while (deck_has_field(deck))
            TRY(generated ? read_range(listing) : add_member(listing, deck_field(deck).text, NULL));
    return true;
}

/* Analytical surfaces, and those that are combined from others, make no groups. */
static bool read_surface(Listing *listing, const Keyword *keyword)
{
    Deck *deck = listing->deck;
    const char *type = keyword_value(keyword, "TYPE");
    bool of_nodes = type && strcasecmp(type, "NODE") == 0;
    if ((type && !of_nodes && strcasecmp(type, "ELEMENT") != 0) || keyword_value(keyword, "COMBINE") ||
        keyword_value(keyword, "CROP"))
        return true;
    TRY(begin_set(listing, keyword, SURFACE, "NAME"));
    listing->model->sets[listing->set].of_nodes = of_nodes;
    listing->members = of_nodes ? SET_OF_NODES : SET_OF_ELEMENTS;
    while (deck_next_data(deck)) {
        Field member = deck_field(deck), face = field_folded(deck_field(deck).text);
        const char *own = decode_name(listing->model->arena, (Bytes){face.text, strlen(face.text)});
        TRY(!member.text[0] || add_member(listing, member.text, of_nodes ? NULL : own));
    }
    return true;
}

/* A material is one region, across all instances. */
static bool read_section(Listing *listing, const Keyword *keyword)
{
    const char *material = keyword_value(keyword, "MATERIAL"), *elements = keyword_value(keyword, "ELSET");
    if (!material || !*material || !elements)
        return true;
    int set = abaqus_find_set(listing->model, SET_OF_ELEMENTS, listing->scope, elements);
    listing->set = abaqus_set(listing->model, MATERIAL, 0, material);
    listing->deck->line = keyword->line;
    return set < 0 || add_set(listing, set, NULL);
}

bool abaqus_read_set(AbaqusModel *model, Deck *deck, const Keyword *keyword, int scope)
{
    Listing listing = {model, deck, .scope = scope};
    const char *name = keyword->name.text;
    if (strcmp(name, "NSET") == 0 || strcmp(name, "ELSET") == 0)
        return read_labels(&listing, keyword, name[0] == 'N' ? SET_OF_NODES : SET_OF_ELEMENTS);
    if (strcmp(name, "SURFACE") == 0 || (strstr(name, "SECTION") && keyword_value(keyword, "MATERIAL")))
        *PUSH(model->arena, model->postponed, model->postponed_count) = (Postponed){keyword->start, scope};
    return true;
}

bool abaqus_read_postponed(AbaqusModel *model, Deck *deck)
{
    for (int i = 0; i < model->postponed_count; i++) {
        Listing listing = {model, deck, .scope = model->postponed[i].scope};
        Keyword keyword;
        deck->place = model->postponed[i].start;
        TRY(deck_next_keyword(deck, &keyword));
        TRY((strcmp(keyword.name.text, "SURFACE") == 0 ? read_surface : read_section)(&listing, &keyword));
    }
    return !deck->failed;
}
