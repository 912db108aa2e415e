//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func advanceAVX2(lanes []Lane, patterns *[Lanes][]byte, matches *[Lanes]Match) int
TEXT ·advanceAVX2(SB), NOSPLIT, $0-48
	MOVQ lanes_base+0(FP), SI     // the lane read
	MOVQ lanes_len+8(FP), R8
	MOVQ patterns+24(FP), R9
	MOVQ matches+32(FP), R10
	MOVQ SI, DI                   // the lane written, which stays put if this one is dropped
	SHLQ $5, R8
	ADDQ SI, R8
	JMP  test

lane:
	MOVL    Lane_Lo(SI), AX
	MOVL    Lane_Hi(SI), BX
	MOVL    Lane_Shrunk(SI), CX
	MOVL    Lane_Left(SI), R11
	MOVL    Lane_Slot(SI), R12
	MOVL    BX, DX
	SUBL    AX, DX
	CMPL    DX, Lane_Size(SI)
	CMOVLNE AX, CX
	MOVL    AX, Lane_Lo(DI)
	MOVL    BX, Lane_Hi(DI)
	MOVL    DX, Lane_Size(DI)
	MOVL    CX, Lane_Shrunk(DI)
	MOVL    R12, Lane_Slot(DI)
	ANDL    $(const_Lanes-1), R12
	LEAQ    (R12)(R12*1), R13
	MOVL    AX, Match_Lo(R10)(R13*8)
	MOVL    BX, Match_Hi(R10)(R13*8)
	MOVL    CX, Match_Shrunk(R10)(R13*8)

	// With no byte left, read a harmless one from the lane itself.
	ADDQ    R13, R12
	MOVQ    (R9)(R12*8), R12
	SUBQ    $1, R11
	LEAQ    (R12)(R11*1), R12
	CMOVQCS SI, R12
	MOVBLZX (R12), R12
	MOVL    R11, Lane_Left(DI)
	MOVL    R12, Lane_Symbol(DI)

	// Keep the lane if neither Left - 1 nor Size - 1 is negative.
	MOVLQSX DX, DX
	DECQ    DX
	ORQ     DX, R11
	LEAQ    Lane__size(DI), AX
	CMOVQPL AX, DI
	ADDQ    $Lane__size, SI

test:
	CMPQ SI, R8
	JB   lane
	SUBQ lanes_base+0(FP), DI
	SHRQ $5, DI
	MOVQ DI, ret+40(FP)
	RET
