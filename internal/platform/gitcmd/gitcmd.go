// Package gitcmd runs the user's git so that it only reads.
package gitcmd

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// Command returns git with some arguments, for the repository in a folder. It fetches nothing, writes nothing, and
// starts neither a pager nor a monitor of the file system.
func Command(ctx context.Context, dir string, arguments ...string) *exec.Cmd {
	always := []string{"--no-pager", "-c", "core.fsmonitor=false", "-c", "protocol.allow=never", "-C", dir}
	cmd := exec.CommandContext(ctx, "git", append(always, arguments...)...)
	// A hook has these set, and they would point git at another repository than the folder's.
	elsewhere := []string{"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_NAMESPACE"}
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(elsewhere, name)
	})
	cmd.Env = append(cmd.Env, "GIT_OPTIONAL_LOCKS=0", "GIT_NO_LAZY_FETCH=1", "GIT_ALLOW_PROTOCOL=",
		"GIT_TERMINAL_PROMPT=0")
	return cmd
}
