//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define BITMAP_PROBES (Scratch_probes+probe__size*(const_Lanes+const_prefetchDistance))

// func seekAVX2(t *RunTables, lanes *Lane, s *Scratch, pending, side int) (runs, bitmaps int)
TEXT ·seekAVX2(SB), NOSPLIT, $0-56
	MOVQ t+0(FP), AX
	MOVQ lanes+8(FP), R8
	MOVQ s+16(FP), R14
	MOVQ pending+24(FP), R15
	MOVQ side+32(FP), R9
	ADDQ R8, R9                                           // lane 0's position
	MOVQ RunTables_Lists(AX), R10
	MOVQ (RunTables_Directory+Directory_Buckets)(AX), R11
	MOVQ (RunTables_Directory+Directory_Keys)(AX), R12
	MOVQ (RunTables_Directory+Directory_Keys+8)(AX), R13
	SUBQ $(const_KeyPadding+1), R13                       // the last block

	// Look up the buckets, and ask for the keys that they point to.
	XORL SI, SI

bucket:
	MOVL       Scratch_pending(R14)(SI*4), AX
	SHLL       $5, AX
	MOVBLZX    Lane_Symbol(R8)(AX*1), BX
	MOVL       List_Shift(R10)(BX*8), CX
	SHRXL      CX, (R9)(AX*1), DX
	ADDL       List_First(R10)(BX*8), DX
	MOVL       (R11)(DX*4), DX
	CMPL       DX, R13
	CMOVLHI    R13, DX
	MOVL       DX, Scratch_starts(R14)(SI*4)
	PREFETCHT0 (R12)(DX*4)
	PREFETCHT0 60(R12)(DX*4)
	INCQ       SI
	CMPQ       SI, R15
	JB         bucket

	XORL SI, SI
	LEAQ Scratch_probes(R14), R10
	LEAQ BITMAP_PROBES(R14), R11

scan:
	MOVL         Scratch_pending(R14)(SI*4), AX
	MOVL         AX, BX
	SHLL         $5, BX
	MOVL         (R9)(BX*1), BX                 // the position
	MOVL         Scratch_starts(R14)(SI*4), DX
	LEAL         1(BX)(BX*1), CX
	VMOVD        CX, X0
	VPBROADCASTD X0, Y0

sixteen:
	// Count the next keys up to the first that is greater.
	VPMAXUD   4(R12)(DX*4), Y0, Y1
	VPMAXUD   36(R12)(DX*4), Y0, Y2
	VPCMPEQD  Y0, Y1, Y1
	VPCMPEQD  Y0, Y2, Y2
	VPACKSSDW Y2, Y1, Y1
	VPERMQ    $0xd8, Y1, Y1
	VPMOVMSKB Y1, CX
	NOTL      CX
	TZCNTL    CX, CX
	JCS       further
	SHRL      $1, CX
	ADDL      CX, DX

	MOVL    (R12)(DX*4), CX
	MOVL    4(R12)(DX*4), R13
	SHRL    $1, R13
	SUBL    BX, R13
	MOVQ    R10, DI
	SHRL    $1, CX              // The kind falls into the carry flag.
	CMOVQCS R11, DI
	LEAQ    probe__size(DI), R8
	CMOVQCC R8, R10
	CMOVQCS R8, R11
	SUBL    CX, BX
	MOVL    DX, probe_block(DI)
	MOVL    BX, probe_offset(DI)
	MOVL    R13, probe_room(DI)
	MOVW    AX, probe_lane(DI)
	INCQ    SI
	CMPQ    SI, R15
	JB      scan

	SUBQ R14, R10
	SUBQ $Scratch_probes, R10
	SHRQ $4, R10
	MOVQ R10, runs+40(FP)
	SUBQ R14, R11
	SUBQ $BITMAP_PROBES, R11
	SHRQ $4, R11
	MOVQ R11, bitmaps+48(FP)
	VZEROUPPER
	RET

further:
	ADDL $16, DX
	JMP  sixteen
