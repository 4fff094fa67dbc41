# The start of every oracle program: a boot sector, flat segments, paging, and macros that report
# over the serial port. The program follows, in ring 0 with interrupts off.

	.set KCODE, 0x08
	.set KDATA, 0x10
	.set UCODE, 0x1b
	.set UDATA, 0x23
	.set TSS, 0x28
	.set SPARE, 0x30		# Two descriptors for tests to fill in.
	.set SPARE2, 0x38

	.set KERNEL_STACK, 0x7000
	.set TRAP_STACK, 0x6000
	.set DIRECTORY, 0x100000
	.set LOW_TABLE, 0x101000	# Maps the first 4 MB to itself, for both rings.
	.set TEST_TABLE, 0x102000	# Maps PAGE and up, as each test chooses.
	.set IDT, 0x103000
	.set DATA, 0x104000
	.set USER_STACK, 0x110000
	.set FRAME, 0x200000
	.set PAGE, 0x400000
	.set COM1, 0x3f8

	.set P, 1
	.set W, 2
	.set U, 4
	.set ARITHMETIC_FLAGS, 0x8d5

# Starts a line of the report.
.macro check name
	call print_inline
	.asciz "\n\name:"
.endm

# Adds values to the line. Changes no register or flag.
.macro show values:vararg
	.irp value, \values
	pushl \value
	call print_hex
	.endr
.endm

.macro show_flags mask=ARITHMETIC_FLAGS
	pushfl
	pushfl
	andl $\mask, 4(%esp)
	popfl
	call print_hex
.endm

# Runs code that may fault. A fault is reported with its offset in the code, and skips the rest.
.macro try code:vararg
	movl $.Lstart\@, %ss:try_start
	movl $.Lend\@, %ss:try_end
.Lstart\@:
	.irp instruction, \code
	\instruction
	.endr
.Lend\@:
.endm

# Single-steps the code, and then the instructions that clear the flag.
.macro step code:vararg
	movl $.Lstart\@, try_start
	movl $.Lend\@, try_end
	pushl $2
	pushl $0x102
	popfl
.Lstart\@:
	.irp instruction, \code
	\instruction
	.endr
.Lend\@:
	popfl
.endm

.macro user flags=2
	pushl $UDATA
	pushl $USER_STACK
	pushl $\flags
	pushl $UCODE
	pushl $.Luser\@
	iret
.Luser\@:
.endm

.macro kernel
	int $0x80
.endm

.macro map index, entry
	movl $\entry, TEST_TABLE + 4 * \index
	invlpg PAGE + 0x1000 * \index
.endm

.macro descriptor selector, low, high
	movl $\low, gdt + \selector
	movl $\high, gdt + \selector + 4
.endm

.macro gate vector, handler, type=0x8e, selector=KCODE
	movl $\handler, IDT + 8 * \vector + 4
	pushw IDT + 8 * \vector + 4
	popw IDT + 8 * \vector
	movw $\selector, IDT + 8 * \vector + 2
	movw $\type << 8, IDT + 8 * \vector + 4
.endm

.macro default_gate vector, type=0x8e
	gate \vector, (stubs + 16 * \vector), \type
.endm

.macro load segment, selector
	pushl $\selector
	popl %\segment
.endm

.macro power_off
	call print_inline
	.asciz "\n"
	outb %al, $0xf4
.endm

	.code16
	.globl _start
_start:	cli
	cld
	xor %ax, %ax
	mov %ax, %ds
	mov %ax, %ss
	mov $KERNEL_STACK, %sp
1:	mov $packet, %si
	mov $0x42, %ah
	int $0x13
	addw $0x20, packet + 6
	incw packet + 8
	cmpw $SECTORS, packet + 8
	jb 1b
	cli
	lgdtl gdt_pointer
	mov $0x11, %eax
	mov %eax, %cr0
	ljmpl $KCODE, $start32
packet:	.word 16, 1, 0, 0x7e0
	.quad 1
	.org 510
	.word 0xaa55

	.code32
	.balign 8
gdt:	.quad 0, 0x00cf9b000000ffff, 0x00cf93000000ffff, 0x00cffb000000ffff, 0x00cff3000000ffff
	.word tss_end - tss - 1, tss, 0x8900, 0
	.quad 0, 0
gdt_pointer:
	.word 8 * 8 - 1
	.long gdt
idt_pointer:
	.word 0x90 * 8 - 1
	.long IDT
	.balign 4
tss:	.long 0, TRAP_STACK, KDATA
	.fill 22, 4, 0
	.word 0, io_map - tss
io_map:	.fill COM1 / 8, 1, 0xff
	.byte 0, 0xff			# Ring 3 may print.
tss_end:

# Data that changes stays off the pages that hold code.
	.set try_start, DATA - 8
	.set try_end, DATA - 4

print_byte:
	push %edx
	push %eax
	mov $COM1 + 5, %dx
1:	inb %dx, %al
	test $0x20, %al
	jz 1b
	pop %eax
	mov $COM1, %dx
	outb %al, %dx
	pop %edx
	ret

# Prints the string that follows the call.
print_inline:
	xchg %esi, (%esp)
	pushfl
	push %eax
1:	mov %cs:(%esi), %al
	inc %esi
	test %al, %al
	jz 2f
	call print_byte
	jmp 1b
2:	pop %eax
	popfl
	xchg %esi, (%esp)
	ret

# Prints and pops its argument.
print_hex:
	pushfl
	pushal
	mov $' ', %al
	call print_byte
	mov 40(%esp), %ebx
	mov %ebx, %ecx
	or $1, %ecx
	bsr %ecx, %ecx
	and $28, %ecx
1:	mov %ebx, %eax
	shr %cl, %eax
	and $15, %eax
	mov %cs:digits(%eax), %al
	call print_byte
	sub $4, %ecx
	jns 1b
	popal
	popfl
	ret $4
digits:	.ascii "0123456789abcdef"

	.balign 16
stubs:	.set vector, 0
	.rept 0x40
	.balign 16
	.if vector != 8 && (vector < 10 || vector > 14) && vector != 17
	pushl $0
	.endif
	pushl $vector
	jmp report_interrupt
	.set vector, vector + 1
	.endr

# Prints [vector, error code, offset, CS, system flags, and CR2 for a page fault].
report_interrupt:
	push %eax
	call print_inline
	.asciz " ["
	show 4(%esp), 8(%esp)
	cmpl $8, 4(%esp)		# A double fault's frame is undefined.
	je 1f
	mov 12(%esp), %eax
	sub %ss:try_start, %eax
	show %eax
	movzwl 16(%esp), %eax
	show %eax
	mov 20(%esp), %eax
	and $0x7700, %eax
	show %eax
	cmpl $14, 4(%esp)
	jne 1f
	mov %cr2, %eax
	show %eax
1:	call print_inline
	.asciz " ]"
	cmpl $1, 4(%esp)		# A single step goes on where it was.
	je 2f
	mov %ss:try_end, %eax
	mov %eax, 12(%esp)
2:	pop %eax
	add $8, %esp
	iret

enter_kernel:
	load ds, UDATA
	load es, UDATA
	popl DATA - 12
	mov $KERNEL_STACK, %esp
	pushl $2
	popfl
	jmp *DATA - 12

start32:
	load ds, UDATA
	load es, UDATA
	load fs, UDATA
	load gs, UDATA
	mov $KDATA, %ax
	mov %ax, %ss
	mov $KERNEL_STACK, %esp
	mov $0xff, %al
	outb %al, $0x21
	outb %al, $0xa1

	mov $DIRECTORY, %edi
	mov $(USER_STACK - DIRECTORY) / 4, %ecx
	xor %eax, %eax
	rep stosl
	mov $FRAME, %edi
	mov $0x4000 / 4, %ecx
	rep stosl
	movl $LOW_TABLE | P | W | U, DIRECTORY
	movl $TEST_TABLE | P | W | U, DIRECTORY + 4
	mov $LOW_TABLE, %edi
	mov $P | W | U, %eax
1:	stosl
	add $0x1000, %eax
	cmp $PAGE, %eax
	jb 1b
	mov $DIRECTORY, %eax
	mov %eax, %cr3
	mov $0x80010011, %eax
	mov %eax, %cr0

	.set vector, 0
	.rept 0x40
	default_gate vector
	.set vector, vector + 1
	.endr
	gate 0x80, enter_kernel, 0xee
	lidt idt_pointer
	xor %eax, %eax
	lldt %ax
	mov $TSS, %ax
	ltr %ax
	pushl $2
	popfl
	.irp register, eax, ecx, edx, ebx, ebp, esi, edi
	mov $0, %\register
	.endr
