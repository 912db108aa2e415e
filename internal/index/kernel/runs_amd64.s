//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "block_amd64.h"

// BITS_AT replaces a bit position in the block at BX by at least 57 bits from there.
#define BITS_AT(bit, tmp) \
	MOVL  bit, tmp; \
	SHRL  $3, tmp;  \
	ANDL  $63, tmp; \
	ANDL  $7, bit;  \
	SHRXQ bit, (BX)(tmp*1), bit

// findRunsAVX2 is runBlock.find. PDEP deposits two ones at the zeros that enclose the entries
// with the offset's high part, and one subtraction compares all their low parts with the offset's.
// It leaves ENTRIES, WIDTHS and RUN for a decoder.
//
// func findRunsAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int)
TEXT ·findRunsAVX2(SB), NOSPLIT, $8-40
	START_TILE

find:
	LOAD_BLOCK
	MOVQ    (const_OffsetsAt/8)(BX), R9
	MOVWLZX (const_WidthsAt/8)(BX), R10
	SHRL    $(const_WidthsAt%8), R10
	MOVL    R10, WIDTHS
	ANDL    $31, R10      // the width of the low parts
	XORL    CX, CX
	MOVL    Scratch_keys(R14)(SI*4), AX
	SHRL    $1, AX
	CMOVLCS CX, R10       // With none, a bitmap never looks crowded.
	MOVL    Ranges_Lo(DI)(SI*4), R12
	SUBL    AX, R12       // the offset
	POPCNTQ R9, R11
	MOVL    R11, ENTRIES
	SHRXL   R10, R12, R13 // its high part
	MOVL    $63, AX
	SUBL    R11, AX
	MOVL    $-1, CX
	CMPL    R13, AX       // Past the last high part, take the very end.
	CMOVLHI AX, R13
	CMOVLHI CX, R12
	BZHIL   R10, R12, R12 // its low part

	// The zeros around the entries with this high part.
	ADDQ   R9, R9
	NOTQ   R9
	MOVL   $3, AX
	SHLXQ  R13, AX, AX
	PDEPQ  R9, AX, AX
	TZCNTQ AX, R9
	BLSRQ  AX, AX
	TZCNTQ AX, R15
	SUBL   R9, R15
	DECL   R15     // how many they are
	SUBL   R13, R9 // the first of them

	MOVL  R9, CX
	SUBL  R11, CX
	IMULL R10, CX
	ADDL  $const_WidthsAt, CX // where its low part is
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
	ADDL    R15, R9
	SUBL    AX, R9

found:
	// R9 entries have started. The block's last one is no run.
	DECL    R9
	SUBL    $2, R11
	CMPL    R9, R11
	CMOVLHI R11, R9
	MOVL    R9, RUN
	NEXT(1, find)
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
	INCL  R9
	ADDL  R10, CX
	JMP   entry

// PAIR decodes elements j and j+1 of a sequence, for j in R15. On entry lows is where the low
// part of j is; on exit first and lows hold the elements.
#define PAIR(highs, width, lows, first) \
	BITS_AT(lows, AX);          \
	MOVL   $3, AX;              \
	SHLXQ  R15, AX, AX;         \
	PDEPQ  highs, AX, AX;       \
	TZCNTQ AX, first;           \
	BLSRQ  AX, AX;              \
	TZCNTQ AX, AX;              \
	SUBL   R15, first;          \
	SUBL   R15, AX;             \
	DECL   AX;                  \
	SHLXL  width, first, first; \
	SHLXL  width, AX, AX;       \
	BZHIL  width, lows, R11;    \
	SHRXQ  width, lows, lows;   \
	BZHIL  width, lows, lows;   \
	ADDL   R11, first;          \
	ADDL   AX, lows

// MAP takes a distance into the run to its row.
#define MAP(into) \
	CMPL    into, R13; \
	CMOVLHI R13, into; \
	ADDL    R12, into; \
	CMPL    into, R15; \
	CMOVLHI R15, into

// APPEND adds the lane to the list at BX if R9 is 1.
#define APPEND(length) \
	MOVQ length, AX;      \
	MOVQ from+24(FP), CX; \
	ADDL SI, CX;          \
	MOVL CX, (BX)(AX*4);  \
	ADDQ R9, length

// decodeFewRunsAVX2 is runBlock.run and RunTables.decode, one lane at a time.
//
// func decodeFewRunsAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int, wide *Column, listed int) (nowListed, bitmaps int)
TEXT ·decodeFewRunsAVX2(SB), NOSPLIT, $8-72
	START_TILE
	MOVQ listed+48(FP), AX
	MOVQ AX, nowListed+56(FP)
	MOVQ $0, bitmaps+64(FP)

lane:
	TESTL   $const_KindBitmap, Scratch_keys(R14)(SI*4)
	JNE     bitmap
	LOAD_BLOCK
	MOVL    ENTRIES, R11
	MOVL    RUN, R15
	MOVL    WIDTHS, R9
	MOVL    R9, R10
	ANDL    $31, R9
	SHRL    $5, R10
	MOVL    R15, DX
	SUBL    R11, DX
	MOVL    DX, R13
	IMULL   R9, DX
	IMULL   R10, R13
	IMULL   R9, R11
	SUBL    R11, R13
	ADDL    $const_WidthsAt, DX
	ADDL    $const_WidthsAt, R13
	PAIR((const_OffsetsAt/8)(BX), R9, DX, CX)
	PAIR((BX), R10, R13, R12)
	SUBL    CX, DX   // from this run to the next
	SUBL    R12, R13
	INCL    R13      // the run's ones, or the zeros after it
	ADDL    R15, R12 // the ones, or the zeros, before it

	MOVL    DX, AX
	SUBL    R13, AX
	MOVL    CX, R9
	SUBL    R12, R9
	MOVL    (const_HeadAt/8)(BX), R15
	BTRL    $31, R15
	CMOVLCS AX, R13
	CMOVLCS R9, R12
	ADDL    R15, R12 // where LF takes the run's start

	MOVL Scratch_keys(R14)(SI*4), AX
	SHRL $1, AX
	ADDL AX, CX
	MOVQ t+0(FP), AX
	MOVL RunTables_Rows(AX), R15
	MOVL Ranges_Lo(DI)(SI*4), AX
	SUBL CX, AX  // how far into the run Lo is
	MOVL Ranges_Hi(DI)(SI*4), R11
	SUBL CX, R11 // and Hi
	MOVL R11, CX
	MAP(AX)
	MAP(CX)
	MOVL AX, Ranges_Lo(DI)(SI*4)

	// The block shows Hi up to the next entry.
	XORL    R9, R9
	CMPL    R11, DX
	CMOVLGT Ranges_Hi(DI)(SI*4), CX
	SETGT   R9
	MOVL    CX, Ranges_Hi(DI)(SI*4)
	MOVQ    wide+40(FP), BX
	APPEND(nowListed+56(FP))

next:
	NEXT(1, lane)
	RET

bitmap:
	MOVQ s+16(FP), BX
	ADDQ $Scratch_bitmaps, BX
	MOVL $1, R9
	APPEND(bitmaps+64(FP))
	JMP  next
