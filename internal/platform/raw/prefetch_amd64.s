//go:build !purego

#include "textflag.h"

// func prefetch(base unsafe.Pointer, size int, indexes []int32, shift int)
TEXT ·prefetch(SB), NOSPLIT, $0-48
	MOVQ base+0(FP), DI
	MOVQ size+8(FP), R8
	MOVQ indexes_base+16(FP), SI
	MOVQ indexes_len+24(FP), BX
	MOVQ shift+40(FP), CX
	XORL DX, DX
	LEAQ (SI)(BX*4), BX
	JMP  test

next:
	MOVL       (SI), AX
	TESTL      AX, AX
	CMOVLMI    DX, AX
	SHRL       CX, AX
	IMULQ      R8, AX
	PREFETCHT1 (DI)(AX*1)
	ADDQ       $4, SI

test:
	CMPQ SI, BX
	JB   next
	RET

// func prefetchAcross(base unsafe.Pointer, size int, indexes []int32, shift, lastByte int)
TEXT ·prefetchAcross(SB), NOSPLIT, $0-56
	MOVQ base+0(FP), DI
	MOVQ size+8(FP), R8
	MOVQ indexes_base+16(FP), SI
	MOVQ indexes_len+24(FP), BX
	MOVQ shift+40(FP), CX
	MOVQ lastByte+48(FP), DX
	ADDQ DI, DX
	LEAQ (SI)(BX*4), BX
	JMP  test

next:
	MOVL       (SI), AX
	SHRL       CX, AX
	IMULQ      R8, AX
	PREFETCHT1 (DI)(AX*1)
	PREFETCHT1 (DX)(AX*1)
	ADDQ       $4, SI

test:
	CMPQ SI, BX
	JB   next
	RET
