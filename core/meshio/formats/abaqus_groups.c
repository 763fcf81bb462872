/* From sets to groups. An element set is a group of its elements, and a surface one of their faces. A node
 * set stands for the faces, edges and points that its nodes make up, since a condition must also hold between
 * the nodes. */
#include "meshio/formats/abaqus.h"

typedef struct {
    AbaqusModel *model;
    int dimension;      /* of the cells */
    int *element_sets;  /* [element]: its groups, as a set of the collector */
    size_t *cell_start; /* [point + 1]: where the cells that have it as a corner start in `cells` */
    int *cells;
    /* Marks need no clearing, since each use has its own `turn`. */
    int turn;
    int *listed, *covered; /* [point]: it is in the set at hand, and in one of its items */
    int *seen;             /* [element] */
    bool has_middles;      /* the set at hand has nodes other than corners */
    NameMap names;
    const char *name; /* of the group at hand */
    int set;          /* its index among the names */
} Grouping;

typedef struct {
    int count;
    int *items;
} Indices;

static const int *nodes_of(const AbaqusModel *model, int element)
{
    return model->element_nodes + model->items[element].first_node;
}

static const Shape *shape_of_element(const AbaqusModel *model, int element)
{
    return shape_of(abaqus_type_of(model, element)->kind.shape);
}

static Scanner place_of(const AbaqusModel *model, int element)
{
    Scanner place = model->blocks[model->items[element].block].file;
    place.at = model->items[element].at;
    return place;
}

static bool find_points(AbaqusModel *model, int element)
{
    const Element *own = &model->items[element];
    int *nodes = model->element_nodes + own->first_node;
    for (int k = 0; k < abaqus_type_of(model, element)->node_count; k++) {
        int point = key_map_find(&model->nodes, key_pair(model->blocks[own->block].scope, nodes[k]));
        if (point < 0) {
            Scanner place = place_of(model, element);
            return SCAN_FAIL(&place, "element %d has the node %d, which is not defined", own->label,
                             nodes[k]);
        }
        nodes[k] = point;
    }
    return true;
}

static void list_cells_of_points(Grouping *grouping)
{
    const AbaqusModel *model = grouping->model;
    size_t count = model->collector->point_count,
           *start = grouping->cell_start = NEW(model->arena, count + 2, size_t);
    for (int filling = 0; filling < 2; filling++) {
        for (int element = 0; element < model->element_count; element++) {
            const Shape *shape = shape_of_element(model, element);
            for (int k = 0; k < shape->vertex_count && shape->dimension == grouping->dimension; k++)
                if (filling)
                    grouping->cells[start[nodes_of(model, element)[k] + 1]++] = element;
                else
                    start[nodes_of(model, element)[k] + 2]++;
        }
        for (size_t point = 0; point < count && !filling; point++)
            start[point + 2] += start[point + 1];
        grouping->cells = filling ? grouping->cells : NEW(model->arena, start[count + 1], int);
    }
}

/* The points or the elements of a range. One that is longer than there are labels is searched the other way.
 */
static Indices members_of(Arena *arena, const AbaqusModel *model, LabelRange range)
{
    Indices members = {0};
    const KeyMap *map = range.of_nodes ? &model->nodes : &model->elements;
    int64_t length = ((int64_t)range.last - range.first) / range.step + 1;
    bool by_label = length <= (int64_t)map->count;
    for (int64_t i = 0; i < (by_label ? length : (int64_t)map->count); i++) {
        int label = by_label         ? (int)(range.first + i * range.step)
                    : range.of_nodes ? model->node_labels[i]
                                     : model->items[i].label;
        int index = key_map_find(map, key_pair(range.scope, label));
        if (by_label ? index >= 0
                     : index == i && label >= range.first && label <= range.last &&
                           (label - range.first) % range.step == 0)
            *PUSH(arena, members.items, members.count) = index;
    }
    return members;
}

static int group_of(const Grouping *grouping, int dimension)
{
    Collector *collector = grouping->model->collector;
    int group = collector_group(collector, 0, dimension, grouping->set);
    collector->groups[group] = (DraftGroup){dimension, -1, grouping->name};
    return group;
}

static void add_item(Grouping *grouping, int element, const Entity *entity)
{
    Collector *collector = grouping->model->collector;
    int set = collector_join(collector, NO_GROUPS, group_of(grouping, shape_of(entity->shape)->dimension));
    int *nodes = collector_add_item(
        collector, collector_bin(collector, (CellKind){.shape = entity->shape, .degree = 1}, set), 0);
    for (int k = 0; k < entity->vertex_count; k++)
        nodes[k] = nodes_of(grouping->model, element)[entity->vertices[k]];
}

static bool join(Grouping *grouping, int element)
{
    int *set = &grouping->element_sets[element];
    *set = collector_join(grouping->model->collector, *set,
                          group_of(grouping, shape_of_element(grouping->model, element)->dimension));
    Scanner place = place_of(grouping->model, element);
    return *set >= 0 ||
           SCAN_FAIL(&place, "element %d is in more than %d sets\nkeep only those that the case needs",
                     grouping->model->items[element].label, MAX_GROUPS_OF_CELL);
}

static bool has_corner(const AbaqusModel *model, int element, int point)
{
    bool found = false;
    for (int k = shape_of_element(model, element)->vertex_count; k-- > 0;)
        found |= nodes_of(model, element)[k] == point;
    return found;
}

static bool is_free(const Grouping *grouping, int cell, const Entity *facet)
{
    const int *nodes = nodes_of(grouping->model, cell);
    int first = nodes[facet->vertices[0]];
    for (size_t i = grouping->cell_start[first]; i < grouping->cell_start[first + 1]; i++) {
        bool shared = grouping->cells[i] != cell;
        for (int k = 1; k < facet->vertex_count && shared; k++)
            shared = has_corner(grouping->model, grouping->cells[i], nodes[facet->vertices[k]]);
        TRY(!shared);
    }
    return true;
}

/* Without the name of a face, a cell gives those that no other cell shares. */
static bool add_faces(Grouping *grouping, int element, const char *name)
{
    const ElementType *type = abaqus_type_of(grouping->model, element);
    const Shape *shape = shape_of(type->kind.shape);
    if (!*name && shape->dimension == grouping->dimension && !type->shell) {
        for (int i = 0; i < shape->facet_count; i++) {
            const Entity *facet = shape_entity(type->kind.shape, shape_facet(type->kind.shape, i));
            if (is_free(grouping, element, facet))
                add_item(grouping, element, facet);
        }
        return true;
    }
    const Entity *face = *name ? abaqus_face(type, name) : &shape->whole;
    Scanner place = place_of(grouping->model, element);
    if (!face)
        return SCAN_FAIL(&place,
                         "the surface '%s' names the face '%s' of this %s, which has none of that name",
                         grouping->name, name, shape->noun);
    if (face == &shape->whole)
        return join(grouping, element);
    add_item(grouping, element, face);
    return true;
}

static bool add_elements(Grouping *grouping, const LabelSet *set)
{
    for (size_t i = 0; i < set->count; i++) {
        SCRATCH(scratch);
        Indices members = members_of(scratch, grouping->model, set->ranges[i]);
        for (int k = 0; k < members.count; k++)
            TRY(set->ranges[i].face ? add_faces(grouping, members.items[k], set->ranges[i].face)
                                    : join(grouping, members.items[k]));
    }
    return true;
}

/* Lists the points of a set, each once, and marks them as `listed` in a new turn. */
static Indices points_of(Arena *arena, Grouping *grouping, const LabelSet *set)
{
    Indices points = {0};
    int turn = ++grouping->turn;
    for (size_t i = 0; i < set->count; i++) {
        SCRATCH(scratch);
        bool of_nodes = set->ranges[i].of_nodes;
        Indices members = members_of(scratch, grouping->model, set->ranges[i]);
        for (const int *member = members.items; member && member < members.items + members.count; member++)
            for (int k = of_nodes ? 1 : abaqus_type_of(grouping->model, *member)->node_count; k-- > 0;) {
                int point = of_nodes ? *member : nodes_of(grouping->model, *member)[k];
                if (grouping->listed[point] != turn)
                    *PUSH(arena, points.items, points.count) = point;
                grouping->listed[point] = turn;
            }
    }
    return points;
}

/* Whether the set at hand has the entity's corners, and the nodes inside its edges. */
static bool is_listed(const Grouping *grouping, int cell, const Entity *entity, int turn)
{
    const ElementType *type = abaqus_type_of(grouping->model, cell);
    const int *nodes = nodes_of(grouping->model, cell);
    for (int k = 0; k < entity->vertex_count; k++)
        TRY(grouping->listed[nodes[entity->vertices[k]]] == turn);
    if (type->kind.degree == 1 || !grouping->has_middles || entity->vertex_count == 1)
        return true;
    for (int k = 0; k < entity->vertex_count; k++) {
        int ends[] = {entity->vertices[k], entity->vertices[(k + 1) % entity->vertex_count]};
        int edge = shape_find_entity(type->kind.shape, 2, ends).index;
        TRY(grouping->listed[nodes[shape_of(type->kind.shape)->vertex_count + edge]] == turn);
    }
    return true;
}

/* Takes the entities of one dimension that the set has. Unless they are to be `free`, they must have a node
 * that no earlier pass has covered. So the edge that cuts a corner between two sides of a set is left out. */
static void add_entities(Grouping *grouping, Indices cells, int dimension, bool free, int turn)
{
    int pass = ++grouping->turn;
    for (int i = 0; i < cells.count; i++) {
        int cell = cells.items[i];
        fem_shape shape = abaqus_type_of(grouping->model, cell)->kind.shape;
        const int *nodes = nodes_of(grouping->model, cell);
        for (int index = 0; index < shape_entity_count(shape, dimension); index++) {
            const Entity *entity = shape_entity(shape, (fem_entity){dimension, index});
            bool wanted = free;
            for (int k = 0; k < entity->vertex_count; k++) {
                int covered = grouping->covered[nodes[entity->vertices[k]]];
                wanted |= covered < turn || covered == pass;
            }
            if (!wanted || !is_listed(grouping, cell, entity, turn) ||
                (free && !is_free(grouping, cell, entity)))
                continue;
            add_item(grouping, cell, entity);
            for (int k = 0; k < entity->vertex_count; k++)
                if (grouping->covered[nodes[entity->vertices[k]]] < turn)
                    grouping->covered[nodes[entity->vertices[k]]] = pass;
        }
    }
}

static void add_nodes(Grouping *grouping, const LabelSet *set)
{
    SCRATCH(scratch);
    Indices points = points_of(scratch, grouping, set), cells = {0};
    int turn = grouping->turn;
    grouping->has_middles = false;
    for (int i = 0; i < points.count; i++) {
        size_t first = grouping->cell_start[points.items[i]], end = grouping->cell_start[points.items[i] + 1];
        grouping->has_middles |= first == end;
        for (const int *cell = grouping->cells + first; cell < grouping->cells + end; cell++)
            if (grouping->seen[*cell] != turn)
                grouping->seen[*PUSH(scratch, cells.items, cells.count) = *cell] = turn;
    }
    add_entities(grouping, cells, grouping->dimension - 1, true, turn);
    for (int dimension = grouping->dimension; dimension-- > 0;)
        add_entities(grouping, cells, dimension, false, turn);
}

/* Abaqus/CAE writes each of its sets twice, as nodes and as elements. It is a body if the nodes are all those
 * of the elements, and else a boundary with the elements beside it. */
static bool is_body(Grouping *grouping, const LabelSet *nodes, const LabelSet *elements)
{
    SCRATCH(scratch);
    Indices own = points_of(scratch, grouping, elements);
    int listed = points_of(scratch, grouping, nodes).count;
    for (int i = 0; i < own.count; i++)
        TRY(grouping->listed[own.items[i]] == grouping->turn);
    return own.count > 0 && listed == own.count;
}

static void rename_set(AbaqusModel *model, LabelSet *set, const char *ending)
{
    set->name = arena_print(model->arena, "%s%s", set->name, ending);
}

/* Sets of different kinds may have one name, but groups should not. */
static void settle_name(Grouping *grouping, LabelSet *set)
{
    SCRATCH(scratch);
    AbaqusModel *model = grouping->model;
    int elements = abaqus_find_set(model, SET_OF_ELEMENTS, set->scope, set->name);
    bool has_surface = abaqus_find_set(model, SURFACE, set->scope, set->name) >= 0;
    if (set->kind == MATERIAL && elements >= 0)
        rename_set(model, set, " material");
    if (set->kind == SET_OF_ELEMENTS && has_surface)
        set->beside = true;
    if (set->kind != SET_OF_NODES)
        return;
    set->hidden |= elements >= 0 && is_body(grouping, set, &model->sets[elements]);
    set->hidden |=
        set->with_nodes && (size_t)points_of(scratch, grouping, set).count == model->collector->point_count;
    if (elements >= 0 && !set->hidden)
        model->sets[elements].beside = true;
    if (has_surface)
        rename_set(model, set, " nodes");
}

static bool add_group(Grouping *grouping, const LabelSet *set, const char *name)
{
    AbaqusModel *model = grouping->model;
    grouping->name = decode_name(model->collector->arena, (Bytes){name, strlen(name)});
    grouping->set =
        name_map_insert(&grouping->names, arena_print(model->arena, "%s", field_folded(name).text),
                        (int)grouping->names.count);
    if (set->of_nodes)
        add_nodes(grouping, set);
    return set->of_nodes || add_elements(grouping, set);
}

static bool is_in_assembly(const AbaqusModel *model, const char *name)
{
    bool found = false;
    for (SetKind kind = SET_OF_NODES; kind < SET_KINDS; kind++)
        found |= abaqus_find_set(model, kind, 0, name) >= 0;
    return found;
}

/* The set of an instance is INSTANCE.NAME where that is needed. NAME alone gathers it from all instances. */
static bool add_groups(Grouping *grouping, const LabelSet *set)
{
    AbaqusModel *model = grouping->model;
    const char *name = arena_print(model->arena, "%s%s", set->name, set->beside ? " elements" : "");
    bool taken = set->scope > 0 && is_in_assembly(model, set->name);
    TRY(taken || add_group(grouping, set, name));
    return set->scope == 0 || (!taken && model->scope_count <= 2) ||
           add_group(grouping, set, arena_print(model->arena, "%s.%s", model->scope_names[set->scope], name));
}

/* Where there are several, each instance is a region. */
static void add_instance_sets(AbaqusModel *model)
{
    for (int element = 0, latest = 0, set = -1; element < model->element_count && model->scope_count > 2;
         element++) {
        int scope = model->blocks[model->items[element].block].scope, label = model->items[element].label;
        const char *name = model->scope_names[scope];
        if (scope != latest)
            set =
                scope == 0 || is_in_assembly(model, name) ? -1 : abaqus_set(model, SET_OF_ELEMENTS, 0, name);
        latest = scope;
        if (set >= 0)
            abaqus_add_range(model, set, (LabelRange){scope, label, label, .step = 1});
    }
}

bool abaqus_finish(AbaqusModel *model)
{
    Collector *collector = model->collector;
    Grouping grouping = {model,
                         .element_sets = NEW(model->arena, model->element_count, int),
                         .listed = NEW(model->arena, collector->point_count, int),
                         .covered = NEW(model->arena, collector->point_count, int),
                         .seen = NEW(model->arena, model->element_count, int),
                         .names.arena = model->arena};
    for (int element = 0; element < model->element_count; element++) {
        TRY(find_points(model, element));
        int dimension = shape_of_element(model, element)->dimension;
        grouping.dimension = dimension > grouping.dimension ? dimension : grouping.dimension;
    }
    list_cells_of_points(&grouping);
    add_instance_sets(model);
    for (int i = 0; i < model->set_count; i++)
        settle_name(&grouping, &model->sets[i]);
    for (int i = 0; i < model->set_count; i++)
        TRY(model->sets[i].hidden || add_groups(&grouping, &model->sets[i]));
    for (int element = 0; element < model->element_count; element++) {
        Bin *bin =
            collector_bin(collector, abaqus_type_of(model, element)->kind, grouping.element_sets[element]);
        memcpy(collector_add_item(collector, bin, model->items[element].label), nodes_of(model, element),
               (size_t)bin->nodes_per_item * sizeof(int));
    }
    return true;
}
