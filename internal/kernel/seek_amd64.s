//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// func aimAVX2(t *RunTables, lanes *Lane, s *Scratch, from, to, side int)
TEXT ·aimAVX2(SB), NOSPLIT, $0-48
	MOVQ t+0(FP), AX
	MOVQ lanes+8(FP), R8
	MOVQ s+16(FP), R14
	MOVQ from+24(FP), SI
	MOVQ to+32(FP), R15
	MOVQ side+40(FP), R9
	ADDQ R8, R9                                           // lane 0's position
	MOVQ RunTables_Lists(AX), R10
	MOVQ (RunTables_Directory+Directory_Buckets)(AX), R11
	MOVQ (RunTables_Directory+Directory_Keys)(AX), R12
	MOVQ (RunTables_Directory+Directory_Tops)(AX), R13

	// Look up the buckets in a loop of their own, so that their misses overlap.
bucket:
	MOVL       Scratch_pending(R14)(SI*4), AX
	SHLL       $5, AX
	MOVBLZX    Lane_Symbol(R8)(AX*1), BX
	SHLL       $4, BX
	MOVL       List_Shift(R10)(BX*1), CX
	SHRXL      CX, (R9)(AX*1), DX
	ADDL       List_Bucket(R10)(BX*1), DX
	MOVL       (R11)(DX*4), DX
	MOVL       DX, Scratch_starts(R14)(SI*4)
	PREFETCHT0 4(R13)(DX*4)
	INCQ       SI
	CMPQ       SI, R15
	JB         bucket
	MOVQ       from+24(FP), SI

lane:
	MOVL         Scratch_pending(R14)(SI*4), AX
	SHLL         $5, AX
	MOVBLZX      Lane_Symbol(R8)(AX*1), BX
	SHLL         $4, BX
	MOVL         List_LastLine(R10)(BX*1), DI
	MOVL         Scratch_starts(R14)(SI*4), DX
	VPBROADCASTD (R9)(AX*1), Y0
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
	MOVL       DX, Scratch_starts(R14)(SI*4)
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

// func seekAVX2(t *RunTables, lanes *Lane, s *Scratch, from, to, side int) (runs int)
TEXT ·seekAVX2(SB), NOSPLIT, $0-56
	MOVQ t+0(FP), AX
	MOVQ s+16(FP), R14
	MOVQ from+24(FP), SI
	MOVQ to+32(FP), R15
	MOVQ side+40(FP), R9
	ADDQ lanes+8(FP), R9
	MOVQ (RunTables_Directory+Directory_Keys)(AX), R12
	MOVQ RunTables_Blocks(AX), R13
	MOVQ SI, R10                                       // Run probes fill their part from the front,
	LEAQ -1(R15), R11                                  // and bitmap probes from the back.

lane:
	MOVL         Scratch_pending(R14)(SI*4), AX
	MOVL         AX, BX
	SHLL         $5, BX
	VPBROADCASTD (R9)(BX*1), Y0
	MOVL         (R9)(BX*1), BX                 // the position
	MOVL         Scratch_starts(R14)(SI*4), DX
	MOVL         DX, CX
	ANDL         $-const_LineKeys, CX

	// Count the keys after the start, up to the first that is greater or the end of the line.
	VMOVDQU   (R12)(CX*4), Y1
	VMOVDQU   32(R12)(CX*4), Y2
	VPSRLD    $1, Y1, Y1
	VPSRLD    $1, Y2, Y2
	VPCMPGTD  Y0, Y1, Y1
	VPCMPGTD  Y0, Y2, Y2
	VMOVMSKPS Y1, DI
	VMOVMSKPS Y2, R8
	SHLL      $8, R8
	LEAL      0x10000(DI)(R8*1), DI
	NOTL      CX
	LEAL      2(DX)(CX*1), CX
	SHRXL     CX, DI, DI
	TZCNTL    DI, DI
	ADDL      DI, DX

	MOVL       DX, DI
	SHLQ       $6, DI
	PREFETCHT1 (R13)(DI*1)
	MOVL       (R12)(DX*4), CX
	MOVQ       R10, DI
	SHRL       $1, CX          // The kind falls into the carry flag.
	CMOVQCS    R11, DI
	SBBQ       R8, R8
	LEAQ       1(R10)(R8*1), R10
	ADDQ       R8, R11
	SUBL       CX, BX
	LEAQ       (DI)(DI*2), DI
	MOVL       DX, (Scratch_probes+probe_block)(R14)(DI*4)
	MOVL       BX, (Scratch_probes+probe_offset)(R14)(DI*4)
	MOVL       AX, (Scratch_probes+probe_lane)(R14)(DI*4)
	INCQ       SI
	CMPQ       SI, R15
	JB         lane

	MOVQ R10, runs+48(FP)
	VZEROUPPER
	RET
