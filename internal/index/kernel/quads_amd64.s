//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "popcount_amd64.h"

#define RANGES R8
#define EDGES  R9
#define LINES  R10
#define GROUPS R11
#define MASKS  R12
#define RECIP  R13 // x / 224 == x * RECIP >> 39 for every x below 2^31
#define EDGE   R14
#define DIGIT  R15

// For each digit: the two words that turn its bits into ones, and where a line keeps its count.
DATA digits<>+0(SB)/8, $-1
DATA digits<>+8(SB)/8, $0
DATA digits<>+16(SB)/8, $-1
DATA digits<>+24(SB)/8, $0
DATA digits<>+32(SB)/8, $-1
DATA digits<>+40(SB)/8, $-1
DATA digits<>+48(SB)/8, $0
DATA digits<>+56(SB)/8, $0
DATA digits<>+64(SB)/4, $0x22200200
GLOBL digits<>(SB), RODATA|NOPTR, $68

// PREFETCH_LANE asks for the two lines of a pending lane.
#define PREFETCH_LANE(entry) \
	MOVL       entry, AX;                    \
	MOVL       Ranges_Symbol(RANGES)(AX*4), DX; \
	MOVL       Ranges_Lo(RANGES)(AX*4), BX;     \
	MOVL       Ranges_Hi(RANGES)(AX*4), CX;     \
	LEAQ       (DX)(DX*4), DX;               \
	MOVL       Edge_Line(EDGES)(DX*4), DX;   \
	IMULQ      RECIP, BX;                    \
	IMULQ      RECIP, CX;                    \
	SHRQ       $39, BX;                      \
	SHRQ       $39, CX;                      \
	ADDQ       DX, BX;                       \
	ADDQ       DX, CX;                       \
	SHLQ       $6, BX;                       \
	SHLQ       $6, CX;                       \
	PREFETCHT1 (LINES)(BX*1);                \
	PREFETCHT1 (LINES)(CX*1)

// MARK sets in v the digits of a position's line that lie before it and equal the edge's. It
// leaves the count up to that line in CX.
#define MARK(position, v) \
	MOVL    position, CX;              \
	MOVQ    CX, BX;                    \
	IMULQ   RECIP, BX;                 \
	SHRQ    $39, BX;                   \
	IMUL3L  $const_LineDigits, BX, DX; \
	SUBL    DX, CX;                    \
	SHLL    $5, CX;                    \
	ADDL    Edge_Line(EDGE), BX;       \
	MOVL    BX, DX;                    \
	SHRL    $8, DX;                    \
	LEAQ    (DIGIT)(DX*4), DX;         \
	SHLQ    $6, BX;                    \
	ADDQ    LINES, BX;                 \
	VPXOR   (BX), Y4, v;               \
	VPXOR   32(BX), Y5, Y2;            \
	VPAND   (MASKS)(CX*1), v, v;       \
	VPAND   Y2, v, v;                  \
	MOVWLZX (BX)(BP*1), CX;            \
	ADDL    (GROUPS)(DX*4), CX

// descendAVX2 is QuadTables.descend. It first asks for the lines of some lanes, and then
// keeps that far ahead, so that a lane's lines have arrived when it is counted.
//
// func descendAVX2(t *QuadTables, r *Ranges, s *Scratch, count, ahead int) int
TEXT ·descendAVX2(SB), NOSPLIT, $16-48
	MOVQ t+0(FP), AX
	MOVQ r+8(FP), RANGES
	MOVQ QuadTables_Edges(AX), EDGES
	MOVQ QuadTables_Lines(AX), LINES
	MOVQ QuadTables_Groups(AX), GROUPS
	LEAQ ·digitsBelow(SB), MASKS
	MOVL $2454267027, RECIP
	LOAD_POPCOUNT(AX)
	MOVQ s+16(FP), SI
	ADDQ $Scratch_pending, SI          // the entry read
	MOVQ count+24(FP), AX
	LEAQ (SI)(AX*4), AX
	MOVQ AX, end-8(SP)
	MOVQ ahead+32(FP), BP
	SHLQ $2, BP
	MOVQ BP, distance-16(SP)

	MOVQ SI, DI
	ADDQ SI, BP
	CMPQ BP, end-8(SP)
	CMOVQHI end-8(SP), BP

warm:
	PREFETCH_LANE((DI))
	ADDQ $4, DI
	CMPQ DI, BP
	JB   warm
	MOVQ SI, DI                        // the entry written

lane:
	MOVQ distance-16(SP), AX
	ADDQ SI, AX
	CMPQ AX, end-8(SP)
	JAE  decode
	PREFETCH_LANE((AX))

decode:
	MOVL         (SI), AX
	MOVL         AX, (DI)
	LEAQ         (RANGES)(AX*4), AX
	MOVL         Ranges_Symbol(AX), DX
	LEAQ         (DX)(DX*4), DX
	LEAQ         (EDGES)(DX*4), EDGE
	MOVL         Edge_Digit(EDGE), DIGIT
	LEAQ         digits<>(SB), DX
	VPBROADCASTQ (DX)(DIGIT*8), Y4
	VPBROADCASTQ 32(DX)(DIGIT*8), Y5
	MOVBLZX      64(DX)(DIGIT*1), BP
	MARK(Ranges_Lo(AX), Y0)
	VMOVD        CX, X3
	MARK(Ranges_Hi(AX), Y1)
	VPINSRD      $1, CX, X3, X3
	COUNT_BYTES(Y0, Y2)
	COUNT_BYTES(Y1, Y2)
	SUM_BYTES
	VPBROADCASTD Edge_Add(EDGE), X4
	VPBROADCASTD Edge_Limit(EDGE), X5
	VPADDD       X4, X3, X3
	VPADDD       X3, X0, X0
	VPMINUD      X5, X0, X0
	VMOVD        X0, Ranges_Lo(AX)
	VPEXTRD      $1, X0, Ranges_Hi(AX)

	MOVL    Edge_Next(EDGE), DX
	MOVL    DX, Ranges_Symbol(AX)
	LEAQ    4(DI), BX
	TESTL   DX, DX
	CMOVQNE BX, DI
	ADDQ    $4, SI
	CMPQ    SI, end-8(SP)
	JB      lane

	SUBQ s+16(FP), DI
	SUBQ $Scratch_pending, DI
	SHRQ $2, DI
	MOVQ DI, ret+40(FP)
	VZEROUPPER
	RET
