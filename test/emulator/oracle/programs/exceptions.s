	.include "runtime.inc"

	check "division by zero, and quotients that do not fit"
	xor %ebx, %ebx
	mov $5, %eax
	try "div %bl"
	try "idiv %bx"
	try "div %ebx"
	try "aam $0"
	dec %ebx
	mov $0x80000000, %eax
	cdq
	try "idiv %ebx"
	try "div %ebx"
	show %eax, %edx
	mov $0x8000, %eax
	try "idiv %bl"
	cwd
	try "idiv %bx"
	mov $0xff80, %eax
	try "idiv %bl"
	neg %ebx
	try "idiv %bl"
	show %eax

	check "into and bound"
	xor %eax, %eax
	try into
	mov $0x7f, %al
	inc %al
	try into
	movl $-3, DATA
	movl $7, DATA + 4
	.irp index, -4, -3, 7, 8
	mov $\index, %eax
	try "bound %eax, DATA"
	show %eax
	.endr

	.irp bytes, "0x0f, 0x0b", "0x0f, 0xb9, 0xc0", "0x0f, 0xff, 0xc0", "0x0f, 0x04", "0xff, 0xff", "0xfe, 0xd0", "0xff, 0xd8", "0xff, 0xe8", "0x8d, 0xc0", "0x8e, 0xc8", "0x8e, 0xf0", "0x8c, 0xf0", "0x62, 0xc0", "0xc4, 0xc0, 0, 0", "0x0f, 0xb2, 0xc0", "0x0f, 0xc7, 0xc8", "0x0f, 0xba, 0xc0, 0", "0x0f, 0x00, 0xf0", "0x0f, 0x20, 0xc8", "0xf0, 0x01, 0xc0", "0xf0, 0x03, 0x00", "0xf0, 0x39, 0x00", "0x0f, 0xaa"
	check "invalid opcode \bytes"
	mov $DATA, %eax
	try ".byte \bytes"
	.endr

	check "an instruction may have 15 bytes and no more"
	try ".fill 14, 1, 0x2e", nop
	try ".fill 15, 1, 0x2e", nop

	check "endbr32 and pause do nothing"
	try ".byte 0xf3, 0x0f, 0x1e, 0xfb", pause

	# EM, TS, then TS with MP.
	.irp bits, 4, 8, 10
	check "x87 instructions with CR0 bits \bits"
	mov $0x80010011 | \bits, %eax
	mov %eax, %cr0
	try fninit
	try "flds PAGE"
	try fwait
	clts
	try fninit
	.endr

	check "a fault while delivering a harmless exception is delivered in its place"
	default_gate 6, 0x0e
	gate 11, show_not_present
	try ud2
	default_gate 6

	check "a second contributory fault is a double fault"
	default_gate 13, 0x0e
	mov $0x40, %eax
	try "mov %ax, %fs"
	default_gate 13
	default_gate 0, 0x0e
	try "aam $0"

	check "a fault while delivering a page fault is a double fault"
	default_gate 14, 0x0e
	try "mov PAGE, %eax"
	default_gate 14

	check "a kernel stack that is not mapped ends in a triple fault"
	mov $PAGE + 0x100, %esp
	push %eax
	power_off

# QEMU leaves out the EXT bit of the error code.
show_not_present:
	andl $~1, (%esp)
	jmp stubs + 16 * 11
