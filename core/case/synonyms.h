/* Words that other programs and textbooks use for what has another name here. */
#ifndef CASE_SYNONYMS_H
#define CASE_SYNONYMS_H

/* Our word for `word` if that is among the `count` choices, and `word` itself otherwise. */
const char *synonym_among(const char *word, const char *const *choices, int count);

#endif
