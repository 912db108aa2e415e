//go:build !purego

#include "textflag.h"

// func pivotKeysAVX2(text []byte, records []uint64, depth, pivot int) int
TEXT ·pivotKeysAVX2(SB), NOSPLIT, $0-72
	MOVQ text_base+0(FP), SI
	MOVQ text_len+8(FP), R8
	MOVQ records_base+24(FP), DI
	MOVQ records_len+32(FP), CX
	MOVQ depth+48(FP), AX
	MOVQ pivot+56(FP), R9
	ADDQ AX, SI
	SUBQ AX, R8
	SUBQ $68, R8                 // the last position at which a head and the bytes after it fit
	XORL BX, BX
	CMPQ R9, R8
	JGT  done
	ADDQ SI, R9

	VMOVDQU (R9), Y2
	VMOVDQU 32(R9), Y3
	MOVL    $(64<<23), R12

record:
	// A long list is not in the cache yet.
	LEAQ       24(BX), AX
	CMPQ       AX, CX
	CMOVQCC    BX, AX
	MOVL       (DI)(AX*8), AX
	PREFETCHT1 (SI)(AX*1)
	PREFETCHT1 63(SI)(AX*1)

	MOVL      (DI)(BX*8), R10
	CMPQ      R10, R8
	JGT       done
	ADDQ      SI, R10
	VPCMPEQB  (R10), Y2, Y0
	VPCMPEQB  32(R10), Y3, Y1
	VPMOVMSKB Y0, AX
	VPMOVMSKB Y1, DX
	SHLQ      $32, DX
	LEAQ      1(AX)(DX*1), AX    // The carry runs to the first byte that differs, or out of the word.
	TZCNTQ    AX, AX

	// Should this suffix be in a tie again, the next round reads on from here.
	PREFETCHT1 63(R10)(AX*1)
	MOVL       (R10)(AX*1), DX
	MOVL       $128, R11
	SUBL       AX, R11
	CMPB       DX, (R9)(AX*1)
	CMOVLLS    AX, R11           // the class
	BSWAPL     DX
	SHRL       $9, DX
	SHLL       $23, R11
	ORL        R11, DX
	CMPL       AX, $64
	CMOVLEQ    R12, DX
	SHLQ       $32, DX
	SUBQ       SI, R10
	ORQ        R10, DX
	MOVQ       DX, (DI)(BX*8)
	INCQ       BX
	CMPQ       BX, CX
	JB         record

done:
	MOVQ BX, ret+64(FP)
	VZEROUPPER
	RET

// SHARED leaves in AX a word whose lowest one is at the first of 64 bytes from R10 and R11 on that differs or is 0.
#define SHARED \
	VMOVDQU   (SI)(R10*1), Y0       \
	VMOVDQU   32(SI)(R10*1), Y1     \
	VPCMPEQB  (SI)(R11*1), Y0, Y2   \
	VPCMPEQB  32(SI)(R11*1), Y1, Y3 \
	VPAND     Y0, Y2, Y2            \
	VPAND     Y1, Y3, Y3            \
	VPCMPEQB  Y4, Y2, Y2            \
	VPCMPEQB  Y4, Y3, Y3            \
	VPMOVMSKB Y2, AX                \
	VPMOVMSKB Y3, DX                \
	SHLQ      $32, DX               \
	ORQ       DX, AX

// func neighbourLCPsAVX2(text []byte, records []uint64, above int, before *byte) int
TEXT ·neighbourLCPsAVX2(SB), NOSPLIT, $0-72
	MOVQ  text_base+0(FP), SI
	MOVQ  text_len+8(FP), R8
	MOVQ  records_base+24(FP), DI
	MOVQ  records_len+32(FP), CX
	MOVQ  above+48(FP), R11
	MOVQ  before+56(FP), R9
	SUBQ  $64, R8                 // the last place where 64 bytes fit
	VPXOR Y4, Y4, Y4
	XORL  BX, BX
	CMPQ  R11, R8
	JGT   done

record:
	MOVL    (DI)(BX*8), R10
	MOVLQSX 4(DI)(BX*8), R13      // negative if it has its LCP
	MOVL    R10, R12
	TESTL   R10, R10
	JEQ     done
	CMPQ    R10, R8
	JGT     done

compare:
	SHARED
	MOVQ R13, DX
	SARQ $63, DX
	ORQ  DX, AX
	JNE  found
	ADDQ $64, R10
	ADDQ $64, R11
	CMPQ R10, R8
	JGT  done
	CMPQ R11, R8
	JLE  compare
	JMP  done

found:
	TZCNTQ  AX, AX
	SUBL    R12, R10
	ADDL    R10, AX
	BTRL    $31, R13
	CMOVLCS R13, AX
	MOVL    AX, 4(DI)(BX*8)
	MOVBLZX -1(SI)(R12*1), AX
	MOVB    AX, (R9)(BX*1)
	MOVL    R12, R11
	INCQ    BX
	CMPQ    BX, CX
	JB      record

done:
	MOVQ BX, ret+64(FP)
	VZEROUPPER
	RET

DATA  lanes<>+0(SB)/8, $0
DATA  lanes<>+8(SB)/8, $1
DATA  lanes<>+16(SB)/8, $2
DATA  lanes<>+24(SB)/8, $3
GLOBL lanes<>(SB), RODATA|NOPTR, $32

// FOUR loads those of four records from BX+first on that there are, keeps them in the frame, and clears their counts.
#define FOUR(first, values, counts) \
	VPCMPGTQ   Y14, Y15, Y12                   \
	VPMASKMOVQ (first*8)(SI)(BX*8), Y12, values \
	VMOVDQU    values, (first*8)(SP)(BX*8)      \
	VPADDQ     Y13, Y14, Y14                   \
	VPXOR      counts, counts, counts

// COUNT adds 1 to the counts of the records that are greater than the one in Y8.
#define COUNT(values, counts) \
	VPCMPGTQ Y8, values, Y9 \
	VPSUBQ   Y9, counts, counts

// A record's place is the number of those that are less. Counting them takes quadratic time, but no branch that depends
// on the records. The frame has a copy of the records, and then their places.
//
// func sortFewAVX2(records []uint64)
TEXT ·sortFewAVX2(SB), 0, $1024-24
	MOVQ         records_base+0(FP), SI
	MOVQ         records_len+8(FP), CX
	VPBROADCASTQ records_len+8(FP), Y15
	VMOVDQU      lanes<>(SB), Y14
	MOVL         $4, AX
	VMOVQ        AX, X13
	VPBROADCASTQ X13, Y13
	XORL         BX, BX

sixteen:
	FOUR(0, Y0, Y4)
	FOUR(4, Y1, Y5)
	FOUR(8, Y2, Y6)
	FOUR(12, Y3, Y7)
	MOVQ CX, DX

other:
	VPBROADCASTQ -8(SI)(DX*8), Y8
	COUNT(Y0, Y4)
	COUNT(Y1, Y5)
	COUNT(Y2, Y6)
	COUNT(Y3, Y7)
	DECQ         DX
	JNE          other
	VMOVDQU      Y4, 512(SP)(BX*8)
	VMOVDQU      Y5, 544(SP)(BX*8)
	VMOVDQU      Y6, 576(SP)(BX*8)
	VMOVDQU      Y7, 608(SP)(BX*8)
	ADDQ         $16, BX
	CMPQ         BX, CX
	JB           sixteen

place:
	MOVQ -8(SP)(CX*8), AX
	MOVQ 504(SP)(CX*8), DX
	MOVQ AX, (SI)(DX*8)
	DECQ CX
	JNE  place
	VZEROUPPER
	RET
