//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "block_amd64.h"

// This decoder does the arithmetic of runBlock.run on eight lanes at once. A scalar loop between
// its two vector loops does the loads and PDEP. They pass their values on in columns of the frame.

#define COLUMN(k)   (4*const_tile*k)(SP)(SI*4)
#define HEAD        COLUMN(0)
#define OFFSET_BIT  COLUMN(1) // where the run's low part is
#define OFFSET_BYTE COLUMN(2)
#define OFFSET_ONE  COLUMN(3) // where its one is among the high parts
#define OFFSET_NEXT COLUMN(4) // and the next run's
#define SUM_BIT     COLUMN(5)
#define SUM_BYTE    COLUMN(6)
#define SUM_ONE     COLUMN(7)
#define SUM_NEXT    COLUMN(8)

// These have the 8 bytes from OFFSET_BYTE and from SUM_BYTE.
#define OFFSET_LOWS (4*const_tile*9)
#define SUM_LOWS    (4*const_tile*11)

#define ALL        Y15 // ones
#define THIRTY_ONE Y14

#define SET(value, x, y) \
	MOVL         value, AX; \
	VMOVD        AX, x;     \
	VPBROADCASTD x, y

// LOAD_WIDTHS sets Y10 to the width of the offsets' low parts, and Y11 to that of the sums'.
#define LOAD_WIDTHS \
	VPAND   WIDTHS, THIRTY_ONE, Y10; \
	VMOVDQU WIDTHS, Y11;             \
	VPSRLD  $5, Y11, Y11

// PLACE stores a bit position, and its byte within the block.
#define PLACE(v, bit, byte) \
	VMOVDQU v, bit;    \
	VPSRLD  $3, v, v;  \
	VPAND   Y13, v, v; \
	VMOVDQU v, byte

// FETCH copies what the block at BX has of two elements of a sequence. DX has ones at their ranks.
#define FETCH(highs, one, next, byte, lows) \
	PDEPQ  highs, DX, AX;  \
	TZCNTQ AX, CX;         \
	BLSRQ  AX, AX;         \
	TZCNTQ AX, AX;         \
	MOVL   CX, one;        \
	MOVL   AX, next;       \
	MOVL   byte, AX;       \
	MOVQ   (BX)(AX*1), AX; \
	MOVQ   AX, lows(SP)(SI*8)

// SHIFT_PAIR sets Y0 to the low half of the 64 bits Y1:Y0, shifted right by up to 32.
#define SHIFT_PAIR(by) \
	VPSUBD  by, THIRTY_ONE, Y3; \
	VPSUBD  ALL, Y3, Y3;        \
	VPSLLVD Y3, Y1, Y3;         \
	VPSRLVD by, Y0, Y0;         \
	VPOR    Y3, Y0, Y0

// JOIN puts the low part at the start of Y0 under the high part whose one is at a place. Y9 is
// the element's rank.
#define JOIN(place, width, v) \
	VMOVDQU place, v;       \
	VPSUBD  Y9, v, v;       \
	VPSLLVD width, v, v;    \
	VPSLLVD width, ALL, Y3; \
	VPANDN  Y0, Y3, Y3;     \
	VPOR    Y3, v, v

// PAIR decodes what FETCH copied: the run's element, and how much greater the next one is.
#define PAIR(one, next, bit, lows, width, element, gap) \
	VMOVDQU lows(SP)(SI*8), Y1;                 \
	VSHUFPS $0x88, (lows+32)(SP)(SI*8), Y1, Y0; \
	VSHUFPS $0xdd, (lows+32)(SP)(SI*8), Y1, Y1; \
	VPERMQ  $0xd8, Y0, Y0;                      \
	VPERMQ  $0xd8, Y1, Y1;                      \
	VPSRLD  $29, ALL, Y2;                       \
	VPAND   bit, Y2, Y2;                        \
	SHIFT_PAIR(Y2);                             \
	VPSRLVD Y2, Y1, Y1;                         \
	VMOVDQU RUN, Y9;                            \
	JOIN(one, width, element);                  \
	SHIFT_PAIR(width);                          \
	VPSUBD  ALL, Y9, Y9;                        \
	JOIN(next, width, gap);                     \
	VPSUBD  element, gap, gap

// APPEND adds to a list the lanes whose sign is set in v. Y2 has the first lane's number.
#define APPEND(v, end) \
	VMOVMSKPS v, AX;         \
	PDEPQ     R11, AX, CX;   \
	IMUL3Q    $0xff, CX, CX; \
	PEXTQ     CX, R12, CX;   \
	VMOVQ     CX, X3;        \
	VPMOVZXBD X3, Y3;        \
	VPADDD    Y2, Y3, Y3;    \
	VMOVDQU   Y3, (end);     \
	POPCNTL   AX, AX;        \
	LEAQ      (end)(AX*4), end

// func decodeRunsAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int, wide *Column, listed int) (nowListed, bitmaps int)
TEXT ·decodeRunsAVX2(SB), 0, $832-72
	START_TILE
	VPCMPEQD ALL, ALL, ALL
	VPSRLD   $27, ALL, THIRTY_ONE
	VPSRLD   $26, ALL, Y13
	SET($const_WidthsAt, X12, Y12)

	// Find the run's low parts.
place:
	LOAD_WIDTHS
	VMOVDQU ENTRIES, Y1
	VPSUBD  RUN, Y1, Y0 // the entries from this one on
	VPMULLW Y10, Y0, Y2
	VPSUBD  Y2, Y12, Y2
	PLACE(Y2, OFFSET_BIT, OFFSET_BYTE)
	VPMULLW Y10, Y1, Y1
	VPMULLW Y11, Y0, Y0
	VPSUBD  Y1, Y12, Y2
	VPSUBD  Y0, Y2, Y2
	PLACE(Y2, SUM_BIT, SUM_BYTE)
	NEXT(8, place)

	MOVL $3, R15

fetch:
	LOAD_BLOCK
	MOVL  RUN, DX
	SHLXQ DX, R15, DX
	FETCH((const_OffsetsAt/8)(BX), OFFSET_ONE, OFFSET_NEXT, OFFSET_BYTE, OFFSET_LOWS)
	FETCH((BX), SUM_ONE, SUM_NEXT, SUM_BYTE, SUM_LOWS)
	MOVL  (const_HeadAt/8)(BX), AX
	MOVL  AX, HEAD
	NEXT(1, fetch)

	MOVQ         t+0(FP), AX
	VPBROADCASTD RunTables_Rows(AX), Y13
	MOVQ         wide+40(FP), R9
	MOVQ         listed+48(FP), AX
	LEAQ         (R9)(AX*4), R9
	MOVQ         s+16(FP), R10
	LEAQ         Scratch_bitmaps(R10), R10
	MOVQ         $0x0101010101010101, R11
	MOVQ         $0x0706050403020100, R12
	VMOVQ        R12, X12
	VPMOVZXBD    X12, Y12

decode:
	LOAD_WIDTHS
	PAIR(OFFSET_ONE, OFFSET_NEXT, OFFSET_BIT, OFFSET_LOWS, Y10, Y4, Y5)
	PAIR(SUM_ONE, SUM_NEXT, SUM_BIT, SUM_LOWS, Y11, Y6, Y7)
	VPADDD    RUN, Y6, Y6 // the ones, or the zeros, before the run
	VPSUBD    ALL, Y7, Y7 // its ones, or the zeros after it
	VMOVDQU   HEAD, Y0
	VPSUBD    Y6, Y4, Y1
	VBLENDVPS Y0, Y1, Y6, Y6
	VPSUBD    Y7, Y5, Y1
	VBLENDVPS Y0, Y1, Y7, Y7
	VPSRLD    $1, ALL, Y1
	VPAND     Y1, Y0, Y0
	VPADDD    Y0, Y6, Y6  // where LF takes its start

	VMOVDQU  Ranges_Lo(DI)(SI*4), Y8
	VMOVDQU  Ranges_Hi(DI)(SI*4), Y9
	VMOVDQU  Scratch_keys(R14)(SI*4), Y10
	VPSRLD   $1, Y10, Y0
	VPADDD   Y0, Y4, Y4
	VPSUBD   Y4, Y8, Y0 // how far into the run Lo is
	VPSUBD   Y4, Y9, Y1 // and Hi
	VPCMPGTD Y5, Y1, Y5 // The block shows Hi up to the next entry.
	VPMINUD  Y7, Y0, Y0
	VPMINUD  Y7, Y1, Y1
	VPADDD   Y6, Y0, Y0
	VPADDD   Y6, Y1, Y1
	VPMINUD  Y13, Y0, Y0
	VPMINUD  Y13, Y1, Y1

	MOVL      BP, CX
	SUBL      SI, CX
	SET(CX, X4, Y4)
	VPCMPGTD  Y12, Y4, Y4 // the lanes that exist
	VPSLLD    $31, Y10, Y10
	VPANDN    Y4, Y10, Y6 // those in run blocks
	VPANDN    Y6, Y5, Y7  // and of those, the narrow ones
	VBLENDVPS Y6, Y0, Y8, Y0
	VBLENDVPS Y7, Y1, Y9, Y1
	VMOVDQU   Y0, Ranges_Lo(DI)(SI*4)
	VMOVDQU   Y1, Ranges_Hi(DI)(SI*4)
	MOVQ      from+24(FP), CX
	ADDL      SI, CX
	SET(CX, X2, Y2)
	VPAND     Y5, Y6, Y5
	APPEND(Y5, R9)
	VPAND     Y4, Y10, Y4
	APPEND(Y4, R10)
	NEXT(8, decode)

	SUBQ wide+40(FP), R9
	SHRQ $2, R9
	MOVQ R9, nowListed+56(FP)
	SUBQ s+16(FP), R10
	SUBQ $Scratch_bitmaps, R10
	SHRQ $2, R10
	MOVQ R10, bitmaps+64(FP)
	VZEROUPPER
	RET
