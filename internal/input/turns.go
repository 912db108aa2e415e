package input

// Under a cap on memory, the workers cannot each hold a large document. Its size is not known before it is read. So a
// worker that has read much without an end waits for its turn, which has come when all that lies before it in the input
// has been joined. Only one worker at a time can be there, and nothing that it waits for needs a turn of its own.

// watchSize is told of the bytes that a worker is about to take in.
func (w *worker[B]) watchSize(bytes int) {
	w.pending += bytes
	if w.pending <= w.largeBytes || w.hasTurn {
		return
	}
	_ = w.shareCopies() // This fails only when the context has ended, and then so does the reading.
	if w.current != nil {
		w.finish(nil)
	}
	w.backlog.waitForZero(&w.unit.unjoined)
	w.hasTurn, w.hadTurn = true, true
}

// passOn notes that what has been read is being handed over. It reports whether that is large.
func (w *worker[B]) passOn() (isLarge bool) {
	isLarge = w.hasTurn
	w.pending, w.hasTurn = 0, false
	return isLarge
}
