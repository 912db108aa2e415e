package kernel

// The portable twins, for the tests that hold the assembly to them.
var (
	PortableAdvance  = advance
	PortableRunStep  = (*RunTables).step
	PortableQuadStep = (*QuadTables).step
)
