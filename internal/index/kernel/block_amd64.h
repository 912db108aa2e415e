// What the AVX2 kernels share to read a lane's block.

// While a tile is decoded, the scratch's other batch has these for each lane.
#define ENTRIES (Scratch_other+Batch_Size)(R14)(SI*4)
#define WIDTHS  (Scratch_other+Batch_Shrunk)(R14)(SI*4)
#define RUN     (Scratch_other+Batch_Left)(R14)(SI*4) // the last that starts at or before Lo

// START_TILE sets R8 to the blocks, and DI and R14 to the ranges and the scratch, moved on to the
// tile's first lane. SI then counts the lanes up to BP.
#define START_TILE \
	MOVQ t+0(FP), AX;              \
	MOVQ RunTables_Blocks(AX), R8; \
	MOVQ from+24(FP), AX;          \
	MOVQ to+32(FP), BP;            \
	SUBQ AX, BP;                   \
	MOVQ r+8(FP), DI;              \
	LEAQ (DI)(AX*4), DI;           \
	MOVQ s+16(FP), R14;            \
	LEAQ (R14)(AX*4), R14;         \
	XORL SI, SI

#define NEXT(lanes, loop) \
	ADDQ $lanes, SI; \
	CMPQ SI, BP;     \
	JB   loop;       \
	XORL SI, SI

#define LOAD_BLOCK \
	MOVL Scratch_blocks(R14)(SI*4), BX; \
	SHLQ $6, BX;                        \
	ADDQ R8, BX
