//go:build !purego

#include "textflag.h"

// This is 0 0 0 0, then 0 to 7, then 7 7 7 7. Any eight in a row shift the lanes, and repeat the one at the edge.
DATA  shifts<>+16(SB)/8, $0x0000000100000000
DATA  shifts<>+24(SB)/8, $0x0000000300000002
DATA  shifts<>+32(SB)/8, $0x0000000500000004
DATA  shifts<>+40(SB)/8, $0x0000000700000006
DATA  shifts<>+48(SB)/8, $0x0000000700000007
DATA  shifts<>+56(SB)/8, $0x0000000700000007
GLOBL shifts<>(SB), RODATA|NOPTR, $64

#define LANES shifts<>+16(SB)

// func countAtLeastAVX2(values []uint32, least uint32) int
TEXT ·countAtLeastAVX2(SB), NOSPLIT, $0-40
	MOVQ         values_base+0(FP), SI
	MOVQ         values_len+8(FP), CX
	MOVL         least+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0

	// The first vector counts only the lanes that whole vectors after it leave over. Each value below gives -1.
	LEAQ         -1(CX), AX
	ANDL         $7, AX
	INCL         AX
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	VPCMPGTD     LANES, Y1, Y1
	VPCMPGTD     (SI), Y0, Y2
	VPAND        Y1, Y2, Y1
	JMP          more

eight:
	VPCMPGTD (SI)(AX*4), Y0, Y2
	VPADDD   Y2, Y1, Y1
	ADDQ     $8, AX

more:
	CMPQ AX, CX
	JB   eight

	VEXTRACTI128 $1, Y1, X2
	VPADDD       X2, X1, X1
	VPSHUFD      $0x4e, X1, X2
	VPADDD       X2, X1, X1
	VPSHUFD      $0xb1, X1, X2
	VPADDD       X2, X1, X1
	VMOVD        X1, AX
	ADDL         CX, AX
	MOVQ         AX, ret+32(FP)
	VZEROUPPER
	RET

// LACKS shifts into R8 a bit for each of four records that has none of the bits.
#define LACKS(at) \
	VPAND     at(SI), Y0, Y2 \
	VPCMPEQQ  Y1, Y2, Y2     \
	VMOVMSKPD Y2, AX         \
	SHLL      $4, R8         \
	ORL       AX, R8

// func lackingAVX2(records, masks *uint64, words int, some uint64)
TEXT ·lackingAVX2(SB), NOSPLIT, $0-32
	MOVQ         records+0(FP), SI
	MOVQ         masks+8(FP), DI
	MOVQ         words+16(FP), CX
	SHLQ         $2, CX
	VPBROADCASTQ some+24(FP), Y0
	VPXOR        Y1, Y1, Y1

sixteen:
	LACKS(96)
	LACKS(64)
	LACKS(32)
	LACKS(0)
	MOVW R8, (DI)
	ADDQ $128, SI
	ADDQ $2, DI
	DECQ CX
	JNE  sixteen
	VZEROUPPER
	RET

// SPLIT stores the lower halves of the eight records from AX on, and leaves their upper halves in Y0.
#define SPLIT \
	VMOVDQU (SI)(AX*8), Y0       \
	VMOVDQU 32(SI)(AX*8), Y1     \
	VSHUFPS $0x88, Y1, Y0, Y2    \
	VSHUFPS $0xdd, Y1, Y0, Y0    \
	VPERMQ  $0xd8, Y2, Y2        \
	VPERMQ  $0xd8, Y0, Y0        \
	VMOVDQU Y2, (DI)(AX*4)

// LEAST_SO_FAR leaves in BX a bit for each lane of Y0 that is the least so far. Y11 to Y13 shift by 1, 2 and 4 lanes in
// the direction of the pass, Y14 picks its last lane, and Y15 carries the least from one vector to the next.
#define LEAST_SO_FAR \
	VPERMD    Y0, Y11, Y1  \
	VPMINUD   Y0, Y1, Y1   \
	VPERMD    Y1, Y12, Y2  \
	VPMINUD   Y2, Y1, Y1   \
	VPERMD    Y1, Y13, Y2  \
	VPMINUD   Y2, Y1, Y1   \
	VPERMD    Y1, Y14, Y2  \
	VPMINUD   Y15, Y1, Y1  \
	VPMINUD   Y2, Y15, Y15 \
	VPCMPEQD  Y0, Y1, Y1   \
	VMOVMSKPS Y1, BX

// func valleyAVX2(records []uint64, lowers *int32, uppers *uint32, marks *uint64)
TEXT ·valleyAVX2(SB), NOSPLIT, $0-48
	MOVQ records_base+0(FP), SI
	MOVQ records_len+8(FP), R10
	MOVQ lowers+24(FP), DI
	MOVQ uppers+32(FP), R8
	MOVQ marks+40(FP), R9

	// Both passes go by vectors from the first record on. The last of them holds between 1 and 8 records, so it is read
	// from the end of the records, and moved down. Its other lanes repeat the last record, and their bits are dropped.
	LEAQ         -1(R10), DX
	SHRQ         $6, DX
	MOVQ         $0, (R9)(DX*8)
	LEAQ         -1(R10), R11
	ANDQ         $-8, R11        // the first record of the last vector
	LEAQ         -8(R10), AX
	SPLIT
	MOVQ         R11, CX
	SUBQ         AX, CX          // the lanes that it lacks
	MOVL         $0xff, R12
	SHRL         CX, R12
	VMOVD        CX, X1
	VPBROADCASTD X1, Y1
	VPBROADCASTD shifts<>+60(SB), Y14
	VPADDD       LANES, Y1, Y1
	VPMINUD      Y14, Y1, Y1
	VPERMD       Y0, Y1, Y10

	VMOVDQU  shifts<>+12(SB), Y11
	VMOVDQU  shifts<>+8(SB), Y12
	VMOVDQU  shifts<>+0(SB), Y13
	VPCMPEQD Y15, Y15, Y15
	XORL     AX, AX
	JMP      forward

fromFirst:
	SPLIT
	VMOVDQU Y0, (R8)(AX*4)
	LEAST_SO_FAR
	MOVB    BX, (R9)
	INCQ    R9
	ADDQ    $8, AX

forward:
	CMPQ    AX, R11
	JB      fromFirst
	VMOVDQA Y10, Y0
	LEAST_SO_FAR
	MOVL    BX, DX

	VMOVDQU  shifts<>+20(SB), Y11
	VMOVDQU  shifts<>+24(SB), Y12
	VMOVDQU  shifts<>+32(SB), Y13
	VPXOR    Y14, Y14, Y14
	VPCMPEQD Y15, Y15, Y15
	LEAST_SO_FAR
	ORL      DX, BX
	ANDL     R12, BX
	MOVB     BX, (R9)
	JMP      backward

fromLast:
	VMOVDQU (R8)(AX*4), Y0
	LEAST_SO_FAR
	DECQ    R9
	ORB     BX, (R9)

backward:
	SUBQ $8, AX
	JGE  fromLast
	VZEROUPPER
	RET
