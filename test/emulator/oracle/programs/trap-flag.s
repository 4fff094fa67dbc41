	.include "runtime.inc"

	check "the trap comes after each instruction, from the one after popf"
	step nop, "inc %eax", "mov $1, %ebx"

	check "jumps, calls and returns trap at their target"
	step "jmp 1f", nop, "1: call 2f", "jmp 3f", "2: ret", "3: xor %eax, %eax", "jz 4f", nop, "4: jnz 4b"

	check "loading SS holds the trap back for one instruction"
	mov %ss, %eax
	step "mov %ax, %ss", nop, nop

	check "a handler is not stepped, and iret brings the flag back"
	gate 0x30, handler, 0xef
	step nop, "int $0x30", nop, nop

	check "a faulting instruction does not trap"
	step "mov PAGE, %eax"

	check "a user is stepped into the kernel's stack"
	user
	step nop, "int $0x31", nop
	kernel

	check "iret that sets the flag traps after the next instruction"
	movl $1f, try_start
	pushl $2
	pushl $0x102
	pushl $KCODE
	pushl $1f
	iret
1:	nop
	popfl

	check "a hot loop traps at every instruction"
	gate 1, count_step
	movl $0, DATA
	mov $DATA + 0x100, %edi
	mov $5000, %ecx
	xor %eax, %eax
	step "1: add %ecx, %eax", "adc %eax, (%edi)", "push %eax", "pop %ebx", "dec %ecx", "jnz 1b"
	show DATA, DATA + 4, %eax, DATA + 0x100

	power_off

handler:
	show_flags 0x100
	iret

# Counts the steps, and hashes where each was and its flags.
count_step:
	incl DATA
	push %eax
	mov 4(%esp), %eax
	sub try_start, %eax
	add 12(%esp), %eax
	roll $5, DATA + 4
	xor %eax, DATA + 4
	pop %eax
	iret
