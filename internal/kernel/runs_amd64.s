//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "popcount_amd64.h"

// START_DECODER sets SI to the first entry of a list of lanes, DI to the end of the wide ones, R8
// to the blocks, and the frame's two slots.
#define START_DECODER(list) \
	MOVQ t+0(FP), AX;              \
	MOVQ RunTables_Blocks(AX), R8; \
	MOVL RunTables_Rows(AX), AX;   \
	MOVQ AX, rows-16(SP);          \
	MOVQ wide+40(FP), DI;          \
	MOVQ listed+48(FP), AX;        \
	LEAQ (DI)(AX*4), DI;           \
	MOVQ s+16(FP), SI;             \
	MOVQ to+32(FP), AX;            \
	LEAQ list(SI)(AX*4), AX;       \
	MOVQ AX, end-8(SP);            \
	MOVQ from+24(FP), AX;          \
	LEAQ list(SI)(AX*4), SI

// LOAD_BLOCK points BX at the lane's block, and leaves the lane in AX and the scratch in CX.
#define LOAD_BLOCK \
	MOVL (SI), AX;                     \
	MOVQ s+16(FP), CX;                 \
	MOVL Scratch_blocks(CX)(AX*4), BX; \
	SHLQ $6, BX;                       \
	ADDQ R8, BX

// LOAD_OFFSET follows LOAD_BLOCK, and finds the offset of the lane's Lo in its block.
#define LOAD_OFFSET(offset) \
	MOVQ r+8(FP), offset;                 \
	MOVL Ranges_Lo(offset)(AX*4), offset; \
	MOVL Scratch_keys(CX)(AX*4), AX;      \
	SHRL $1, AX;                          \
	SUBL AX, offset

// LOAD_RANGE points R9 at the lane's place in the ranges, and sets R11 to its size.
#define LOAD_RANGE \
	MOVL (SI), R9;           \
	MOVL R9, (DI);           \
	SHLL $2, R9;             \
	ADDQ r+8(FP), R9;        \
	MOVL Ranges_Hi(R9), R11; \
	SUBL Ranges_Lo(R9), R11

// STORE_RANGE stores AX at Lo. If R11 is at most DX it stores CX at Hi, and otherwise it keeps
// the lane among the wide ones.
#define STORE_RANGE \
	CMPL    AX, rows-16(SP);   \
	CMOVLHI rows-16(SP), AX;   \
	CMPL    CX, rows-16(SP);   \
	CMOVLHI rows-16(SP), CX;   \
	LEAQ    4(DI), BX;         \
	CMPL    R11, DX;           \
	CMOVLGT Ranges_Hi(R9), CX; \
	CMOVQGT BX, DI;            \
	MOVL    CX, Ranges_Hi(R9); \
	MOVL    AX, Ranges_Lo(R9); \
	ADDQ    $4, SI

#define FINISH_DECODER \
	SUBQ wide+40(FP), DI; \
	SHRQ $2, DI

// While a run lane is decoded, the scratch's other batch has its offset and its run, at the same
// place as it has in the list.
#define OFFSET (Scratch_other+Batch_Size-Scratch_runs)(SI)
#define RUN    (Scratch_other+Batch_Left-Scratch_runs)(SI)

// BITS_AT replaces a bit position in the block at BX by at least 57 bits from there.
#define BITS_AT(bit, tmp) \
	MOVL  bit, tmp; \
	SHRL  $3, tmp;  \
	ANDL  $63, tmp; \
	ANDL  $7, bit;  \
	SHRXQ bit, (BX)(tmp*1), bit

// PAIR decodes elements j and j+1 of a sequence. R14 is j, and R15 has ones at j and j+1.
// On entry lows is where the low parts start; on exit first and lows hold the elements.
#define PAIR(highs, width, lows, first) \
	MOVL   R14, AX;         \
	IMULL  width, AX;       \
	ADDL   AX, lows;        \
	BITS_AT(lows, AX);      \
	PDEPQ  highs, R15, AX;  \
	TZCNTQ AX, first;       \
	BLSRQ  AX, AX;          \
	TZCNTQ AX, AX;          \
	SUBL   R14, first;      \
	SUBL   R14, AX;         \
	DECL   AX;              \
	SHLXL  width, first, first; \
	SHLXL  width, AX, AX;   \
	BZHIL  width, lows, R11; \
	SHRXQ  width, lows, lows; \
	BZHIL  width, lows, lows; \
	ADDL   R11, first;      \
	ADDL   AX, lows

// func decodeRunsAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int, wide *Column, listed int) int
TEXT ·decodeRunsAVX2(SB), NOSPLIT, $16-64
	START_DECODER(Scratch_runs)
	MOVQ SI, BP

	// The work is split in two loops, so that each is a short chain and several lanes are in
	// flight at once. The first finds j, the last run that starts at or before the offset.
find:
	LOAD_BLOCK
	LOAD_OFFSET(R12)
	MOVL    R12, OFFSET
	MOVQ    (const_OffsetsAt/8)(BX), R9
	MOVWLZX (const_WidthsAt/8)(BX), R10
	SHRL    $(const_WidthsAt%8), R10
	ANDL    $31, R10                       // the width of the low parts
	POPCNTQ R9, R11                        // entries
	SHRXL   R10, R12, R13                  // the offset's high part
	MOVL    $63, AX
	SUBL    R11, AX
	MOVL    $-1, CX
	CMPL    R13, AX                        // Past the last high part, take the very end.
	CMOVLHI AX, R13
	CMOVLHI CX, R12
	BZHIL   R10, R12, R12                  // its low part

	// The zeros around the entries with this high part.
	ADDQ   R9, R9
	NOTQ   R9
	MOVL   $3, AX
	SHLXQ  R13, AX, AX
	PDEPQ  R9, AX, AX
	TZCNTQ AX, R14
	BLSRQ  AX, AX
	TZCNTQ AX, R15
	SUBL   R14, R15
	DECL   R15                             // how many they are
	SUBL   R13, R14                        // the first of them

	MOVL  R14, CX
	SUBL  R11, CX
	IMULL R10, CX
	ADDL  $const_WidthsAt, CX             // where its low part is
	MOVL  R15, DX
	IMULL R10, DX
	CMPL  DX, $56
	JHI   crowded

	// Subtract all their low parts from copies of ours at once. They rise, so the first
	// that is greater borrows, and so do all after it.
	BITS_AT(CX, AX)
	LEAQ    ·fieldOnes(SB), AX
	MOVQ    (AX)(R10*8), R13
	IMULQ   R13, R12
	MOVQ    R12, AX
	SUBQ    CX, AX
	XORQ    CX, R12
	XORQ    R12, AX
	ANDQ    R13, AX
	INCL    DX
	BZHIQ   DX, AX, AX
	POPCNTQ AX, AX
	ADDL    R15, R14
	SUBL    AX, R14

found:
	DECL    R14
	SUBL    $2, R11
	CMPL    R14, R11
	CMOVLHI R11, R14
	ANDL    $63, R14
	MOVL    R14, RUN
	ADDQ    $4, SI
	CMPQ    SI, end-8(SP)
	JB      find
	MOVQ    BP, SI

decode:
	LOAD_BLOCK
	MOVL    RUN, R14
	MOVL    $3, R15
	SHLXQ   R14, R15, R15
	POPCNTQ (const_OffsetsAt/8)(BX), BP
	MOVWLZX (const_WidthsAt/8)(BX), R9
	MOVL    R9, R10
	SHRL    $(const_WidthsAt%8), R9
	SHRL    $(const_WidthsAt%8+5), R10
	ANDL    $31, R9
	MOVL    BP, AX
	IMULL   R9, AX
	MOVL    $const_WidthsAt, DX
	SUBL    AX, DX
	MOVL    BP, AX
	IMULL   R10, AX
	MOVL    DX, R13
	SUBL    AX, R13
	PAIR((const_OffsetsAt/8)(BX), R9, DX, CX)
	PAIR((BX), R10, R13, R12)
	SUBL    CX, DX                         // from this run to the next
	SUBL    R12, R13
	INCL    R13                            // the run's ones, or the zeros after it
	ADDL    R14, R12                       // the ones, or the zeros, before it

	MOVL    DX, AX
	SUBL    R13, AX
	MOVL    CX, R9
	SUBL    R12, R9
	MOVL    (const_HeadAt/8)(BX), R15
	BTRL    $31, R15
	CMOVLCS AX, R13
	CMOVLCS R9, R12
	ADDL    R15, R12                       // where LF takes the run's start

	// The block shows Hi up to the next entry.
	MOVL    OFFSET, AX
	SUBL    CX, AX                         // how far into the run Lo is
	SUBL    AX, DX
	LOAD_RANGE
	LEAL    (AX)(R11*1), CX
	CMPL    AX, R13
	CMOVLHI R13, AX
	CMPL    CX, R13
	CMOVLHI R13, CX
	ADDL    R12, AX
	ADDL    R12, CX
	STORE_RANGE
	CMPQ    SI, end-8(SP)
	JB      decode
	FINISH_DECODER
	MOVQ    DI, ret+56(FP)
	RET

crowded:
	// Too many low parts for one word: take them one by one.
	ANDL $63, R15

entry:
	SUBL  $1, R15
	JCS   found
	MOVL  CX, DX
	BITS_AT(DX, AX)
	BZHIL R10, DX, DX
	CMPL  DX, R12
	JHI   found
	INCL  R14
	ADDL  R10, CX
	JMP   entry

// COUNT_BELOW leaves in the bytes of v how many ones of Y4 and Y5 lie before an offset.
#define COUNT_BELOW(offset, v) \
	CMPL    offset, R13;            \
	CMOVLHI R13, offset;            \
	MOVL    offset, DX;             \
	ANDL    $7, DX;                 \
	SHLL    $7, DX;                 \
	SHRL    $3, offset;             \
	SUBQ    offset, DX;             \
	VPAND   (R12)(DX*1), Y4, v;     \
	VPAND   32(R12)(DX*1), Y5, Y2;  \
	COUNT_BYTES(v, Y3);             \
	COUNT_BYTES(Y2, Y3);            \
	VPADDB  Y2, v, v

// func decodeBitmapsAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int, wide *Column, listed int) int
TEXT ·decodeBitmapsAVX2(SB), NOSPLIT, $16-64
	START_DECODER(Scratch_bitmaps)
	LOAD_POPCOUNT(AX)
	LEAQ ·bitmapBelow+64(SB), R12
	MOVL $const_HeadAt, R13

decode:
	LOAD_BLOCK
	LOAD_OFFSET(R10)
	LOAD_RANGE
	VMOVDQU      (BX), Y4
	VMOVDQU      32(BX), Y5
	MOVL         R10, AX
	LEAL         (AX)(R11*1), CX
	COUNT_BELOW(AX, Y0)
	COUNT_BELOW(CX, Y1)
	SUM_BYTES
	VPBROADCASTD (const_HeadAt/8)(BX), X1
	VPADDD       X1, X0, X0
	VMOVD        X0, AX
	VPEXTRD      $1, X0, CX
	MOVL         R13, DX
	SUBL         R10, DX
	STORE_RANGE
	CMPQ         SI, end-8(SP)
	JB           decode
	FINISH_DECODER
	MOVQ         DI, ret+56(FP)
	VZEROUPPER
	RET
