//go:build !purego

#include "textflag.h"

// func prefetch(base unsafe.Pointer, size int, indexes []int32, shift int)
TEXT ·prefetch(SB), NOSPLIT, $0-48
	MOVD base+0(FP), R0
	MOVD size+8(FP), R1
	MOVD indexes_base+16(FP), R2
	MOVD indexes_len+24(FP), R3
	MOVD shift+40(FP), R5
	CBZ  R3, done

next:
	MOVW.P 4(R2), R6
	BIC    R6->63, R6
	LSR    R5, R6
	MUL    R1, R6
	ADD    R0, R6
	PRFM   (R6), PLDL2KEEP
	SUB    $1, R3
	CBNZ   R3, next

done:
	RET

// func prefetchAcross(base unsafe.Pointer, size int, indexes []int32, shift, lastByte int)
TEXT ·prefetchAcross(SB), NOSPLIT, $0-56
	MOVD base+0(FP), R0
	MOVD size+8(FP), R1
	MOVD indexes_base+16(FP), R2
	MOVD indexes_len+24(FP), R3
	MOVD shift+40(FP), R5
	MOVD lastByte+48(FP), R7
	CBZ  R3, done

next:
	MOVWU.P 4(R2), R6
	LSR     R5, R6
	MUL     R1, R6
	ADD     R0, R6
	PRFM    (R6), PLDL1KEEP
	ADD     R7, R6
	PRFM    (R6), PLDL1KEEP
	SUB     $1, R3
	CBNZ    R3, next

done:
	RET
