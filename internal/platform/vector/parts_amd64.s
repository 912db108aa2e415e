//go:build !purego

#include "textflag.h"

// func partsAVX2(blocks *partBlock, lastBlock, shift int, positions, parts *uint32, count int) (areCrowded bool)
TEXT ·partsAVX2(SB), NOSPLIT, $0-49
	MOVQ         blocks+0(FP), BX
	MOVQ         lastBlock+8(FP), AX
	VMOVQ        AX, X15
	VPBROADCASTD X15, Y15
	MOVQ         shift+16(FP), CX
	VMOVQ        CX, X14
	VPCMPEQD     Y13, Y13, Y13
	VPSRLD       $16, Y13, Y12 // the mask of the first end
	VPSLLD       X14, Y13, Y13 // that of a position's block
	MOVQ         positions+24(FP), SI
	MOVQ         parts+32(FP), DI
	MOVQ         count+40(FP), CX
	VPXOR        Y11, Y11, Y11
	XORL         AX, AX

eight:
	VMOVDQU    (SI)(AX*4), Y0
	VPSRLD     X14, Y0, Y1
	VPMINUD    Y15, Y1, Y1
	VPANDN     Y0, Y13, Y0
	VPCMPEQD   Y4, Y4, Y4
	VPXOR      Y2, Y2, Y2
	VPGATHERDD Y4, (BX)(Y1*8), Y2
	VPCMPEQD   Y4, Y4, Y4
	VPXOR      Y3, Y3, Y3
	VPGATHERDD Y4, 4(BX)(Y1*8), Y3

	// Each end that lies before the offset gives -1, which is subtracted unless the block is crowded.
	VPAND    Y12, Y3, Y4
	VPSRLD   $16, Y3, Y3
	VPCMPGTD Y4, Y0, Y4
	VPCMPGTD Y3, Y0, Y3
	VPADDD   Y4, Y3, Y3
	VPSRAD   $31, Y2, Y4
	VPANDN   Y3, Y4, Y3
	VPOR     Y2, Y11, Y11
	VPSUBD   Y3, Y2, Y2
	VMOVDQU  Y2, (DI)(AX*4)
	ADDQ     $8, AX
	CMPQ     AX, CX
	JB       eight

	VMOVMSKPS Y11, AX
	TESTL     AX, AX
	SETNE     areCrowded+48(FP)
	VZEROUPPER
	RET
