/* `pintos -p` and `pintos -g` pass files as a ustar archive on the scratch
   partition: for each file a header sector and its data, then empty sectors. */
#include "filesys/fsutil.h"
#include <debug.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "filesys/directory.h"
#include "filesys/filesys.h"

/* Numbers are text, in octal. */
struct ustar_header {
    char name[100], mode[8], uid[8], gid[8], size[12], mtime[12], checksum[8];
    char type, link[100], magic[6], version[2], unused[247];
};

#define USTAR_REGULAR_FILE '0'

static struct ustar_header header;
static char data[BLOCK_SECTOR_SIZE];
static const char zeros[BLOCK_SECTOR_SIZE];

static struct file *open_or_panic(const char *name)
{
    struct file *file = filesys_open(name);
    if (file == NULL)
        PANIC("there is no file '%s' on the disk", name);
    return file;
}

void fsutil_ls(void)
{
    printf("Files in the root directory:\n");
    for (int slot = 0; slot < DIR_SLOTS; slot++)
        if (root_entries[slot].in_use)
            printf("%s\n", root_entries[slot].name);
    printf("End of listing.\n");
}

void fsutil_cat(const char *name)
{
    struct file *file = open_or_panic(name);
    for (off_t got; (got = file_read(file, data, sizeof data)) > 0;)
        putbuf(data, got);
    file_close(file);
}

void fsutil_rm(const char *name)
{
    printf("Deleting '%s'...\n", name);
    if (!filesys_remove(name))
        PANIC("there is no file '%s' on the disk", name);
}

/* Copies the archive's files into the file system. */
void fsutil_extract(void)
{
    for (block_sector_t sector = 0; sector < scratch_block.size;) {
        block_read(&scratch_block, sector++, &header);
        if (strcmp(header.magic, "ustar") != 0)
            return;

        printf("Putting '%s' into the file system...\n", header.name);
        if (!filesys_create(header.name, parse_unsigned(header.size, 8)))
            PANIC("cannot create '%s': the name is taken or too long, or the disk is full",
                  header.name);
        struct file *file = open_or_panic(header.name);
        while (file->pos < file_length(file)) {
            block_read(&scratch_block, sector++, data);
            file_write(file, data, sizeof data);
        }
        file_close(file);
    }
}

static void fill_header(const char *name, off_t size)
{
    header = (struct ustar_header) {
        .mode = "0000644", .uid = "0000000", .gid = "0000000", .mtime = "00000000000",
        .type = USTAR_REGULAR_FILE, .magic = "ustar", .version = {'0', '0'},
    };
    strlcpy(header.name, name, sizeof header.name);
    snprintf(header.size, sizeof header.size, "%011o", size);

    /* The checksum is the sum of all bytes, with spaces in its own place. */
    unsigned sum = 0;
    memset(header.checksum, ' ', sizeof header.checksum);
    for (size_t i = 0; i < sizeof header; i++)
        sum += ((uint8_t *) &header)[i];
    snprintf(header.checksum, sizeof header.checksum, "%07o", sum);
}

/* Adds a file to a new archive, which takes the place of the extracted one. */
void fsutil_append(const char *name)
{
    static block_sector_t sector;

    printf("Handing '%s' to the host...\n", name);
    struct file *file = open_or_panic(name);
    fill_header(name, file_length(file));
    block_write(&scratch_block, sector++, &header);
    while (file_read(file, memset(data, 0, sizeof data), sizeof data) > 0)
        block_write(&scratch_block, sector++, data);
    file_close(file);

    for (block_sector_t end = sector; end < sector + 2 && end < scratch_block.size; end++)
        block_write(&scratch_block, end, zeros);
}
