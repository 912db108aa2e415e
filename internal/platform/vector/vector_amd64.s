//go:build !purego

#include "textflag.h"

#define SPREAD(value, x, y) \
	MOVL         value, AX; \
	VMOVD        AX, x;     \
	VPBROADCASTB x, y

// func indexPair(firsts, seconds *byte, end int, first, second byte) int
TEXT ·indexPair(SB), NOSPLIT, $0-40
	MOVQ         firsts+0(FP), SI
	MOVQ         seconds+8(FP), DI
	MOVQ         end+16(FP), CX
	MOVBLZX      first+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTB X0, Y0
	MOVBLZX      second+25(FP), AX
	VMOVD        AX, X1
	VPBROADCASTB X1, Y1
	ANDQ         $-32, CX
	XORL         BX, BX

vector:
	VPCMPEQB  (SI)(BX*1), Y0, Y2
	VPCMPEQB  (DI)(BX*1), Y1, Y3
	VPAND     Y2, Y3, Y2
	VPMOVMSKB Y2, AX
	TESTL     AX, AX
	JNE       found
	ADDQ      $32, BX
	CMPQ      BX, CX
	JB        vector
	JMP       done

found:
	TZCNTL AX, AX
	ADDQ   AX, BX

done:
	MOVQ BX, ret+32(FP)
	VZEROUPPER
	RET

// PACK writes those of the low eight bytes of x that the low byte of DX keeps.
#define PACK(x) \
	MOVBLZX DX, AX;           \
	SHRL    $8, DX;           \
	VMOVQ   (R8)(AX*8), X4;   \
	VPSHUFB X4, x, X4;        \
	VMOVQ   X4, (DI)(R9*1);   \
	POPCNTL AX, AX;           \
	ADDQ    AX, R9

// wordsAVX2 turns all but letters and digits into spaces, and takes a mask of those. A space is dropped if
// the bit before it is set too. The rest is packed together, eight bytes at a time, by shuffles from a table.
//
// func wordsAVX2(out *byte, n int, text *byte, length int) (written, read int)
TEXT ·wordsAVX2(SB), NOSPLIT, $0-48
	MOVQ  out+0(FP), DI
	MOVQ  n+8(FP), R9
	MOVQ  text+16(FP), SI
	MOVQ  length+24(FP), R10
	LEAQ  ·keptBytes(SB), R8
	ANDQ  $-32, R10
	SPREAD($0x20, X8, Y8)

	// Adding these puts a range at the bottom of the signed bytes, where one comparison finds it.
	SPREAD($(0x80-0x61), X9, Y9)
	SPREAD($(0x80+26), X10, Y10)
	SPREAD($(0x80-0x30), X11, Y11)
	SPREAD($(0x80+10), X12, Y12)
	XORL  BX, BX
	XORL  R11, R11                // whether a space came before this vector
	CMPB  -1(DI)(R9*1), $0x20
	SETEQ R11

vector:
	VMOVDQU   (SI)(BX*1), Y0
	VPMOVMSKB Y0, R12             // the bytes that are not ASCII
	VPOR      Y8, Y0, Y1
	VPADDB    Y9, Y1, Y2
	VPCMPGTB  Y2, Y10, Y2         // the letters
	VPADDB    Y11, Y0, Y3
	VPCMPGTB  Y3, Y12, Y3         // the digits
	VPOR      Y2, Y3, Y2
	VPAND     Y2, Y1, Y1
	VPOR      Y8, Y1, Y1          // Letters, digits and the space all have this bit.
	VPMOVMSKB Y2, CX
	NOTL      CX                  // the spaces
	LEAL      (R11)(CX*2), DX
	ANDL      CX, DX
	NOTL      DX                  // the bytes to keep
	SHRL      $31, CX
	MOVL      CX, R11
	LEAL      -1(R12), AX
	ANDNL     AX, R12, AX
	ANDL      AX, DX              // but none from the first that is not ASCII on

	VEXTRACTI128 $1, Y1, X2
	PACK(X1)
	VPSRLDQ      $8, X1, X1
	PACK(X1)
	PACK(X2)
	VPSRLDQ      $8, X2, X2
	PACK(X2)
	TESTL        R12, R12
	JNE          stopped
	ADDQ         $32, BX
	CMPQ         BX, R10
	JB           vector
	JMP          done

stopped:
	TZCNTL R12, R12
	ADDQ   R12, BX

done:
	MOVQ R9, written+32(FP)
	MOVQ BX, read+40(FP)
	VZEROUPPER
	RET

// squeezeAVX2 packs the bytes above the space together, as wordsAVX2 does.
//
// func squeezeAVX2(out *byte, n int, text *byte, length int) (written, read int)
TEXT ·squeezeAVX2(SB), NOSPLIT, $0-48
	MOVQ out+0(FP), DI
	MOVQ n+8(FP), R9
	MOVQ text+16(FP), SI
	MOVQ length+24(FP), R10
	LEAQ ·keptBytes(SB), R8
	ANDQ $-32, R10
	SPREAD($0x20, X8, Y8)
	SPREAD($(0x80-0x41), X9, Y9)
	SPREAD($(0x80+26), X10, Y10)
	SPREAD($(0x180-0xe4), X11, Y11)
	SPREAD($(0x80+6), X12, Y12)
	SPREAD($0xc0, X13, Y13)
	XORL BX, BX

vector:
	VMOVDQU   (SI)(BX*1), Y0
	VPADDB    Y9, Y0, Y1
	VPCMPGTB  Y1, Y10, Y1    // the capitals
	VPAND     Y8, Y1, Y1
	VPOR      Y0, Y1, Y1
	VPMAXUB   Y13, Y0, Y2
	VPCMPEQB  Y0, Y2, Y2     // the first bytes of other characters than ASCII
	VPADDB    Y11, Y0, Y3
	VPCMPGTB  Y3, Y12, Y3    // those of Han
	VPANDN    Y2, Y3, Y2
	VPMOVMSKB Y2, R12        // the bytes that stop it
	VPMINUB   Y8, Y0, Y2
	VPCMPEQB  Y0, Y2, Y2
	VPMOVMSKB Y2, DX         // the spaces and controls
	LEAL      -1(R12), AX
	ANDNL     AX, R12, AX
	ANDNL     AX, DX, DX     // the bytes to keep: all others before the first stop

	VEXTRACTI128 $1, Y1, X2
	PACK(X1)
	VPSRLDQ      $8, X1, X1
	PACK(X1)
	PACK(X2)
	VPSRLDQ      $8, X2, X2
	PACK(X2)
	TESTL        R12, R12
	JNE          stopped
	ADDQ         $32, BX
	CMPQ         BX, R10
	JB           vector
	JMP          done

stopped:
	TZCNTL R12, R12
	ADDQ   R12, BX

done:
	MOVQ R9, written+32(FP)
	MOVQ BX, read+40(FP)
	VZEROUPPER
	RET
