//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define LO     (Batch_Ranges+Ranges_Lo)
#define HI     (Batch_Ranges+Ranges_Hi)
#define SYMBOL (Batch_Ranges+Ranges_Symbol)

// advanceAVX2 is Batch.advance without branches. Every lane is written both to its match and to
// the next free lane, and a conditional move decides whether that lane then counts as taken.
//
// func advanceAVX2(b *Batch, count int, patterns *[Lanes][]byte, matches *[Lanes]Match) int
TEXT ·advanceAVX2(SB), NOSPLIT, $0-40
	MOVQ b+0(FP), SI              // the lane read
	MOVQ count+8(FP), R8
	MOVQ patterns+16(FP), R9
	MOVQ matches+24(FP), R10
	MOVQ SI, DI                   // the lane written, which stays put if this one is dropped
	LEAQ (SI)(R8*4), R8
	JMP  test

lane:
	MOVL    LO(SI), AX
	MOVL    HI(SI), BX
	MOVL    Batch_Shrunk(SI), CX
	MOVL    Batch_Left(SI), R11
	MOVL    Batch_Slot(SI), R12
	MOVL    BX, DX
	SUBL    AX, DX
	CMPL    DX, Batch_Size(SI)
	CMOVLNE AX, CX
	MOVL    AX, LO(DI)
	MOVL    BX, HI(DI)
	MOVL    DX, Batch_Size(DI)
	MOVL    CX, Batch_Shrunk(DI)
	MOVL    R12, Batch_Slot(DI)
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
	MOVL    R11, Batch_Left(DI)
	MOVL    R12, SYMBOL(DI)

	// Keep the lane if neither Left - 1 nor Size - 1 is negative.
	MOVLQSX DX, DX
	DECQ    DX
	ORQ     DX, R11
	LEAQ    4(DI), AX
	CMOVQPL AX, DI
	ADDQ    $4, SI

test:
	CMPQ SI, R8
	JB   lane
	SUBQ b+0(FP), DI
	SHRQ $2, DI
	MOVQ DI, ret+32(FP)
	RET

// PACK stores the lanes of v that a mask picks, and what follows them does not matter.
#define PACK(v, mask, to) \
	VPCOMPRESSD.Z v, mask, Z7; \
	VMOVDQU32     Z7, to

// siftAVX512 tests sixteen lanes at once, and packs the live and the ended ones apart.
//
// func siftAVX512(b, ended *Batch, count int) (live int)
TEXT ·siftAVX512(SB), NOSPLIT, $0-32
	MOVQ       b+0(FP), SI      // the lanes read
	MOVQ       SI, DI           // the live ones written
	MOVQ       ended+8(FP), R8
	MOVQ       count+16(FP), R9
	VPXORD     Z8, Z8, Z8
	VPTERNLOGD $0xff, Z9, Z9, Z9
	MOVL       $16, R10
	MOVL       $0xffff, R11

vector:
	CMPQ      R9, R10
	CMOVQLT   R9, R10
	BZHIL     R10, R11, AX
	KMOVW     AX, K1            // the lanes that exist
	VMOVDQU32 LO(SI), Z0
	VMOVDQU32 HI(SI), Z1
	VMOVDQU32 Batch_Shrunk(SI), Z2
	VMOVDQU32 Batch_Left(SI), Z3
	VMOVDQU32 Batch_Slot(SI), Z4
	VPSUBD    Z0, Z1, Z5
	VPCMPD    $4, Batch_Size(SI), Z5, K2
	VMOVDQA32 Z0, K2, Z2
	VPTESTMD  Z3, Z3, K1, K2
	VPCMPGTD  Z8, Z5, K2, K2    // the live ones
	KANDNW    K1, K2, K3
	VPADDD    Z9, Z3, Z3
	PACK(Z0, K2, LO(DI))
	PACK(Z1, K2, HI(DI))
	PACK(Z2, K2, Batch_Shrunk(DI))
	PACK(Z3, K2, Batch_Left(DI))
	PACK(Z4, K2, Batch_Slot(DI))
	PACK(Z5, K2, Batch_Size(DI))
	PACK(Z0, K3, LO(R8))
	PACK(Z1, K3, HI(R8))
	PACK(Z2, K3, Batch_Shrunk(R8))
	PACK(Z4, K3, Batch_Slot(R8))
	KMOVW     K2, AX
	POPCNTL   AX, AX
	LEAQ      (DI)(AX*4), DI
	SUBQ      R10, AX
	NEGQ      AX
	LEAQ      (R8)(AX*4), R8
	ADDQ      $64, SI
	SUBQ      $16, R9
	JGT       vector

	SUBQ b+0(FP), DI
	SHRQ $2, DI
	MOVQ DI, live+24(FP)
	VZEROUPPER
	RET
