// Vector population counts, by looking up each half byte (Muła, Kurz and Lemire, 2018).

// LOAD_POPCOUNT fills Y13 to Y15, which the other macros read.
#define LOAD_POPCOUNT(tmp) \
	MOVQ         $0x0302020102010100, tmp; \
	VMOVQ        tmp, X15;                 \
	MOVQ         $0x0403030203020201, tmp; \
	VPINSRQ      $1, tmp, X15, X15;        \
	VINSERTI128  $1, X15, Y15, Y15;        \
	MOVL         $15, tmp;                 \
	VMOVQ        tmp, X14;                 \
	VPBROADCASTB X14, Y14;                 \
	VPXOR        Y13, Y13, Y13

// COUNT_BYTES replaces each byte of v by its number of ones.
#define COUNT_BYTES(v, tmp) \
	VPSRLW  $4, v, tmp;    \
	VPAND   Y14, v, v;     \
	VPAND   Y14, tmp, tmp; \
	VPSHUFB v, Y15, v;     \
	VPSHUFB tmp, Y15, tmp; \
	VPADDB  tmp, v, v

// SUM_BYTES leaves the sum of Y0's bytes in the first 32 bits of X0, and that of Y1's in the next.
#define SUM_BYTES \
	VPSADBW      Y13, Y0, Y0;   \
	VPSADBW      Y13, Y1, Y1;   \
	VPSLLQ       $32, Y1, Y1;   \
	VPOR         Y1, Y0, Y0;    \
	VEXTRACTI128 $1, Y0, X1;    \
	VPADDD       X1, X0, X0;    \
	VPSHUFD      $0x4e, X0, X1; \
	VPADDD       X1, X0, X0
