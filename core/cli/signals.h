/* How the program meets signals. Pending files have no names, so an interrupt has little to clean up. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

/* A closed pipe and the limit of file size become failed writes; an interrupt clears the progress line. */
void signals_install(void);

/* Has an interrupt remove this folder while it is empty. NULL takes that back. */
void signals_tidy_folder(const char *path);

/* Has an interrupt print this line. NULL takes that back. */
void signals_set_farewell(const char *line);

/* Between these two an interrupt waits, so that the results are replaced all together. */
void signals_hold(void);
void signals_release(void);

#endif
