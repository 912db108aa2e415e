//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// HALVE takes one step of eight binary searches. Y15 has the width, Y14 the mask of the low bits, Y13 the last place
// that may be read, and Y12 sevens.
#define HALVE(keys, places, left, half, bit, low, mask) \
	VPSRLD     $1, left, half;         \
	VPSUBD     half, left, left;       \
	VPADDD     half, places, bit;      \
	VPMINUD    Y13, bit, bit;          \
	VPMULLD    Y15, bit, bit;          \
	VPSRLD     $3, bit, Y10;           \
	VPCMPEQD   mask, mask, mask;       \
	VPXOR      low, low, low;          \
	VPGATHERDD mask, (R9)(Y10*1), low; \
	VPAND      Y12, bit, bit;          \
	VPSRLVD    bit, low, low;          \
	VPAND      Y14, low, low;          \
	VPCMPGTD   keys, low, low;         \
	VPANDN     half, low, half;        \
	VPADDD     half, places, places

#define LOAD(at, keys, places, left) \
	VPAND   (Search_Keys+at)(R14)(SI*4), Y14, keys; \
	VMOVDQU (Search_before+at)(R14)(SI*4), places;  \
	VMOVDQU (Search_left+at)(R14)(SI*4), left

// STORE makes a place that has not moved into NoRecord.
#define STORE(at, places) \
	VPCMPEQD (Search_before+at)(R14)(SI*4), places, Y10; \
	VPOR     Y10, places, places;                        \
	VMOVDQU  places, (Search_Places+at)(R14)(SI*4)

// func findAVX2(b *Buckets, s *Search, count int, lastBucket, lastPlace uint32)
TEXT ·findAVX2(SB), NOSPLIT, $0-32
	MOVQ b+0(FP), AX
	MOVQ s+8(FP), R14
	MOVQ count+16(FP), R15
	MOVL lastBucket+24(FP), R12
	MOVQ Buckets_Firsts(AX), R8
	MOVQ Buckets_Records(AX), R9
	MOVL Buckets_Shift(AX), CX
	MOVL Buckets_Width(AX), R11
	XORL SI, SI

	// Ask for the bounds of all buckets.
ask:
	MOVL       Search_Keys(R14)(SI*4), DX
	SHRL       CX, DX
	CMPL       DX, R12
	CMOVLHI    R12, DX
	MOVL       DX, Search_Places(R14)(SI*4)
	PREFETCHT0 (R8)(DX*4)
	INCQ       SI
	CMPQ       SI, R15
	JB         ask
	XORL       SI, SI

	// Read them, and ask for all lines of each bucket. One miss would hold up a whole vector.
aim:
	MOVL  Search_Places(R14)(SI*4), DX
	MOVL  (R8)(DX*4), BX
	MOVL  4(R8)(DX*4), R10
	LEAL  -1(BX), DX
	MOVL  DX, Search_before(R14)(SI*4)
	MOVL  R10, DI
	SUBL  DX, DI
	MOVL  DI, Search_left(R14)(SI*4)
	IMULQ R11, BX
	IMULQ R11, R10
	SHRQ  $3, BX
	SHRQ  $3, R10
	ADDQ  R9, BX
	LEAQ  7(R9)(R10*1), R10 // Whoever reads the last record may load a word more.

	// Four even steps reach all lines of most buckets, and take no branch.
	MOVQ       R10, DI
	SUBQ       BX, DI
	CMPQ       DI, $(3*64)
	JHI        large
	IMUL3L     $86, DI, DI
	SHRL       $8, DI
	PREFETCHT1 (BX)
	PREFETCHT1 (BX)(DI*1)
	PREFETCHT1 (BX)(DI*2)

aimed:
	PREFETCHT1 (R10)
	INCQ       SI
	CMPQ       SI, R15
	JB         aim

	VMOVD        R11, X15
	VPBROADCASTD X15, Y15
	MOVL         $1, DX
	SHLL         CX, DX
	DECL         DX
	VMOVD        DX, X14
	VPBROADCASTD X14, Y14
	MOVL         lastPlace+28(FP), DX
	VMOVD        DX, X13
	VPBROADCASTD X13, Y13
	VPCMPEQD     Y12, Y12, Y12
	VPSRLD       $29, Y12, Y12
	XORL         SI, SI

	// Two vectors search side by side, until no lane has more than one place left.
vectors:
	LOAD(0, Y0, Y1, Y2)
	LOAD(32, Y3, Y4, Y5)

halve:
	HALVE(Y0, Y1, Y2, Y6, Y7, Y8, Y9)
	HALVE(Y3, Y4, Y5, Y6, Y7, Y8, Y9)
	VPOR   Y2, Y5, Y11
	VPSRLD $1, Y11, Y11
	VPTEST Y11, Y11
	JNZ    halve
	STORE(0, Y1)
	STORE(32, Y4)
	ADDQ   $const_searchLanes, SI
	CMPQ   SI, R15
	JB     vectors
	VZEROUPPER
	RET

	// A larger bucket gets up to sixteen lines.
large:
	SHRQ    $4, DI
	MOVL    $64, DX
	CMPQ    DI, DX
	CMOVQCS DX, DI
	MOVL    $16, R13

line:
	PREFETCHT1 (BX)
	ADDQ       DI, BX
	DECL       R13
	JEQ        aimed
	CMPQ       BX, R10
	JCS        line
	JMP        aimed
