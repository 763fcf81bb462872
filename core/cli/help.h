/* The texts of --help, made from the tables of commands and options. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/command.h"

/* The first command is the one that needs no name, and NULL ends the list. */
void help_overview(const Command *const *commands);
void help_command(const Command *command);

#endif
