//go:build !purego

#include "textflag.h"

// func commonPrefixesAVX2(text *byte, size int, starts, lengths *int32, count int, stop byte) int
TEXT ·commonPrefixesAVX2(SB), NOSPLIT, $0-56
	MOVQ         text+0(FP), SI
	MOVQ         size+8(FP), R8
	MOVQ         starts+16(FP), R9
	MOVQ         lengths+24(FP), DI
	MOVQ         count+32(FP), CX
	MOVBLZX      stop+40(FP), AX
	VMOVD        AX, X0
	VPBROADCASTB X0, Y0
	SUBQ         $32, R8            // the last place where a vector fits
	XORL         BX, BX

pair:
	MOVL (R9)(BX*8), R10
	MOVL 4(R9)(BX*8), R11
	MOVQ R10, DX

vector:
	CMPQ      R10, R8
	JGT       done
	CMPQ      R11, R8
	JGT       done
	VMOVDQU   (SI)(R10*1), Y1
	VPCMPEQB  (SI)(R11*1), Y1, Y2
	VPCMPEQB  Y0, Y1, Y1
	VPANDN    Y2, Y1, Y2            // the bytes that are equal, and not stop
	VPMOVMSKB Y2, AX
	INCL      AX                    // The carry runs to the first that is not.
	JNE       found
	ADDQ      $32, R10
	ADDQ      $32, R11
	JMP       vector

found:
	TZCNTL AX, AX
	SUBQ   DX, R10
	ADDL   R10, AX
	MOVL   AX, (DI)(BX*4)
	INCQ   BX
	CMPQ   BX, CX
	JB     pair

done:
	MOVQ BX, ret+48(FP)
	VZEROUPPER
	RET

// func placesAVX2(text *byte, masks *uint64, words int, b byte)
TEXT ·placesAVX2(SB), NOSPLIT, $0-25
	MOVQ         text+0(FP), SI
	MOVQ         masks+8(FP), DI
	MOVQ         words+16(FP), CX
	MOVBLZX      b+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTB X0, Y0

word:
	VPCMPEQB  (SI), Y0, Y1
	VPCMPEQB  32(SI), Y0, Y2
	VPMOVMSKB Y1, AX
	VPMOVMSKB Y2, DX
	MOVL      AX, (DI)
	MOVL      DX, 4(DI)
	ADDQ      $64, SI
	ADDQ      $8, DI
	DECQ      CX
	JNE       word
	VZEROUPPER
	RET
