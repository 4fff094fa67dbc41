/* Runs x87 instructions on this computer's own processor. Each record on standard input is
   answered with the same record as the instruction left it. */
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

struct record {
  unsigned char image[108];
  unsigned char memory[10];
  unsigned char instruction[2]; /* A memory operand is (%rdi). */
  unsigned long flags;
};

int main(void) {
  unsigned char *code = mmap(NULL, 4096, PROT_READ | PROT_WRITE | PROT_EXEC,
                             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  /* push (%rdx); popf; frstor (%rsi); the instruction; fnsave (%rsi); pushf; pop (%rdx); ret */
  memcpy(code, "\xff\x32\x9d\xdd\x26\x90\x90\xdd\x36\x9c\x8f\x02\xc3", 13);
  struct record record;
  while (fread(&record, sizeof record, 1, stdin) == 1) {
    memcpy(code + 5, record.instruction, 2);
    ((void (*)(void *, void *, void *))code)(record.memory, record.image, &record.flags);
    fwrite(&record, sizeof record, 1, stdout);
  }
  return 0;
}
