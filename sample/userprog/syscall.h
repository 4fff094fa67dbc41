/* The kernel's side of system calls. The program's side is lib/user/syscall.h. */
#pragma once

void syscall_init(void);
