package filelock

func (l *Lock) tryRecordLock() (bool, error) { return false, ErrNoLocks }
