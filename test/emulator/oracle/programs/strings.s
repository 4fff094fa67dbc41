	.include "runtime.inc"

.macro registers source, destination, count
	mov $\source, %esi
	mov $\destination, %edi
	mov $\count, %ecx
.endm

	map 1, (FRAME | P | W | U)
	mov $DATA, %edi
	mov $256, %ecx
1:	mov %cl, (%edi)
	inc %edi
	loop 1b

	.irp size, b, w, l
	check "rep movs\size faults part way, writing and reading"
	registers DATA, (PAGE + 0x1ff5), 40
	try "rep movs\size"
	show %esi, %edi, %ecx, FRAME + 0xff8, FRAME + 0xffc
	registers (PAGE + 0x1ff0), (DATA + 0x200), 40
	try "rep movs\size"
	show %esi, %edi, %ecx, DATA + 0x20c, DATA + 0x210

	check "rep stos\size faults part way, downwards"
	registers 0, (PAGE + 0x1009), 40
	mov $0x61626364, %eax
	std
	try "rep stos\size"
	cld
	show %edi, %ecx, FRAME, FRAME + 4

	check "rep lods\size faults part way"
	registers (PAGE + 0x1ff8), 0, 40
	try "rep lods\size"
	show %esi, %ecx, %eax

	check "repe cmps\size and repne scas\size fault part way"
	registers (PAGE + 0x1f00), (PAGE + 0x1f00), 1000
	try "repe cmps\size"
	show %esi, %edi, %ecx
	registers 0, (PAGE + 0x1f00), 1000
	mov $0x77777777, %eax
	try "repne scas\size"
	show %edi, %ecx
	.endr

	check "a count of zero touches nothing"
	registers PAGE, PAGE, 0
	try "rep movsl", "rep stosb", "repe cmpsb"
	show %esi, %edi, %ecx

	check "overlapping copies repeat their pattern"
	registers DATA, (DATA + 1), 7
	rep movsb
	show DATA, DATA + 4
	registers (DATA + 16), (DATA + 19), 4
	rep movsl
	show DATA + 16, DATA + 20, DATA + 24, DATA + 28, DATA + 32
	registers (DATA + 80), (DATA + 79), 6
	std
	rep movsw
	cld
	show DATA + 68, DATA + 72, DATA + 76, DATA + 80

	check "a long store marks every page dirty and no more"
	.irp index, 0, 1, 2, 3
	map \index, (FRAME + 0x1000 * \index | P | W | U)
	.endr
	registers 0, (PAGE + 0x800), (0x2800 / 4)
	rep stosl
	show TEST_TABLE, TEST_TABLE + 4, TEST_TABLE + 8, TEST_TABLE + 12

	check "a copy goes on after the handler maps the page"
	map 1, 0
	gate 14, map_page
	registers DATA, (PAGE + 0xfc2), 50
	user
	rep movsl
	kernel
	default_gate 14
	show %esi, %edi, %ecx, FRAME + 0xffc, FRAME + 0x1000, FRAME + 0x1084

	check "a store over code that has run replaces it"
	movl $0xc3404040, FRAME			# inc %eax three times; ret
	xor %eax, %eax
	mov $3000, %ecx
1:	call FRAME
	loop 1b
	mov %eax, %ebx
	registers 0, FRAME, 3
	mov $0x4b, %al				# dec %ebx
	rep stosb
	call FRAME
	show %ebx

	check "16-bit addresses count in CX and wrap in DI"
	registers 0, 0x1234fffe, 0x56780004
	addr16 repne scasb
	show %edi, %ecx

	power_off

map_page:
	show %ecx, %edi
	map 1, (FRAME + 0x1000 | P | W | U)
	add $4, %esp
	iret
