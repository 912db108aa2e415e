//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// aimAVX2 is Directory.start. It leaves each lane's first candidate in Scratch.blocks.
//
// func aimAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int)
TEXT ·aimAVX2(SB), NOSPLIT, $0-40
	MOVQ t+0(FP), AX
	MOVQ r+8(FP), R8
	MOVQ s+16(FP), R14
	MOVQ from+24(FP), SI
	MOVQ to+32(FP), R15
	MOVQ RunTables_Lists(AX), R10
	MOVQ (RunTables_Directory+Directory_Buckets)(AX), R11
	MOVQ (RunTables_Directory+Directory_Keys)(AX), R12
	MOVQ (RunTables_Directory+Directory_Tops)(AX), R13

	// Look up the buckets in a loop of their own, so that their misses overlap.
bucket:
	MOVBLZX    Ranges_Symbol(R8)(SI*4), BX
	SHLL       $4, BX
	MOVL       List_Shift(R10)(BX*1), CX
	SHRXL      CX, Ranges_Lo(R8)(SI*4), DX
	ADDL       List_Bucket(R10)(BX*1), DX
	MOVL       (R11)(DX*4), DX
	MOVL       DX, Scratch_blocks(R14)(SI*4)
	PREFETCHT0 4(R13)(DX*4)
	INCQ       SI
	CMPQ       SI, R15
	JB         bucket
	MOVQ       from+24(FP), SI

lane:
	MOVBLZX      Ranges_Symbol(R8)(SI*4), BX
	SHLL         $4, BX
	MOVL         List_LastLine(R10)(BX*1), DI
	MOVL         Scratch_blocks(R14)(SI*4), DX
	VPBROADCASTD Ranges_Lo(R8)(SI*4), Y0
	CMPL         DX, DI
	JHI          aimed

tops:
	// Count the next tops up to the first that is greater.
	VMOVDQU   4(R13)(DX*4), Y1
	VPSRLD    $1, Y1, Y1
	VPCMPGTD  Y0, Y1, Y1
	VMOVMSKPS Y1, CX
	TZCNTL    CX, CX
	JCS       further
	ADDL      CX, DX

aimed:
	CMPL       DX, DI
	CMOVLHI    DI, DX
	SHLL       $4, DX
	PREFETCHT1 (R12)(DX*4)
	MOVL       List_Block(R10)(BX*1), CX
	CMPL       DX, CX
	CMOVLCS    CX, DX
	MOVL       DX, Scratch_blocks(R14)(SI*4)
	INCQ       SI
	CMPQ       SI, R15
	JB         lane
	VZEROUPPER
	RET

further:
	ADDL $const_TopsScan, DX
	CMPL DX, DI
	JCS  tops
	JMP  aimed

#define START_SEEK \
	MOVQ t+0(FP), AX;                                   \
	MOVQ r+8(FP), R9;                                   \
	MOVQ s+16(FP), R14;                                 \
	MOVQ from+24(FP), SI;                               \
	MOVQ to+32(FP), R15;                                \
	MOVQ (RunTables_Directory+Directory_Keys)(AX), R12; \
	MOVQ RunTables_Blocks(AX), R13

// LOAD_START sets DX to the lane's first candidate block, CX to the first of its line, and all
// of v to the lane's position.
#define LOAD_START(v) \
	VPBROADCASTD Ranges_Lo(R9)(SI*4), v;        \
	MOVL         Scratch_blocks(R14)(SI*4), DX; \
	MOVL         DX, CX;                        \
	ANDL         $-const_LineKeys, CX

// STORE_BLOCK passes the keys after DX, up to the first that has a one in DI. It stores that
// block and its key, and asks for it.
#define STORE_BLOCK \
	MOVL       DX, AX;                        \
	SUBL       CX, AX;                        \
	SHRL       $1, DI;                        \
	SHRXL      AX, DI, DI;                    \
	TZCNTL     DI, DI;                        \
	ADDL       DI, DX;                        \
	MOVL       DX, Scratch_blocks(R14)(SI*4); \
	MOVL       (R12)(DX*4), CX;               \
	MOVL       CX, Scratch_keys(R14)(SI*4);   \
	SHLQ       $6, DX;                        \
	PREFETCHT1 (R13)(DX*1)

// seekAVX2 is Directory.find. It compares the position with all sixteen keys of the line at once.
//
// func seekAVX2(t *RunTables, r *Ranges, s *Scratch, from, to int)
TEXT ·seekAVX2(SB), NOSPLIT, $0-40
	START_SEEK

lane:
	LOAD_START(Y0)
	VMOVDQU   (R12)(CX*4), Y1
	VMOVDQU   32(R12)(CX*4), Y2
	VPSRLD    $1, Y1, Y1
	VPSRLD    $1, Y2, Y2
	VPCMPGTD  Y0, Y1, Y1
	VPCMPGTD  Y0, Y2, Y2
	VMOVMSKPS Y1, DI
	VMOVMSKPS Y2, R8
	SHLL      $8, R8
	LEAL      0x10000(DI)(R8*1), DI // The line's end stops the count too.
	STORE_BLOCK
	INCQ      SI
	CMPQ      SI, R15
	JB        lane
	VZEROUPPER
	RET

// func seekAVX512(t *RunTables, r *Ranges, s *Scratch, from, to int)
TEXT ·seekAVX512(SB), NOSPLIT, $0-40
	START_SEEK

lane:
	LOAD_START(Z0)
	VPSRLD   $1, (R12)(CX*4), Z1
	VPCMPGTD Z0, Z1, K1
	KMOVW    K1, DI
	ORL      $0x10000, DI
	STORE_BLOCK
	INCQ     SI
	CMPQ     SI, R15
	JB       lane
	VZEROUPPER
	RET
