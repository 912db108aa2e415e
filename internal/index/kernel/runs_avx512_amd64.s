//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This decoder gives each of eight lanes 64 bits of every vector, and follows runBlock.find. Z0 to Z7 hold
// the lanes' blocks, so reading a field is a permutation, which no damage can lead astray.

#define ONE        Z16
#define ALL        Z17 // ones
#define BYTE_ONES  Z18 // 1 in each byte
#define PREFIXES   Z19 // byte i has its low i+1 bits set
#define FIRST      Z20 // picks the first 8 bytes of each lane's block
#define ZERO       Z21
#define THREES     Z22 // 3 in each byte
#define SEVEN      Z23
#define WIDTHS_AT  Z24
#define THIRTY_ONE Z25

DATA first<>+0(SB)/8, $0x0706050403020100
DATA first<>+8(SB)/8, $0x4746454443424140
GLOBL first<>(SB), RODATA|NOPTR, $16

// What to add to FIRST for the high parts of the offsets, and for the widths beside the head.
DATA fields<>+0(SB)/8, $(0x0101010101010101*(const_OffsetsAt/8))
DATA fields<>+8(SB)/8, $(0x01010101*(const_WidthsAt/8) + 0x0101010100000000*(const_HeadAt/8-4))
GLOBL fields<>(SB), RODATA|NOPTR, $16

DATA places<>+0(SB)/8, $0x0706050403020100
GLOBL places<>(SB), RODATA|NOPTR, $8

#define SET(value, v) \
	MOVQ         $value, AX; \
	VPBROADCASTQ AX, v

#define SET_MASK(value, k) \
	MOVQ  $value, AX; \
	KMOVQ AX, k

#define LOAD_BLOCK(i, v) \
	MOVL      (Scratch_blocks+4*i)(R14)(SI*4), AX; \
	SHLQ      $6, AX;                              \
	VMOVDQU64 (R8)(AX*1), v

#define LOAD_BLOCKS \
	LOAD_BLOCK(0, Z0); LOAD_BLOCK(1, Z1); LOAD_BLOCK(2, Z2); LOAD_BLOCK(3, Z3); \
	LOAD_BLOCK(4, Z4); LOAD_BLOCK(5, Z5); LOAD_BLOCK(6, Z6); LOAD_BLOCK(7, Z7)

// FETCH replaces each byte of v by the byte that it picks in its lane's block.
#define FETCH(v) \
	VPERMI2B Z1, Z0, K4, v; \
	VPERMI2B Z3, Z2, K5, v; \
	VPERMI2B Z5, Z4, K6, v; \
	VPERMI2B Z7, Z6, K7, v

// BITS_AT replaces a bit position by at least 57 bits from there.
#define BITS_AT(v) \
	VPMULTISHIFTQB v, THREES, Z31; \
	VPADDB         FIRST, Z31, Z31; \
	FETCH(Z31);                     \
	VPANDQ         SEVEN, v, v;     \
	VPSRLVQ        v, Z31, v

// SELECT finds the one of a word that has rank ones before it: first its byte, then its bit.
#define SELECT(word, rank, at) \
	VPOPCNTB       word, Z29;            \
	VPMULLQ        BYTE_ONES, Z29, Z29;  \
	VPMULTISHIFTQB rank, ZERO, Z30;      \
	VPCMPUB        $2, Z30, Z29, K1;     \
	VPMOVM2B       K1, Z31;              \
	VPOPCNTQ       Z31, at;              \
	VPANDQ         word, Z31, Z31;       \
	VPOPCNTQ       Z31, Z31;             \
	VPSUBQ         Z31, rank, Z30;       \
	VPMULTISHIFTQB Z30, ZERO, Z30;       \
	VPSRLVQ        at, word, Z29;        \
	VPMULTISHIFTQB Z29, ZERO, Z29;       \
	VPANDQ         PREFIXES, Z29, Z29;   \
	VPOPCNTB       Z29, Z29;             \
	VPCMPUB        $2, Z30, Z29, K1;     \
	VMOVDQU8.Z     BYTE_ONES, K1, Z29;   \
	VPOPCNTQ       Z29, Z29;             \
	VPADDQ         Z29, at, at

#define TRAILING_ZEROS(v) \
	VPADDQ   ALL, v, Z31; \
	VPANDNQ  Z31, v, v;   \
	VPOPCNTQ v, v

// JOIN puts a high part above the first width bits of lows.
#define JOIN(high, lows, width, above) \
	VPSLLVQ    width, high, high; \
	VPTERNLOGQ $0xf4, above, lows, high

// The three loops are short chains, so that several vectors are in flight at once. They hand these
// on in the frame, at BP for the current vector.
#define OFFSETS 0(BP)   // the high parts of the offsets
#define FIXED   64(BP)  // the widths, and the head in the high half
#define OFFSET  128(BP) // of Lo in the block, and later in its run
#define HIGH    192(BP) // the offset's high part, and later the run's start
#define ENTRY   256(BP) // the first entry with that high part, and later the run's entry
#define COUNT   320(BP) // the entries with that high part, and later the distance to the next run
#define CARRIED 384

#define START_LOOP \
	MOVQ from+24(FP), SI; \
	LEAQ 63(SP), BP;      \
	ANDQ $-64, BP

#define NEXT(label) \
	ADDQ $CARRIED, BP; \
	ADDQ $8, SI;       \
	CMPQ SI, R15;      \
	JB   label

// APPEND adds the lanes that a mask picks to a list.
#define APPEND(mask, list) \
	VPCOMPRESSD.Z Y15, mask, Y8; \
	VMOVDQU       Y8, (list);    \
	KMOVB         mask, AX;      \
	POPCNTL       AX, AX;        \
	LEAQ          (list)(AX*4), list

// The frame has CARRIED bytes for each vector of a tile, and room to align them.
// func decodeRunsAVX512(t *RunTables, r *Ranges, s *Scratch, from, to int, wide *Column, listed int) (nowListed, bitmaps int)
TEXT ·decodeRunsAVX512(SB), 0, $6208-72
	MOVQ t+0(FP), BX
	MOVQ RunTables_Blocks(BX), R8
	MOVQ r+8(FP), R9
	MOVQ s+16(FP), R14
	MOVQ to+32(FP), R15
	SET(1, ONE)
	SET(-1, ALL)
	SET(0x0101010101010101, BYTE_ONES)
	SET(0xff7f3f1f0f070301, PREFIXES)
	SET(0, ZERO)
	SET(0x0303030303030303, THREES)
	SET(7, SEVEN)
	SET(const_WidthsAt, WIDTHS_AT)
	SET(31, THIRTY_ONE)
	SET(63, Z26)
	VBROADCASTI32X4 first<>(SB), FIRST
	SET_MASK(0xffff, K4)
	KSHIFTLQ $16, K4, K5
	KSHIFTLQ $32, K4, K6
	KSHIFTLQ $48, K4, K7
	START_LOOP

	// Find the entries that share the offset's high part.
bucket:
	LOAD_BLOCKS
	VPADDQ.BCST fields<>+0(SB), FIRST, Z8
	VPADDQ.BCST fields<>+8(SB), FIRST, Z9
	FETCH(Z8)
	FETCH(Z9)
	VMOVDQA64   Z8, OFFSETS
	VMOVDQA64   Z9, FIXED
	VPSRLD      $1, Scratch_keys(R14)(SI*4), Y10
	VMOVDQU     Ranges_Lo(R9)(SI*4), Y11
	VPSUBD      Y10, Y11, Y10
	VPMOVZXDQ   Y10, Z10
	VMOVDQA64   Z10, OFFSET
	VPSRLQ      $(const_WidthsAt%8), Z9, Z9
	VPANDQ      THIRTY_ONE, Z9, Z9
	VPSRLVQ     Z9, Z10, Z10
	VPOPCNTQ    Z8, Z11
	VPSUBQ      Z11, Z26, Z11
	VPMINUQ     Z11, Z10, Z10                    // Past the last high part, take that.
	VMOVDQA64   Z10, HIGH
	VPADDQ      Z8, Z8, Z12
	VPXORQ      ALL, Z12, Z12
	SELECT(Z12, Z10, Z13)
	VPSRLVQ     Z13, Z8, Z8
	VPXORQ      ALL, Z8, Z8
	TRAILING_ZEROS(Z8)
	VMOVDQA64   Z8, COUNT
	VPSUBQ      Z10, Z13, Z13
	VMOVDQA64   Z13, ENTRY
	NEXT(bucket)
	START_LOOP

	// Find the last entry at or before the offset, and where it and the next one start.
entry:
	LOAD_BLOCKS
	VPSRLQ    $(const_WidthsAt%8), FIXED, Z8
	VPANDQ    THIRTY_ONE, Z8, Z8             // the width
	VPSLLVQ   Z8, ALL, Z9                    // the bits above a low part
	VMOVDQA64 HIGH, Z10
	VPSLLVQ   Z8, Z10, Z11
	VMOVDQA64 OFFSET, Z12
	VPSUBQ    Z11, Z12, Z12
	VPXORQ    ALL, Z9, Z11
	VPMINUQ   Z11, Z12, Z12                  // the offset's low part
	VMOVDQU64 ·fieldOnes+0(SB), Z11
	VPERMT2Q  ·fieldOnes+64(SB), Z8, Z11
	VMOVDQU64 ·fieldOnes+128(SB), Z13
	VPERMT2Q  ·fieldOnes+192(SB), Z8, Z13
	VPSLLQ    $59, Z8, Z14
	VPMOVQ2M  Z14, K1
	VMOVDQA64 Z13, K1, Z11
	VPMULLQ   Z11, Z12, Z12                  // a copy of it in each field
	VPOPCNTQ  Z11, Z13
	VPADDQ    ALL, Z13, Z13                  // the fields in a word; without width, all
	VPOPCNTQ  OFFSETS, Z14
	VPMULUDQ  Z8, Z14, Z14
	VPSUBQ    Z14, WIDTHS_AT, Z14            // where the low parts start
	VMOVDQA64 ENTRY, Z15
	VMOVDQA64 COUNT, Z26

word:
	// Subtract a word of low parts from the copies. They rise, so the first that is greater
	// borrows, and so do all after it.
	VPMULUDQ   Z8, Z15, Z27
	VPADDQ     Z14, Z27, Z27
	BITS_AT(Z27)
	VPMINUQ    Z13, Z26, Z28
	VPMULUDQ   Z8, Z28, Z29
	VPADDQ     ONE, Z29, Z29
	VPSLLVQ    Z29, ALL, Z29
	VPSUBQ     Z27, Z12, Z30
	VPTERNLOGQ $0x96, Z27, Z12, Z30
	VPTERNLOGQ $0x40, Z29, Z11, Z30
	VPTESTNMQ  Z30, Z30, K1
	VPOPCNTQ   Z30, Z30
	VPADDQ     Z28, Z15, Z15
	VPSUBQ     Z30, Z15, Z15
	VPSUBQ.Z   Z28, Z26, K1, Z26
	VPTESTMQ   Z28, Z28, K2                  // A damaged width may leave no field.
	VPTESTMQ   Z26, Z26, K2, K1
	KORTESTB   K1, K1
	JNE        word

	// The entry's one is the last before this point, and the next entry's is the first after.
	VPADDQ    Z10, Z15, Z11
	VMOVDQA64 OFFSETS, Z12
	VPSRLVQ   Z11, Z12, Z13
	TRAILING_ZEROS(Z13)
	VPADDQ    Z10, Z13, Z13
	VPRORVQ   Z11, Z12, Z12
	VPLZCNTQ  Z12, Z12
	VPSUBQ    Z12, Z10, Z12
	VPADDQ    ALL, Z15, Z15
	VMOVDQA64 Z15, ENTRY
	VPMULUDQ  Z8, Z15, Z15
	VPADDQ    Z14, Z15, Z15
	BITS_AT(Z15)
	JOIN(Z12, Z15, Z8, Z9)
	VPSRLVQ   Z8, Z15, Z15
	JOIN(Z13, Z15, Z8, Z9)
	VMOVDQA64 Z12, HIGH
	VPSUBQ    Z12, Z13, Z13
	VMOVDQA64 Z13, COUNT
	NEXT(entry)

	MOVQ         wide+40(FP), DI
	MOVQ         listed+48(FP), AX
	LEAQ         (DI)(AX*4), DI
	LEAQ         Scratch_bitmaps(R14), R10
	VPBROADCASTD RunTables_Rows(BX), Y26
	VPBROADCASTD R15, Y27
	VPMOVZXBD    places<>(SB), Y28
	START_LOOP

	// Read the two sums, and map the range.
sums:
	LOAD_BLOCKS
	VMOVDQA64 FIRST, Z8
	FETCH(Z8)
	VMOVDQA64 ENTRY, Z9
	SELECT(Z8, Z9, Z10)
	VPSRLVQ   Z10, Z8, Z8
	VPSRLQ    $1, Z8, Z8
	TRAILING_ZEROS(Z8)
	VPSUBQ    Z9, Z10, Z10                      // the sum's high part
	VPADDQ    Z10, Z8, Z8                       // and the next one's
	VPSRLQ    $(const_WidthsAt%8), FIXED, Z11
	VPSRLQ    $5, Z11, Z12
	VPANDQ    THIRTY_ONE, Z11, Z11
	VPANDQ    THIRTY_ONE, Z12, Z12              // their width
	VPOPCNTQ  OFFSETS, Z13
	VPMULUDQ  Z13, Z11, Z11
	VPSUBQ    Z9, Z13, Z13                      // the entries from this one on
	VPMULUDQ  Z12, Z13, Z14
	VPSUBQ    Z11, WIDTHS_AT, Z11
	VPSUBQ    Z14, Z11, Z11
	BITS_AT(Z11)
	VPSLLVQ   Z12, ALL, Z14
	JOIN(Z10, Z11, Z12, Z14)
	VPSRLVQ   Z12, Z11, Z11
	JOIN(Z8, Z11, Z12, Z14)
	VPSUBQ    Z10, Z8, Z8
	VPADDQ    ONE, Z8, Z8                       // the run's ones, or the zeros after it
	VPADDQ    Z9, Z10, Z10                      // the ones, or the zeros, before it

	VMOVDQA64 FIXED, Z9
	VMOVDQA64 HIGH, Z11
	VMOVDQA64 COUNT, Z12
	VPMOVQ2M  Z9, K1
	VPSUBQ    Z8, Z12, K1, Z8
	VPSUBQ    Z10, Z11, K1, Z10
	VPADDQ    Z9, Z9, Z9
	VPSRLQ    $33, Z9, Z9
	VPADDQ    Z9, Z10, Z10                      // where LF takes the run's start
	VPCMPUQ   $4, ONE, Z13, K3                  // The last entry has no ones, and shows no Hi.
	VMOVDQA64 OFFSET, Z9
	VPSUBQ    Z11, Z9, Z9                       // how far into the run Lo is
	VMOVDQU   Ranges_Hi(R9)(SI*4), Y11
	VPSUBD    Ranges_Lo(R9)(SI*4), Y11, Y11
	VPMOVZXDQ Y11, Z11
	VPADDQ    Z9, Z11, Z11                      // and Hi
	VPCMPUQ   $2, Z12, Z11, K3, K2
	VPMINUQ.Z Z8, Z9, K3, Z9
	VPMINUQ   Z8, Z11, Z11
	VPADDQ    Z10, Z9, Z9
	VPADDQ    Z10, Z11, Z11
	VPMOVQD   Z9, Y9
	VPMOVQD   Z11, Y11
	VPMINUD   Y26, Y9, Y9
	VPMINUD   Y26, Y11, Y11

	VPBROADCASTD SI, Y15
	VPADDD       Y28, Y15, Y15
	VPCMPGTD     Y15, Y27, K1                   // the lanes that exist
	VPSLLD       $31, Scratch_keys(R14)(SI*4), Y12
	VPTESTMD     Y12, Y12, K1, K3
	APPEND(K3, R10)
	KANDNB       K1, K3, K1                     // those in run blocks
	KANDB        K1, K2, K2
	VMOVDQU32    Y9, K1, Ranges_Lo(R9)(SI*4)
	VMOVDQU32    Y11, K2, Ranges_Hi(R9)(SI*4)
	KANDNB       K1, K2, K1
	APPEND(K1, DI)
	NEXT(sums)

	SUBQ wide+40(FP), DI
	SHRQ $2, DI
	MOVQ DI, nowListed+56(FP)
	LEAQ Scratch_bitmaps(R14), AX
	SUBQ AX, R10
	SHRQ $2, R10
	MOVQ R10, bitmaps+64(FP)
	VZEROUPPER
	RET
