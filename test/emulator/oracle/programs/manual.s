# Where QEMU departs from Intel's manual. Each "expect" comment is what the manual asks for.
	.include "runtime.inc"

	check "a read-modify-write of an absent page faults as a write"
	try "incl PAGE"
	try "xchg %eax, PAGE"
	# expect [ e 2 0 8 0 400000 ] [ e 2 0 8 0 400000 ]

	check "each round of a string instruction traps, and there is no extra round"
	mov $DATA, %edi
	mov $3, %ecx
	step "rep stosb", "rep stosb"
	# expect [ 1 0 0 8 100 ] [ 1 0 0 8 100 ] [ 1 0 2 8 100 ] [ 1 0 4 8 100 ] [ 1 0 5 8 0 ]

	check "those traps are noted in DR6"
	mov %dr6, %eax
	and $0x4000, %eax
	show %eax
	# expect 4000

	check "IRET with NT set and no task to return to"
	try "pushl $0x4002", popf, iret
	pushl $2
	popf
	# expect [ a 0 6 8 4000 ]

	check "IRET faults on the first word that it pops"
	user
	try "mov $PAGE, %esp", iret
	mov $USER_STACK, %esp
	kernel
	# expect [ e 4 5 1b 0 400000 ]

	check "CR0 refuses paging without protection"
	mov $0x80000010, %eax
	try "mov %eax, %cr0"
	# expect [ d 0 0 8 0 ]

	check "a fault while delivering an exception has the EXT bit"
	default_gate 6, 0x0e
	try ud2
	# expect [ b 33 0 8 0 ]

	check "a null segment cannot be used"
	load fs, 0
	try "mov %fs:DATA, %eax"
	# expect [ d 0 0 8 0 ]

	check "code and read-only data cannot be written"
	descriptor SPARE, 0xffff, 0x00cf9100
	load fs, SPARE
	try "mov %eax, %cs:DATA"
	try "mov %fs:DATA, %eax"
	try "mov %eax, %fs:DATA"
	# expect [ d 0 0 8 0 ] [ d 0 0 8 0 ]

	check "the last byte of an access must be within the limit"
	descriptor SPARE, 0x0fff, 0x00409300
	load fs, SPARE
	try "mov %fs:0xffc, %eax"
	show $1
	try "mov %fs:0xffd, %eax"
	# expect 1 [ d 0 0 8 0 ]

	power_off
