package store

func (l *Lock) tryRecordLock() (bool, error) { return false, ErrNoLocks }
