	.include "runtime.inc"

.macro try_selector selector
	mov $\selector, %eax
	try "mov %ax, %fs"
	mov %ss, %ebx
	try "mov %ax, %ss"
	mov %bx, %ss
	.irp instruction, "lar %eax, %ecx", "lsl %eax, %ecx", "verr %ax", "verw %ax"
	xor %ecx, %ecx
	\instruction
	show_flags 0x40
	and $0xf0ffff, %ecx
	show %ecx
	.endr
.endm

	.irp selector, 0, KCODE, KDATA, UCODE, UDATA, (KDATA | 3), TSS, 0x40, 0x14
	check "selector \selector in each ring"
	try_selector \selector
	user
	try_selector \selector
	kernel
	.endr

	# Absent, read-only, execute-only, conforming, ring 1, an LDT, nothing.
	.irp access, 0x12, 0x72, 0x90, 0xf0, 0x98, 0x9e, 0xb2, 0x82, 0x00
	check "a descriptor with access byte \access in each ring"
	descriptor SPARE, 0xffff, (0x00cf0000 | \access << 8)
	try_selector SPARE
	user
	try_selector (SPARE | 3)
	kernel
	.endr

	check "loading a data segment marks it accessed"
	descriptor SPARE, 0xffff, 0x00cf9200
	load fs, SPARE
	show gdt + SPARE + 4

	check "a segment keeps its base until it is loaded again"
	movl $0x1111, DATA + 0x10
	movl $0x2222, DATA + 0x20
	descriptor SPARE, 0x0010ffff, 0x00cf9300
	load ds, SPARE
	mov DATA, %eax
	movw $0x20, %es:gdt + SPARE + 2
	mov DATA, %ebx
	load ds, SPARE
	mov DATA, %ecx
	load ds, UDATA
	show %eax, %ebx, %ecx

	check "a hot function follows the base of its data segment"
	.irp selector, UDATA, SPARE, UDATA
	load ds, \selector
	call sum_data
	show %eax
	.endr

	check "EBP and ESP address the stack segment"
	mov $DATA, %ebp
	mov $DATA, %esi
	load ds, SPARE
	show (%ebp), (%esi), %ds:(%ebp), %ss:(%esi)
	load ds, UDATA

	check "a faulting pop of a segment keeps the stack pointer"
	pushl $0x40
	try "pop %es"
	show %esp
	pop %eax

	check "far pointers load both parts or neither"
	movl $0x12345678, DATA
	.irp instruction, lds, les, lfs, lgs
	movw $UDATA, DATA + 4
	try "\instruction DATA, %eax"
	movw $0x40, DATA + 4
	xor %ebx, %ebx
	try "\instruction DATA, %ebx"
	show %eax, %ebx
	.endr
	movl $KERNEL_STACK - 64, DATA
	movw $KDATA, DATA + 4
	lss DATA, %esp
	show %esp

	check "far calls and jumps within a ring"
	descriptor SPARE, 0x0100ffff, 0x00cf9b00
	lcall $SPARE, $far_function - 0x100
	show %eax, %ebx, %esp
	movl $far_function - 0x100, DATA
	movw $SPARE, DATA + 4
	lcall *DATA
	show %eax, %ebx, %esp
	.irp selector, 0, KDATA, UCODE, 0x40, (KCODE | 3)
	try "ljmp $\selector, $0"
	.endr

	check "conforming code runs in its caller's ring"
	descriptor SPARE, 0xffff, 0x00cf9f00
	user
	lcall $SPARE, $far_function
	show %eax, %ebx
	kernel

	check "a 16-bit stack moves SP alone"
	descriptor SPARE, 0xffff, 0x00009300
	load ss, SPARE
	mov $0xabcd6800, %esp
	pushl $0x1234
	pushw $0x56
	mov %esp, %eax
	load ss, KDATA
	mov $KERNEL_STACK, %esp
	show %eax, 0x67fa

	check "arpl"
	mov $0x10, %eax
	mov $3, %ebx
	arpl %bx, %ax
	show_flags 0x40
	arpl %bx, %ax
	show_flags 0x40
	show %eax

	check "ltr marks the TSS busy and refuses it then"
	movzbl gdt + TSS + 5, %eax
	show %eax
	.irp selector, TSS, KDATA
	mov $\selector, %eax
	try "ltr %ax"
	.endr

	power_off

far_function:
	mov %cs, %eax
	movzwl 4(%esp), %ebx
	lret

sum_data:
	xor %eax, %eax
	mov $5000, %ecx
1:	add DATA, %eax
	loop 1b
	ret
