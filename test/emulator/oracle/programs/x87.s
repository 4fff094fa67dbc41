	.include "runtime.inc"

.macro show_double
	fstpl DATA
	show DATA + 4, DATA
.endm

.macro show_words start, count
	.set at, 0
	.rept \count
	show \start + at
	.set at, at + 4
	.endr
.endm

	check "the environment after fninit"
	fninit
	fnstenv DATA
	show_words DATA, 3

	check "a series for e, in a hot loop"
	fld1
	fld1
	movl $1, DATA
1:	fidivl DATA
	fadd %st, %st(1)
	incl DATA
	cmpl $3000, DATA
	jb 1b
	fstp %st
	fstpt DATA
	show_words DATA, 3

	check "integers round by the control word"
	movl $0xc0200000, DATA + 16		# -2.5
	.irp control, 0x037f, 0x077f, 0x0b7f, 0x0f7f
	movw $\control, DATA
	fldcw DATA
	flds DATA + 16
	fistl DATA + 4
	fchs
	fistpll DATA + 8
	show DATA + 4, DATA + 8
	.endr

	check "comparisons reach the flags, AX and conditional moves"
	fninit
	fldpi
	fld1
	fcomi %st(1), %st
	show_flags 0x45
	fcom %st(1)
	mov $-1, %eax
	fnstsw %ax
	show %eax
	fcmovb %st(1), %st
	fsqrt
	show_double

	check "fsave and frstor carry the stack across other work"
	fninit
	.irp constant, fldl2t, fldl2e, fldlg2, fldln2, fldz, fld1, fldpi, fld1
	\constant
	.endr
	fnsave DATA + 0x100
	fld1
	frstor DATA + 0x100
	fnsave DATA + 0x200
	show_words (DATA + 0x200), 3
	show_words (DATA + 0x21c), 20

	check "registers that fsave has emptied still give their values"
	frstor DATA + 0x100
	fnsave DATA + 0x200
	show_double
	show_double

	check "a ninth push overwrites the first"
	frstor DATA + 0x100
	fldpi
	show_double
	fninit

	check "the 16-bit image is 94 bytes"
	movl $-1, DATA + 0x300 + 92
	frstor DATA + 0x100
	fnsaves DATA + 0x300
	show DATA + 0x300, DATA + 0x300 + 14, DATA + 0x300 + 92

	check "a faulting load or store leaves the stack as it was"
	fld1
	try "fldl PAGE"
	try "fstpl PAGE"
	try "fistpl PAGE"
	try "frstor PAGE"
	fnstenv DATA
	show_words DATA, 3

	check "sine, cosine, arctangent and logarithm, to single precision"
	.irp operation, fsin, fcos, fpatan, fyl2x, f2xm1
	fninit
	fldpi
	fldln2
	\operation
	fstps DATA
	show DATA
	.endr

	power_off
