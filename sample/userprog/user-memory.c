#include "userprog/user-memory.h"
#include "threads/vaddr.h"
#include "userprog/pagedir.h"
#include "userprog/process.h"

/* Rights are given by the page, so one byte of each page is enough to ask about. */
static void *require(uintptr_t address, size_t size, bool writing)
{
    for (size_t done = 0; done < size; done += PGSIZE - pg_ofs(address + done))
        if (!pagedir_allows(thread_current()->pagedir, (void *) (address + done), writing))
            process_end(-1);
    return (void *) address;
}

const void *user_readable(uintptr_t address, size_t size)
{
    return require(address, size, false);
}

void *user_writable(uintptr_t address, size_t size)
{
    return require(address, size, true);
}

const char *user_string(uintptr_t address)
{
    for (uintptr_t at = address; *(const char *) user_readable(at, 1) != '\0'; at++)
        continue;
    return (const char *) address;
}
