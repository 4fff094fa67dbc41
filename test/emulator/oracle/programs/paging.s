	.include "runtime.inc"

	check "a read sets accessed and a write sets dirty"
	map 0, (FRAME | P | W)
	show TEST_TABLE
	mov PAGE, %eax
	show TEST_TABLE, DIRECTORY + 4
	movb $1, PAGE
	show TEST_TABLE, DIRECTORY + 4

	check "cleared bits are set again after invlpg, and after loading CR3"
	map 0, (FRAME | P | W)
	incl PAGE
	show TEST_TABLE
	andl $~0x60, TEST_TABLE
	mov %cr3, %eax
	mov %eax, %cr3
	cmpl $0, PAGE
	show TEST_TABLE

	check "a hot loop sets the bits again each time they are cleared"
	xor %ebx, %ebx
	mov $5000, %ecx
1:	map 0, (FRAME | P | W)
	mov PAGE, %eax
	movzbl TEST_TABLE, %eax
	add %eax, %ebx
	mov %ecx, PAGE
	movzbl TEST_TABLE, %eax
	add %eax, %ebx
	loop 1b
	show %ebx

	check "a fetch sets accessed only"
	movb $0xc3, FRAME + 0x1000
	map 1, (FRAME + 0x1000 | P | W)
	call PAGE + 0x1000
	show TEST_TABLE + 4

	check "absent page, from the kernel"
	map 0, 0
	try "mov PAGE + 4, %eax"
	try "movl $1, PAGE + 8"
	try "mov 0x800000, %eax"
	show TEST_TABLE

	check "absent page, from a user"
	user
	try "mov PAGE, %al"
	try "movb $1, PAGE"
	try "mov 0xc0000000, %eax"
	kernel

	.irp directory, 1, 3, 5, 7
	.irp table, 1, 3, 5, 7
	check "rights \directory in the directory and \table in the table"
	movl $TEST_TABLE | \directory, DIRECTORY + 4
	map 0, (FRAME | \table)
	try "mov PAGE, %eax"
	try "mov %eax, PAGE"
	user
	try "mov PAGE, %eax"
	try "mov %eax, PAGE"
	kernel
	show TEST_TABLE
	.endr
	.endr

	check "without WP the kernel writes to a read-only page, and a user still cannot"
	map 0, (FRAME | P | U)
	mov $0x80000011, %eax
	mov %eax, %cr0
	try "movl $5, PAGE"
	user
	try "movl $6, PAGE"
	kernel
	mov $0x80010011, %eax
	mov %eax, %cr0
	try "movl $7, PAGE"
	show FRAME, TEST_TABLE

	check "an access that crosses into an absent page changes nothing"
	map 0, (FRAME | P | W | U)
	map 1, 0
	movl $0x11223344, FRAME + 0xffc
	mov $0x55, %eax
	try "mov PAGE + 0xffe, %eax"
	try "movl $-1, PAGE + 0xffd"
	try "movw $-1, PAGE + 0xfff"
	show %eax, FRAME + 0xffc

	check "an access that crosses out of an absent page"
	map 2, (FRAME + 0x1000 | P | W | U)
	movl $0, FRAME + 0x1000
	try "movl $-1, PAGE + 0x1ffe"
	show FRAME + 0x1000

	check "an access across two frames that are not neighbours"
	map 0, (FRAME + 0x2000 | P | W | U)
	map 1, (FRAME | P | W | U)
	movl $0xa1b2c3d4, PAGE + 0xfff
	addl $0x01010130, PAGE + 0xfff
	show FRAME + 0x2ffc, FRAME, TEST_TABLE, TEST_TABLE + 4

	check "a faulting read-modify-write keeps the flags and registers"
	map 0, (FRAME | P | U)
	movl $-1, FRAME
	mov $1, %eax
	mov $2, %ebx
	.irp instruction, "add %eax, PAGE", "adc %eax, PAGE", "xadd %eax, PAGE", "xchg %eax, PAGE", "negl PAGE", "shll PAGE", "rcrl $3, PAGE", "btsl $1, PAGE", "incl PAGE", "shld $4, %ebx, PAGE"
	cmp %eax, %ebx
	try "\instruction"
	show_flags
	show %eax
	.endr

	check "a faulting push, call, pop or enter keeps the stack pointer"
	map 0, 0
	map 1, (FRAME | P | W | U)
	map 2, 0
	user
	.irp instruction, "push %eax", "call .", "pushfl", "enter $8, $0", "pushl DATA", "push %ds"
	mov $PAGE + 0x1000, %esp
	try "\instruction"
	mov %esp, %ebx
	mov $USER_STACK, %esp
	show %ebx
	.endr
	.irp instruction, "pop %eax", "ret", "popfl", "leave"
	mov $PAGE + 0x2000, %esp
	mov $PAGE + 0x2100, %ebp
	try "\instruction"
	mov %esp, %ebx
	mov $USER_STACK, %esp
	show %ebx, %ebp
	.endr
	try "popl PAGE"
	show %esp
	try "pushl PAGE"
	try "call *PAGE"
	show %esp
	kernel

	check "a conditional move reads its operand even when it does not move"
	xor %eax, %eax
	try "cmovnz PAGE, %eax"

	check "lea and the long nop read nothing"
	try "lea PAGE, %eax", "nopl PAGE"

	check "a jump to an absent page faults there"
	movl $PAGE, try_start
	movl $1f, try_end
	jmp PAGE + 5
1:
	check "an instruction that crosses into an absent page faults at its start"
	map 2, 0
	movl $0x00b84040, FRAME + 0xffc		# inc %eax; inc %eax; mov $..., %eax
	movl $1f, try_end
	xor %eax, %eax
	jmp PAGE + 0x1ffc
1:	show %eax

	check "a user cannot run a kernel page"
	map 1, (FRAME | P | W)
	user
	movl $1f, try_end
	jmp PAGE + 0x1ffc
1:	kernel

	check "the same address runs other code after it is mapped anew"
	movl $0xc301c083, FRAME			# add $1, %eax; ret
	movl $0xc307c083, FRAME + 0x1000	# add $7, %eax; ret
	xor %eax, %eax
	.irp frame, FRAME, (FRAME + 0x1000), FRAME
	map 0, (\frame | P)
	mov $3000, %ecx
1:	call PAGE
	loop 1b
	show %eax
	.endr

	check "code changed through another mapping runs as changed"
	movb $3, FRAME + 2
	mov $3000, %ecx
1:	call PAGE
	loop 1b
	show %eax

	check "a loop that patches its own next instruction"
	xor %eax, %eax
	mov $3000, %ecx
1:	mov %cl, 2f + 2
	jmp 2f
2:	add $0, %eax
	loop 1b
	show %eax

	check "a hot loop that runs into an absent page stops with exact registers"
	map 0, (FRAME | P | W)
	map 1, (FRAME + 0x1000 | P | W)
	mov $PAGE, %esi
	xor %ebx, %ebx
	try "1: add $3, %ebx", "mov %bl, (%esi)", "inc %esi", "jmp 1b"
	show %esi, %ebx
	show_flags

	power_off
