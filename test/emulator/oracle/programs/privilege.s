	.include "runtime.inc"

	.irp instruction, hlt, cli, sti, clts, invd, wbinvd, rdmsr, wrmsr, "mov %cr0, %eax", "mov %eax, %cr3", "mov %dr7, %eax", "lgdt gdt_pointer", "lidt idt_pointer", "ltr %ax", "lldt %ax", "lmsw %ax", "invlpg PAGE", "inb $0x21, %al", "outb %al, $0x80"
	check "a user may not \instruction"
	user
	try "\instruction"
	kernel
	.endr

	check "the I/O map covers every byte of an access, and ends with the TSS"
	user
	mov $COM1 + 7, %edx
	try "inb %dx, %al"
	try "inw %dx, %ax"
	mov $0x8900, %edx
	try "outb %al, %dx"
	mov $DATA, %edi
	try insb
	show %edi
	kernel

	check "IOPL 3 lets a user at ports and the interrupt flag"
	user 0x3002
	try "inb $0x21, %al", sti
	show_flags 0x3200
	try cli
	show_flags 0x3200
	kernel

	check "popf changes IF and IOPL only with the right to"
	.irp flags, 2, 0x3002
	user \flags
	pushl $0x1a56c7
	popfl
	show_flags 0x1f7fff
	kernel
	.endr
	pushl $0x2432d7
	popfl
	show_flags 0x3f7fff
	pushw $0
	popfw
	show_flags 0x3f7fff
	pushl $2
	popfl

	check "iret within ring 3 keeps IF and IOPL"
	user
	pushl $0x3203
	pushl $UCODE
	pushl $1f
	iret
1:	show_flags 0x7fff
	kernel

	check "a user may read the system registers"
	user
	smsw %ax
	movzwl %ax, %eax
	str %ebx
	sldt %ecx
	sidt DATA
	sgdt DATA + 8
	subl $gdt, DATA + 10
	show %eax, %ebx, %ecx, DATA, DATA + 4, DATA + 8
	kernel

	check "a user may only use gates that are open to ring 3"
	user
	try "int $0x30"
	try int3
	try "int $14"
	try "int $0x90"
	kernel
	default_gate 0x30, 0xee
	default_gate 3, 0xee
	user
	try "int $0x30"
	try int3
	kernel

	check "an interrupt gate clears IF and NT, and a trap gate only NT"
	.irp type, 0xee, 0xef
	gate 0x31, show_entry, \type
	user 0x4202
	int $0x31
	show_flags 0x7700
	kernel
	.endr

	check "an interrupt within ring 0 stays on its stack"
	int $0x31

	check "a new stack in the TSS is used at once"
	movl $TRAP_STACK - 0x100, tss + 4
	user
	int $0x31
	kernel
	movl $TRAP_STACK, tss + 4

	check "bad gates"
	default_gate 0x32, 0x0e
	try "int $0x32"
	default_gate 0x32, 0x80
	try "int $0x32"
	.irp selector, 0, KDATA, UCODE, 0x100
	gate 0x32, show_entry, 0x8e, \selector
	try "int $0x32"
	.endr
	descriptor SPARE, 0xffff, 0x00cf1a00
	gate 0x32, show_entry, 0x8e, SPARE
	try "int $0x32"

	check "iret to ring 3 clears the kernel's data segments"
	load fs, KDATA
	load gs, KCODE
	user
	mov %fs, %eax
	mov %gs, %ebx
	mov %es, %ecx
	show %eax, %ebx, %ecx
	kernel

.macro bad_iret code, stack
	check "iret to code \code and stack \stack"
	pushl $\stack
	pushl $USER_STACK
	pushl $2
	pushl $\code
	pushl $0
	try iret
	show %esp
	add $20, %esp
.endm
	bad_iret 0, UDATA
	bad_iret UDATA, UDATA
	bad_iret (KCODE | 3), UDATA
	bad_iret (UCODE & ~3), UDATA
	bad_iret 0x103, UDATA
	bad_iret SPARE, UDATA
	bad_iret UCODE, KDATA
	bad_iret UCODE, (KDATA | 3)
	bad_iret UCODE, UCODE
	bad_iret UCODE, 0

	check "a user cannot return, jump or call into the kernel"
	user
	pushl $2
	pushl $KCODE
	pushl $0
	try iret
	try lret
	try "ljmp $KCODE, $0"
	try "lcall $KCODE | 3, $0"
	show %esp
	kernel

	check "lret enters ring 3 and drops its arguments on both stacks"
	pushl $UDATA
	pushl $USER_STACK - 8
	sub $8, %esp
	pushl $UCODE
	pushl $1f
	lret $8
1:	mov %cs, %eax
	show %eax, %esp
	kernel

	power_off

show_entry:
	show_flags 0x7700
	mov %ss, %eax
	show %eax, %esp, 8(%esp)
	testb $3, 4(%esp)
	jz 1f
	movzwl 16(%esp), %eax
	show 12(%esp), %eax
1:	iret
