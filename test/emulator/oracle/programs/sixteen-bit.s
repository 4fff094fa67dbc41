# 16-bit code, as the loaders run it: first in a protected segment, then in real mode.
	.include "runtime.inc"

	.set NOTES, 0x3000

# The report is printed by 32-bit code, so 16-bit code leaves its values at ES:DI.
.macro note values:vararg
	.irp value, \values
	pushl \value
	popl %es:(%di)
	lea 4(%di), %di
	.endr
.endm

.macro run routine
	mov $NOTES, %edi
	lcall $SPARE, $\routine
	call show_notes
.endm

	descriptor SPARE, 0xffff, 0x00009b00
	descriptor SPARE2, 0xffff, 0x00009300

	check "every condition of the short and near jumps"
	run conditions
	check "loops count in CX unless told otherwise"
	run loops
	check "calls, returns and iret move the stack by words"
	run calls
	check "segment registers and flags are pushed and popped as words"
	run pushes
	check "real mode: segments, interrupts and the BIOS's memory size"
	run real_mode
	power_off

show_notes:
	mov $NOTES, %esi
1:	show (%esi)
	add $4, %esi
	cmp %edi, %esi
	jb 1b
	ret

	.code16
conditions:
	.irp flags, 0x002, 0x003, 0x006, 0x042, 0x082, 0x802, 0x8c7
	xor %eax, %eax
	pushw $\flags
	popfw
	.irp condition, o, no, b, ae, e, ne, be, a, s, ns, p, np, l, ge, le, g
	lea (%eax, %eax), %eax
	j\condition 1f
	lea 1(%eax), %eax
1:	lea (%eax, %eax), %eax
	{disp16} j\condition 2f
	lea 1(%eax), %eax
2:
	.endr
	note %eax
	.endr
	lretl

loops:	.irp instruction, loop, loope, loopne, loopl
	mov $0x10005, %ecx
	xor %eax, %eax
1:	inc %eax
	test $4, %al
	\instruction 1b
	note %eax, %ecx
	.endr
	mov $0x10000, %ecx
	jecxz 1f
	note $1
1:	jcxz 2f
	note $2
2:	lretl

calls:	call near_function
	mov $near_function, %bx
	call *%bx
	pushw $0
	call dropping_function
	calll long_function
	pushw $0
	lcall $SPARE, $far_function
	movw $far_function, NOTES - 4
	movw $SPARE, NOTES - 2
	pushw $0
	lcall *NOTES - 4
	pushw $0x8c3
	push %cs
	pushw $1f
	iret
1:	pushfl
	popl %eax
	note %eax, %esp
	mov $2f, %bx
	jmp *%bx
	note $1
2:	{disp16} jmp 3f
	note $2
3:	lretl

near_function:
	note %esp
	ret
dropping_function:
	note %esp
	ret $2
long_function:
	note %esp
	retl
far_function:
	note %esp
	lret $2

pushes:	.irp segment, cs, ss, ds, es, fs, gs
	push %\segment
	.endr
	note %esp, (%esp), 4(%esp), 8(%esp)
	.irp segment, gs, fs, es, ds, ss, fs
	pop %\segment
	.endr
	mov $-1, %eax
	mov %fs, %ax
	enter $6, $0
	note %eax, %esp
	leave
	note %esp
	lretl

real_mode:
	mov $SPARE2, %ax
	.irp segment, ds, es, ss
	mov %ax, %\segment
	.endr
	mov $0x10, %eax
	mov %eax, %cr0
	ljmp $0x10, $1f - 0x100
1:	xor %ax, %ax
	.irp segment, ds, es, ss
	mov %ax, %\segment
	.endr
	lidt vector_table
	movl $0x12345678, 0x4010
	movl $0x03ff0020, 0x4000
	lfs 0x4000, %bx
	note %fs:(%bx)
	movw $handler, 4 * 0x60
	movw $0, 4 * 0x60 + 2
	pushw $0x0803
	popf
	int $0x60
	mov $0x8800, %eax
	int $0x15
	cli
	note %eax
	lgdtl gdt_pointer
	lidtl idt_pointer
	mov $0x80010011, %eax
	mov %eax, %cr0
	ljmp $SPARE, $2f
2:	mov $KDATA, %ax
	.irp segment, ds, es, ss
	mov %ax, %\segment
	.endr
	lretl

handler:
	mov %sp, %bp
	note %esp, 2(%bp)
	iret

vector_table:
	.word 0x3ff
	.long 0
