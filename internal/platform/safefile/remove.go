package safefile

import (
	"os"
	"strings"
	"time"
)

// IsGhost reports whether a name is one that NFS or FUSE has given a file that was removed while it was open. The
// file goes by itself once it is closed.
func IsGhost(name string) bool {
	return strings.HasPrefix(name, ".nfs") || strings.HasPrefix(name, ".fuse_hidden")
}

// RemoveFolder removes a folder whose files have been closed. It waits a little for the ghosts of those.
func RemoveFolder(dir string) (err error) {
	for pause := 10 * time.Millisecond; pause < 2*time.Second; pause *= 2 {
		if err = os.RemoveAll(dir); err == nil {
			break
		}
		time.Sleep(pause)
	}
	return err
}
