/* OpenCASCADE turns every STEP file into millimetres, unless it is told the unit to keep. */
#include "meshio/drawings/drawing.h"
#include <ctype.h>
#include <string.h>

static const struct {
    const char *mark, *unit;
} UNITS[] = {
    {"SI_UNIT($,.METRE.)", "M"},
    {"'METRE'", "M"},
    {"'METER'", "M"},
    {"CENTI", "CM"},
    {"MILLI", "MM"},
    {"MICRO", "UM"},
    {"KILO", "KM"},
    {"'INCH", "INCH"},
    {"'FOOT'", "FT"},
    {"'MIL'", "MIL"},
};

/* The record around a place, in capitals and without blanks. */
static const char *record_at(const char *text, const char *at, char *room, size_t size)
{
    for (size_t back = 0; at > text && at[-1] != ';' && back < size; back++)
        at--;
    size_t length = 0;
    for (size_t seen = 0; *at && *at != ';' && seen + 1 < size; at++, seen++)
        if (!isspace((unsigned char)*at))
            room[length++] = (char)toupper((unsigned char)*at);
    room[length] = '\0';
    return room;
}

/* A unit such as the inch is defined by an SI unit, which then has a record too. */
const char *step_length_unit(const char *text)
{
    const char *unit = NULL;
    for (const char *at = strstr(text, "LENGTH_UNIT"); at; at = strstr(at + 1, "LENGTH_UNIT")) {
        char room[512];
        const char *record = record_at(text, at, room, sizeof room), *own = NULL;
        for (int i = 0; i < COUNT_OF(UNITS) && !own; i++)
            own = strstr(record, UNITS[i].mark) ? UNITS[i].unit : NULL;
        if (strstr(record, "CONVERSION_BASED_UNIT"))
            return own;
        unit = unit ? unit : own;
    }
    return unit;
}
