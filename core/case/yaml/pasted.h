/* Text pasted from a web page or a paper brings blanks that YAML does not take for blanks. */
#ifndef CASE_YAML_PASTED_H
#define CASE_YAML_PASTED_H

#include "base/memory.h"

/* A copy of decoded text in which every kind of line break is '\n' and invisible characters are gone. Special
 * spaces are plain ones, except between two words, and so are tabs before a comment or the end of a line. */
const char *mend_pasted_spaces(Arena *arena, const char *text);

#endif
