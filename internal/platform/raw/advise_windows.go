package raw

// Windows gets no advice: it reads a few pages around each fault.
const usualReads, randomReads, willNeed = 0, 0, 0

func advise([]byte, int)                {}
func diskReads() (faults, blocks int64) { return 0, 0 }
