/* What a case means by the keys that it leaves out. These names belong to the case format, so they can never
 * change. They are the only elements and equations that the core names, and it finds them like any other. */
#ifndef CASE_DEFAULTS_H
#define CASE_DEFAULTS_H

#define DEFAULT_EQUATION "diffusion"
#define DEFAULT_ELEMENT "lagrange"
/* Under `adapt: hp`, where the order differs from cell to cell. */
#define DEFAULT_HP_ELEMENT "hierarchical"

#endif
