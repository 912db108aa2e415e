//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "popcount_amd64.h"

// COUNT_BELOW leaves in the bytes of v how many ones of Y4 and Y5 lie before an offset.
#define COUNT_BELOW(offset, v) \
	CMPL    offset, R13;           \
	CMOVLHI R13, offset;           \
	MOVL    offset, DX;            \
	ANDL    $7, DX;                \
	SHLL    $7, DX;                \
	SHRL    $3, offset;            \
	SUBQ    offset, DX;            \
	VPAND   (R12)(DX*1), Y4, v;    \
	VPAND   32(R12)(DX*1), Y5, Y2; \
	COUNT_BYTES(v, Y3);            \
	COUNT_BYTES(Y2, Y3);           \
	VPADDB  Y2, v, v

// decodeBitmapsAVX2 is bitmapRank for both ends of each listed lane. It masks the whole block to
// the bits before an end, counts those in vectors, and adds the head.
//
// func decodeBitmapsAVX2(t *RunTables, r *Ranges, s *Scratch, count int, wide *Column, listed int) int
TEXT ·decodeBitmapsAVX2(SB), NOSPLIT, $0-56
	LOAD_POPCOUNT(AX)
	MOVQ         t+0(FP), AX
	MOVQ         RunTables_Blocks(AX), R8
	VPBROADCASTD RunTables_Rows(AX), X6
	MOVQ         r+8(FP), R9
	MOVQ         s+16(FP), R14
	MOVQ         wide+32(FP), R15
	MOVQ         listed+40(FP), DI
	LEAQ         ·bitmapBelow+64(SB), R12
	MOVL         $const_HeadAt, R13
	XORL         SI, SI

decode:
	MOVL         Scratch_bitmaps(R14)(SI*4), R10
	MOVL         Scratch_blocks(R14)(R10*4), BX
	SHLQ         $6, BX
	ADDQ         R8, BX
	VMOVDQU      (BX), Y4
	VMOVDQU      32(BX), Y5
	MOVL         Scratch_keys(R14)(R10*4), DX
	SHRL         $1, DX
	MOVL         Ranges_Lo(R9)(R10*4), AX
	SUBL         DX, AX
	MOVL         Ranges_Hi(R9)(R10*4), CX
	SUBL         DX, CX
	MOVL         CX, R11
	COUNT_BELOW(AX, Y0)
	COUNT_BELOW(CX, Y1)
	SUM_BYTES
	VPBROADCASTD (const_HeadAt/8)(BX), X1
	VPADDD       X1, X0, X0
	VPMINUD      X6, X0, X0
	VMOVD        X0, Ranges_Lo(R9)(R10*4)
	VPEXTRD      $1, X0, CX

	// A lane whose Hi lies past the block keeps it, and stays among the wide ones.
	MOVL    R10, (R15)(DI*4)
	LEAQ    1(DI), BX
	CMPL    R11, R13
	CMOVLGT Ranges_Hi(R9)(R10*4), CX
	CMOVQGT BX, DI
	MOVL    CX, Ranges_Hi(R9)(R10*4)
	INCQ    SI
	CMPQ    SI, count+24(FP)
	JB      decode

	MOVQ DI, ret+48(FP)
	VZEROUPPER
	RET
