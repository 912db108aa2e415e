//go:build !purego

#include "textflag.h"

// From byte 64-k on, this has k bytes of zeros and then ones.
DATA  padding<>+64(SB)/8, $-1
DATA  padding<>+72(SB)/8, $-1
DATA  padding<>+80(SB)/8, $-1
DATA  padding<>+88(SB)/8, $-1
DATA  padding<>+96(SB)/8, $-1
DATA  padding<>+104(SB)/8, $-1
DATA  padding<>+112(SB)/8, $-1
DATA  padding<>+120(SB)/8, $-1
GLOBL padding<>(SB), RODATA|NOPTR, $128

// func leastAVX2(values []byte, starts, ends, least *int32, count int) int
TEXT ·leastAVX2(SB), NOSPLIT, $0-64
	MOVQ values_base+0(FP), SI
	MOVQ values_len+8(FP), R8
	MOVQ starts+24(FP), R9
	MOVQ ends+32(FP), R12
	MOVQ least+40(FP), DI
	MOVQ count+48(FP), CX
	LEAQ padding<>+64(SB), R13
	SUBQ $64, R8
	XORL BX, BX

stretch:
	MOVL     (R9)(BX*4), R10
	MOVL     (R12)(BX*4), R11
	CMPQ     R11, R8
	JGT      done
	LEAQ     (SI)(R10*1), AX
	SUBQ     R11, R10          // minus the values that are left
	JGE      done
	VPCMPEQB Y0, Y0, Y0
	CMPQ     R10, $-64
	JGE      last

whole:
	VPMINUB (AX), Y0, Y0
	VPMINUB 32(AX), Y0, Y0
	ADDQ    $64, AX
	ADDQ    $64, R10
	CMPQ    R10, $-64
	JLT     whole

last:
	VMOVDQU      (AX), Y1
	VMOVDQU      32(AX), Y2
	VPOR         (R13)(R10*1), Y1, Y1    // The values past the end become 255.
	VPOR         32(R13)(R10*1), Y2, Y2
	VPMINUB      Y1, Y0, Y0
	VPMINUB      Y2, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPMINUB      X1, X0, X0
	VPSRLW       $8, X0, X1
	VPMINUB      X1, X0, X0              // Each 16 bits now hold the less of their two bytes.
	VPHMINPOSUW  X0, X0
	VMOVD        X0, AX
	MOVBLZX      AX, AX
	MOVL         AX, (DI)(BX*4)
	INCQ         BX
	CMPQ         BX, CX
	JB           stretch

done:
	MOVQ BX, ret+56(FP)
	VZEROUPPER
	RET

// OUTSIDE shifts into R8 a bit for each of four values that lies outside.
#define OUTSIDE(at) \
	VPADDQ    at(SI), Y0, Y2 \
	VPCMPGTQ  Y1, Y2, Y2     \
	VMOVMSKPD Y2, AX         \
	SHLL      $4, R8         \
	ORL       AX, R8

// func withinAVX2(values, masks *uint64, words int, least, width uint64)
TEXT ·withinAVX2(SB), NOSPLIT, $0-40
	MOVQ values+0(FP), SI
	MOVQ masks+8(FP), DI
	MOVQ words+16(FP), CX
	SHLQ $2, CX

	// AVX2 compares only signed numbers, so both sides get their top bit flipped.
	MOVQ         least+24(FP), AX
	NEGQ         AX
	BTCQ         $63, AX
	VMOVQ        AX, X0
	VPBROADCASTQ X0, Y0
	MOVQ         width+32(FP), AX
	BTCQ         $63, AX
	VMOVQ        AX, X1
	VPBROADCASTQ X1, Y1

sixteen:
	XORL R8, R8
	OUTSIDE(96)
	OUTSIDE(64)
	OUTSIDE(32)
	OUTSIDE(0)
	NOTL R8
	MOVW R8, (DI)
	ADDQ $128, SI
	ADDQ $2, DI
	DECQ CX
	JNE  sixteen
	VZEROUPPER
	RET
