/* The report's HTML. */
#ifndef OUTPUT_REPORT_PAGE_H
#define OUTPUT_REPORT_PAGE_H

#include "study/study.h"
#include <stdio.h>

/* `summary` and `pictures` are JSON, for the scripts. */
void page_write(FILE *stream, const Study *study, const Results *results, const char *summary,
                const char *pictures);

#endif
