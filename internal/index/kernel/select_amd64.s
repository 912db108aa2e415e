//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The block is at BX. R8, R10 and R12 have its offsets' high parts, where their low parts start, and the width of
// those. R9, R11 and R13 have the same of its sums. R14 is all ones if the sums count zeros.

// ELEMENT sets out to element CX of a sequence, and uses DX and SI.
#define ELEMENT(highs, lowsAt, width, out) \
	MOVL   CX, DX;             \
	IMULL  width, DX;          \
	ADDL   lowsAt, DX;         \
	MOVL   DX, SI;             \
	SHRL   $3, SI;             \
	ANDL   $63, SI;            \
	ANDL   $7, DX;             \
	SHRXQ  DX, (BX)(SI*1), DX; \
	BZHIL  width, DX, DX;      \
	XORL   out, out;           \
	BTSQ   CX, out;            \
	PDEPQ  highs, out, out;    \
	TZCNTQ out, out;           \
	SUBL   CX, out;            \
	SHLXL  width, out, out;    \
	ORL    DX, out

// ONES sets AX to the ones before entry CX, and BP to its offset.
#define ONES \
	ELEMENT(R9, R11, R13, AX); \
	ELEMENT(R8, R10, R12, BP); \
	ADDL CX, AX;               \
	XORL R14, AX;              \
	SUBL R14, AX;              \
	MOVL BP, DX;               \
	ANDL R14, DX;              \
	ADDL DX, AX

// PROBE adds a step to R15 if the entry some steps after DI has at most rank ones before it. The last entry has more.
#define PROBE(steps, step) \
	LEAL    (steps*step)(DI), CX; \
	CMPL    CX, runs-8(SP);       \
	CMOVLHI runs-8(SP), CX;       \
	ONES;                         \
	LEAL    step(R15), DX;        \
	CMPL    AX, rank-16(SP);      \
	CMOVLLS DX, R15

// ROUND narrows the search to a quarter. Its probes do not wait for one another.
#define ROUND(step) \
	PROBE(1, step); \
	PROBE(2, step); \
	PROBE(3, step); \
	MOVL R15, DI

// selectInRunsAVX2 is runBlock.selectRow. PDEP decodes any entry at once, so it searches without a branch.
//
// func selectInRunsAVX2(b *runBlock, row uint32) (offset, ones uint32)
TEXT ·selectInRunsAVX2(SB), NOSPLIT, $16-24
	MOVQ b+0(FP), BX
	MOVL (const_HeadAt/8)(BX), R14
	MOVL R14, AX
	BTRL $31, AX
	MOVL row+8(FP), DX
	SUBL AX, DX
	MOVL DX, rank-16(SP)
	SARL $31, R14

	MOVQ    (const_OffsetsAt/8)(BX), R8
	MOVQ    (BX), R9
	MOVWLZX (const_WidthsAt/8)(BX), R12
	SHRL    $(const_WidthsAt%8), R12
	MOVL    R12, R13
	SHRL    $5, R13
	ANDL    $31, R12
	POPCNTQ R8, CX
	MOVL    CX, AX
	IMULL   R12, AX
	MOVL    $const_WidthsAt, R10
	SUBL    AX, R10
	MOVL    CX, AX
	IMULL   R13, AX
	MOVL    R10, R11
	SUBL    AX, R11
	DECL    CX
	MOVL    CX, runs-8(SP)

	XORL DI, DI
	XORL R15, R15
	CMPL CX, $32
	JHI  many
	PROBE(1, 16)
	MOVL R15, DI
	JMP  narrowed

many:
	ROUND(16)

narrowed:
	ROUND(4)
	ROUND(1)

	MOVL DI, CX
	ONES
	ADDL rank-16(SP), BP
	SUBL AX, BP
	MOVL BP, offset+16(FP)
	INCL CX
	ONES
	SUBL rank-16(SP), AX
	MOVL AX, ones+20(FP)
	RET
