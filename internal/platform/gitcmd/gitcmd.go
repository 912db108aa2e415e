// Package gitcmd runs the user's git so that it only reads.
package gitcmd

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// OfOneRepository are the variables that a hook has set, and that would point git at another repository than the
// folder's. Most are those of git rev-parse --local-env-vars. Its two that carry settings stay, as they do when git
// enters a submodule, since that is how a pipeline declares a safe.directory.
var OfOneRepository = []string{
	"GIT_ALTERNATE_OBJECT_DIRECTORIES", "GIT_COMMON_DIR", "GIT_CONFIG", "GIT_DIR", "GIT_GRAFT_FILE",
	"GIT_IMPLICIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_INTERNAL_SUPER_PREFIX", "GIT_NAMESPACE", "GIT_NO_REPLACE_OBJECTS",
	"GIT_OBJECT_DIRECTORY", "GIT_PREFIX", "GIT_QUARANTINE_PATH", "GIT_REPLACE_REF_BASE", "GIT_SHALLOW_FILE",
	"GIT_WORK_TREE",
}

// Command returns git with some arguments, for the repository in a folder. It fetches nothing, writes nothing, and
// starts neither a pager nor a monitor of the file system.
func Command(ctx context.Context, dir string, arguments ...string) *exec.Cmd {
	always := []string{"--no-pager", "-c", "core.fsmonitor=false", "-c", "protocol.allow=never", "-C", dir}
	cmd := exec.CommandContext(ctx, "git", append(always, arguments...)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(OfOneRepository, name)
	})
	cmd.Env = append(cmd.Env, "GIT_OPTIONAL_LOCKS=0", "GIT_NO_LAZY_FETCH=1", "GIT_ALLOW_PROTOCOL=",
		"GIT_TERMINAL_PROMPT=0", "LC_ALL=C")
	return cmd
}
