# Runs generated cases in ring 3, and sends each one's registers and a hash of its memory.
# The addresses are those of ../random/layout.ts.
	.include "runtime.inc"

	.set ARENA, 0x2800
	.set ARENA_WORDS, 0x400
	.set RESUME, 0x1000
	.set CASES, 0x10000

	descriptor SPARE, 0x0140ffff, 0x00cff300
	descriptor SPARE2, 0xff00ffff, 0xffcff3ff
	load fs, (SPARE | 3)
	load gs, (SPARE2 | 3)
	movl $unexpected, try_end
	gate 0, skip_instruction
	gate 4, skip_instruction, 0xee
	gate 5, skip_instruction
	gate 0x81, begin_case, 0xee
	gate 0x82, end_case, 0xee
	gate 0x83, finish, 0xee
	user
	jmp CASES + 4 * ARENA_WORDS

skip_instruction:
	incl ARENA
	pushl RESUME
	popl (%esp)
	iret

begin_case:
	cld
	mov $CASES, %esi
	mov $ARENA, %edi
	mov $ARENA_WORDS, %ecx
	rep movsl
	iret

end_case:
	cld
	pushl 12(%esp)
	.irp register, edi, esi, ebp, ebx, edx, ecx, eax
	push %\register
	.endr
	xor %eax, %eax
	mov $ARENA, %esi
1:	xor (%esi), %eax
	imul $0x01000193, %eax
	rol $13, %eax
	add $4, %esi
	cmp $ARENA + 4 * ARENA_WORDS, %esi
	jb 1b
	push %eax
	pushl ARENA + 4
	mov $10 * 4, %ecx
2:	mov (%esp), %al
	inc %esp
	call print_byte
	loop 2b
	iret

unexpected:
	int $0x83
finish:	outb %al, $0xf4

	.org CASES - 0x7c00
	.incbin "cases.bin"
