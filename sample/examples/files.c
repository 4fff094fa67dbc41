/* Uses every call that concerns files, and leaves notes.txt on the disk. */
#include <stdio.h>
#include <syscall.h>

int main(void)
{
    remove("notes.txt");
    if (!create("notes.txt", 13)) {
        printf("files: the disk is full\n");
        return 1;
    }

    int fd = open("notes.txt");
    int written = write(fd, "Hello, disk!\nThis does not fit.", 31);
    printf("wrote %d bytes to a file of %d\n", written, filesize(fd));

    char word[4];
    seek(fd, 7);
    int got = read(fd, word, sizeof word);
    printf("read \"%.*s\", now at %u\n", got, word, tell(fd));

    close(fd);
    return 0;
}
