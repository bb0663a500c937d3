/* Words for commands that a user can paste into a shell. */
#ifndef EDGEWISE_RUNNER_CONSOLE_SHELL_H
#define EDGEWISE_RUNNER_CONSOLE_SHELL_H

#include <edgewise/sim.h>
#include <stdio.h>

/* Prints `word`, quoted if it has to be. */
void ew__print_word(FILE *stream, const char *word);

/* The same in the simulation's memory; empty for NULL, or if there is none. */
const char *ew__shell_word(ew_sim *sim, const char *word);

#endif
