package input

import "os"

func openListed(path string, _ int64) (openFile, error) { return os.Open(path) }
