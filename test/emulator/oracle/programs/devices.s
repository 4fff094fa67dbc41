	.include "runtime.inc"

.macro put port, values:vararg
	mov $\port, %dx
	.irp value, \values
	mov $\value, %al
	outb %al, %dx
	.endr
.endm

.macro get port, mask=0xff
	mov $\port, %dx
	inb %dx, %al
	and $\mask, %eax
.endm

.macro show_ports mask, ports:vararg
	.irp port, \ports
	get \port, \mask
	show %eax
	.endr
.endm

.macro await port, mask, value
.Lpoll\@:
	get \port, \mask
	cmp $\value, %al
	jne .Lpoll\@
.endm

# Unmasks the given IRQs, waits for one, and shows its vector and both in-service registers.
.macro await_interrupt irqs
	put 0x21, (~\irqs & 0xff)
	put 0xa1, (~\irqs >> 8 & 0xff)
	movl $.Lwoken\@, try_end
	sti
	hlt
.Lwoken\@:
.endm

.macro end_interrupt
	put 0xa0, 0x20
	put 0x20, 0x20
.endm

.macro disk_command command, sector, count=1
	put 0x1f2, \count
	put 0x1f3, (\sector & 0xff)
	put 0x1f4, (\sector >> 8)
	put 0x1f5, 0
	put 0x1f6, 0xe0
	put 0x1f7, \command
.endm

.macro read_sector
	await 0x3f6, 0x88, 0x08
	mov $0x1f0, %dx
	mov $DATA, %edi
	mov $256, %ecx
	rep insw
.endm

	.set IRQ_DISK, 1 << 14 | 1 << 2

	.irp vector, 0x20, 0x21, 0x24, 0x2e
	gate \vector, on_irq_\vector
	.endr

	check "8259: initialization clears the mask, which then reads back"
	put 0x43, 0x30				# Stop the BIOS's timer.
	put 0x40, 1, 0
	put 0x20, 0x11
	put 0x21, 0x20, 0x04, 0x01
	put 0xa0, 0x11
	put 0xa1, 0x28, 0x02, 0x01
	show_ports 0xff, 0x21, 0xa1
	put 0x21, 0xff
	put 0xa1, 0x5a
	show_ports 0xff, 0x21, 0xa1

	check "8254: counter 0 requests IRQ 0 while masked, and again after each EOI"
	put 0x43, 0x34
	put 0x40, 0x00, 0x10
	put 0x20, 0x0a
	await 0x20, 1, 1
	.rept 2
	await_interrupt 1
	end_interrupt
	show_ports 0xff, 0x20
	.endr

	check "8259: a poll takes the request, and a specific EOI ends it"
	put 0x20, 0x0a
	await 0x20, 1, 1
	put 0x20, 0x0c
	show_ports 0x87, 0x20
	put 0x20, 0x60, 0x0b
	show_ports 0xff, 0x20

	check "8254: read-back gives the programmed mode"
	.irp control, 0x34, 0x36, 0x38, 0x14, 0x24
	put 0x43, \control
	put 0x40, 0x40, 0x40
	put 0x43, 0xe2
	show_ports 0x3f, 0x40
	.endr

	check "8254: counter 2 counts down and raises its output on the speaker port"
	put 0x61, 0x01
	put 0x43, 0xb0
	put 0x42, 0xff, 0xff
	show_ports 0x23, 0x61
	put 0x43, 0x80
	get 0x42
	show_ports 0xf0, 0x42
	await 0x61, 0x20, 0x20
	put 0x61, 0x02
	show_ports 0x03, 0x61

	check "16550: registers read back, and the divisor has its own"
	put (COM1 + 3), 0x83
	put COM1, 0x0c
	put (COM1 + 1), 0x01
	get COM1
	mov %eax, %ebx
	get (COM1 + 1)
	mov %eax, %ecx
	put (COM1 + 3), 0x03
	put (COM1 + 7), 0xa5
	put (COM1 + 4), 0x0b
	put (COM1 + 2), 0
	show %ebx, %ecx
	show_ports 0xff, (COM1 + 1), (COM1 + 2), (COM1 + 3), (COM1 + 4), (COM1 + 5), (COM1 + 7)
	put (COM1 + 2), 1
	show_ports 0xff, (COM1 + 2)
	put (COM1 + 2), 0

	check "16550: enabling THRE interrupts raises one, and reading IIR clears it"
	put (COM1 + 1), 2
	get (COM1 + 2)
	mov %eax, %ebx
	get (COM1 + 2)
	show %ebx, %eax
	await_interrupt (1 << 4)
	put (COM1 + 1), 0
	end_interrupt

	check "16550: loop mode receives what it sends"
	put (COM1 + 4), 0x1a
	put COM1, 0x42
	await (COM1 + 5), 1, 1
	get COM1
	mov %eax, %ebx
	get (COM1 + 6), 0xf0
	mov %eax, %ecx
	put (COM1 + 4), 0x08
	show %ebx, %ecx
	show_ports 0xff, (COM1 + 5)

	check "8042: self-test, configuration, and the keyboard's answer by interrupt"
	.irp command, 0xaa, 0xab, 0x20
	put 0x64, \command
	await 0x64, 1, 1
	show_ports 0xff, 0x60
	.endr
	show_ports 0x03, 0x64
	put 0x60, 0xee
	await_interrupt (1 << 1)
	show_ports 0xff, 0x60
	end_interrupt

	check "CMOS: the date in BCD, the status registers and RAM"
	.irp register, 0x04, 0x06, 0x07, 0x08, 0x09, 0x32, 0x0b, 0x0d
	put 0x70, \register
	show_ports 0xff, 0x71
	.endr
	put 0x70, 0x40
	put 0x71, 0x99
	show_ports 0xff, 0x71

	check "VGA: the cursor takes word writes"
	mov $0x3d4, %dx
	mov $0x030e, %ax
	outw %ax, %dx
	mov $0x210f, %ax
	outw %ax, %dx
	show_ports 0xff, 0x3d4, 0x3d5
	put 0x3d4, 0x0e
	show_ports 0xff, 0x3d5

	check "a port with no device reads as all ones"
	show_ports 0xff, 0x2f8, 0x1234
	inl %dx, %eax
	show %eax

	check "IDE: a reset leaves a disk's signature, and none for the absent device"
	put 0x3f6, 0x04, 0x00
	await 0x3f6, 0x80, 0
	show_ports 0xff, 0x1f1, 0x1f2, 0x1f3, 0x1f4, 0x1f5, 0x1f6, 0x1f7
	put 0x1f6, 0xb0
	show_ports 0xff, 0x1f1, 0x1f2, 0x1f3, 0x1f4, 0x1f5, 0x1f6, 0x1f7

	check "IDE: an empty channel reads as zeros"
	put 0x172, 0x55
	show_ports 0xff, 0x172, 0x177, 0x376

	check "IDE: IDENTIFY interrupts and gives the names and the size"
	disk_command 0xec, 0
	await_interrupt IRQ_DISK
	show_ports 0xff, 0x1f7
	end_interrupt
	read_sector
	show DATA + 20, DATA + 24, DATA + 54, DATA + 58, DATA + 62, DATA + 66, DATA + 120
	show_ports 0xff, 0x1f7

	check "IDE: two sectors are written, with an interrupt after each"
	disk_command 0x30, 2000, 2
	mov $0x7c00, %esi
	.rept 2
	await 0x3f6, 0x88, 0x08
	mov $0x1f0, %dx
	mov $128, %ecx
	rep outsl
	await_interrupt IRQ_DISK
	show_ports 0xff, 0x1f7
	end_interrupt
	.endr

	check "IDE: and read back, with an interrupt before each"
	disk_command 0x20, 2000, 2
	mov $0x7c00, %esi
	.rept 2
	await_interrupt IRQ_DISK
	show_ports 0xff, 0x1f7
	end_interrupt
	read_sector
	mov $DATA, %edi
	mov $8, %ecx
	repe cmpsl
	show %ecx
	add $512 - 32, %esi
	.endr
	show_ports 0xff, 0x1f7, 0x1f2, 0x1f3, 0x1f4

	check "IDE: a sector past the end and an unknown command are errors"
	disk_command 0x20, 2048
	await_interrupt IRQ_DISK
	show_ports 0xff, 0x1f7, 0x1f1
	end_interrupt
	disk_command 0x01, 0
	await_interrupt IRQ_DISK
	show_ports 0xff, 0x1f7, 0x1f1
	end_interrupt

	check "IDE: rep insw faults part way"
	put 0x3f6, 0x02
	disk_command 0x20, 0
	await 0x3f6, 0x88, 0x08
	map 0, (FRAME | P | W)
	mov $0x1f0, %dx
	mov $PAGE + 0xff0, %edi
	mov $256, %ecx
	try "rep insw"
	show %ecx, %edi

	check "8042: command FE resets the machine"
	put 0x64, 0xfe
	hlt

	.irp vector, 0x20, 0x21, 0x24, 0x2e
on_irq_\vector:
	show $\vector
	jmp on_irq
	.endr
on_irq:	put 0x20, 0x0b
	put 0xa0, 0x0b
	show_ports 0xff, 0x20, 0xa0
	add $12, %esp
	jmp *try_end
