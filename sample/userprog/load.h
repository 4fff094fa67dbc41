#pragma once
#include "userprog/process.h"

/* Gives a new process its address space: the program that COMMAND's first word
   names, and a stack with all the words. Returns null, or what went wrong. */
const char *load(struct process *, const char *command);
