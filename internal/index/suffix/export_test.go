package suffix

// Even the tests' small texts are then cut into pieces.
func init() { leastPiece = 16 }
