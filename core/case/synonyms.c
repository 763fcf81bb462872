#include "case/synonyms.h"
#include "base/memory.h"
#include <string.h>

/* Each of ours is followed by theirs. The keys of an equation have theirs in its file. */
static const char *const SYNONYMS[][6] = {
    {"rectangle", "square", "box", "grid"},
    {"disk", "circle"},
    {"interval", "line"},
    {"tria", "triangle", "triangles"},
    {"quad", "quadrilateral", "quadrangle", "square"},
    {"file", "path", "filename", "geo", "geometry"},
    {"size", "h", "lc", "hmax", "maxh"},
    {"scale", "unit", "units", "factor"},
    {"cells", "n", "elements", "divisions"},
    {"order", "degree", "p"},
    {"boundary", "bc", "bcs", "boundaries", "conditions"},
    {"at", "on", "name", "group"},
    {"value", "dirichlet", "u", "displacement"},
    {"exact", "solution"},
};

const char *synonym_among(const char *word, const char *const *choices, int count)
{
    for (int row = 0; row < COUNT_OF(SYNONYMS); row++)
        for (const char *const *theirs = SYNONYMS[row] + 1; *theirs; theirs++)
            for (int i = 0; i < count && strcasecmp(word, *theirs) == 0; i++)
                if (strcmp(choices[i], SYNONYMS[row][0]) == 0)
                    return choices[i];
    return word;
}

const char *synonym_among_keys(const char *word, Keys keys)
{
    for (int k = 0; k < keys.count; k++)
        for (int i = 0; i < keys.items[k].synonym_count; i++)
            if (strcasecmp(word, keys.items[k].synonyms[i]) == 0)
                return keys.items[k].name;
    return word;
}
