/* Builds a process's memory from an ELF executable. The new address space is
   not active yet, so we write to its pages at their kernel addresses. */
#include "userprog/load.h"
#include <round.h>
#include <string.h>
#include "filesys/filesys.h"
#include "threads/vaddr.h"
#include "userprog/pagedir.h"

#define ELF_32_BIT_LITTLE_ENDIAN "\177ELF\1\1"
#define ET_EXEC 2
#define EM_386 3
#define PT_LOAD 1
#define PF_W 2

#define MAX_ARGUMENTS 64
#define MAX_COMMAND_LENGTH 1024

struct elf_header {
    char ident[16];
    uint16_t type, machine;
    uint32_t version, entry, phoff, shoff, flags;
    uint16_t ehsize, phentsize, phnum, shentsize, shnum, shstrndx;
};

struct elf_segment {
    uint32_t type, offset, vaddr, paddr, filesz, memsz, flags, align;
};

static bool read_exactly(struct file *file, size_t offset, void *buffer, size_t size)
{
    file_move_to(file, offset);
    return (size_t) file_read(file, buffer, size) == size;
}

/* The first filesz bytes come from the file. The rest, up to memsz, stay zero. */
static bool load_segment(uint32_t *pd, struct file *file, const struct elf_segment *segment)
{
    /* Page 0 stays empty, so that a null pointer always faults. */
    if (segment->vaddr < PGSIZE || !is_user_vaddr(segment->vaddr)
        || segment->memsz > LOADER_PHYS_BASE - segment->vaddr)
        return false;

    for (size_t done = 0; done < segment->memsz;) {
        uint8_t *to = pagedir_provide(pd, (void *) (segment->vaddr + done), segment->flags & PF_W);
        size_t room = PGSIZE - pg_ofs(to);
        size_t from_file = done < segment->filesz ? MIN(room, segment->filesz - done) : 0;
        if (to == NULL || !read_exactly(file, segment->offset + done, to, from_file))
            return false;
        done += room;
    }
    return true;
}

static const char *load_program(struct process *process, struct file *file)
{
    struct elf_header header;
    if (!read_exactly(file, 0, &header, sizeof header)
        || memcmp(header.ident, ELF_32_BIT_LITTLE_ENDIAN, 6) != 0
        || header.type != ET_EXEC || header.machine != EM_386)
        return "not a program for this machine";

    for (int i = 0; i < header.phnum; i++) {
        struct elf_segment segment;
        if (!read_exactly(file, header.phoff + i * sizeof segment, &segment, sizeof segment))
            return "the file is cut short";
        if (segment.type == PT_LOAD && segment.memsz > 0
            && !load_segment(process->pagedir, file, &segment))
            return "a segment does not fit in memory";
    }
    process->entry = (void (*)(void)) header.entry;
    return NULL;
}

/* Makes the stack look as if somebody had just called _start(argc, argv).
   The command's text goes at the very top, and is cut into words there. */
static const char *setup_stack(struct process *process, const char *command)
{
    struct first_call {
        void *return_address;
        int argc;
        char **argv;
        char *words[MAX_ARGUMENTS + 1];
    };

    size_t size = strlen(command) + 1;
    if (size > MAX_COMMAND_LENGTH)
        return "the command is too long";
    char *page = pagedir_provide(process->pagedir, PHYS_BASE - PGSIZE, true);
    if (page == NULL)
        return "out of memory";
#define SEEN_BY_USER(pointer) (PHYS_BASE - PGSIZE + pg_ofs(pointer))

    char *text = memcpy(page + PGSIZE - size, command, size);
    struct first_call *call = (struct first_call *) (page + PGSIZE - ROUND_UP(size, 4)) - 1;
    for (size_t i = 0; i + 1 < size; i++) {
        if (command[i] == ' ')
            text[i] = '\0';
        else if (i > 0 && command[i - 1] != ' ')
            continue;
        else if (call->argc == MAX_ARGUMENTS)
            return "too many arguments";
        else
            call->words[call->argc++] = SEEN_BY_USER(text + i);
    }
    call->argv = SEEN_BY_USER(call->words);
    process->first_esp = SEEN_BY_USER(call);
    return NULL;
}

const char *load(struct process *process, const char *command)
{
    process->pagedir = pagedir_create();
    if (process->pagedir == NULL)
        return "out of memory";

    struct file *file = filesys_open(process->name);
    if (file == NULL)
        return "open failed";
    const char *problem = load_program(process, file);
    file_close(file);
    return problem != NULL ? problem : setup_stack(process, command);
}
