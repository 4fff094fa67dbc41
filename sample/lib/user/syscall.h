/* What a program can ask of the kernel. The kernel's side is userprog/syscall.c. */
#pragma once
#include <debug.h>
#include <stdbool.h>

typedef int pid_t;
#define PID_ERROR (-1)

void halt(void) NO_RETURN;
void sleep(int millis);

void exit(int status) NO_RETURN;
pid_t exec(const char *cmd_line);
int wait(pid_t pid);

bool create(const char *file, unsigned initial_size);
bool remove(const char *file);
int open(const char *file);
void close(int fd);

int read(int fd, void *buffer, unsigned size);
int write(int fd, const void *buffer, unsigned size);
int filesize(int fd);
void seek(int fd, unsigned position);
unsigned tell(int fd);
