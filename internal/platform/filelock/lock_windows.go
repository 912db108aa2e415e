package filelock

const removesOnlyClosedFiles = true

func (l *Lock) tryRecordLock(bool) (bool, error) { return false, ErrNoLocks }
