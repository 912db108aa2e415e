package input

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// An ignoreRule is one line of a .gitignore file.
type ignoreRule struct {
	glob               string
	keeps, onlyFolders bool
	// The rule's own folder lies either above the walk's root or below it. These are the paths between them.
	down, below string
}

// ignoresAbove returns the rules of a repository that apply to one of its folders from outside.
func ignoresAbove(root string) []ignoreRule {
	var rules []ignoreRule
	dir, down := absolute(root), ""
	for {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			return append(readIgnores(filepath.Join(dir, ".git", "info", "exclude"), down, ""), rules...)
		}
		if dir == filepath.Dir(dir) {
			return nil
		}
		down = path.Join(filepath.Base(dir), down)
		dir = filepath.Dir(dir)
		rules = append(readIgnores(filepath.Join(dir, ".gitignore"), down, ""), rules...)
	}
}

func readIgnores(file, down, below string) []ignoreRule {
	text, _ := os.ReadFile(file) // Most folders have none.
	return parseIgnores(string(text), down, below)
}

func parseIgnores(text, down, below string) (rules []ignoreRule) {
	for line := range strings.Lines(strings.TrimPrefix(text, utf8Mark)) {
		line = strings.TrimRight(line, "\r\n")
		if trimmed := strings.TrimRight(line, " "); strings.HasSuffix(trimmed, `\`) && trimmed != line {
			line = trimmed + " "
		} else {
			line = trimmed
		}
		if line == "" || line[0] == '#' {
			continue
		}
		rule := ignoreRule{down: down, below: below}
		line, rule.keeps = strings.CutPrefix(line, "!")
		line, rule.onlyFolders = strings.CutSuffix(line, "/")
		if !strings.Contains(line, "/") { // It fits at any depth.
			line = "**/" + line
		}
		if strings.HasSuffix(line, "/**") { // It fits what is inside the folder, and not the folder.
			line += "/*"
		}
		rule.glob = strings.NewReplacer("{", `\{`, "}", `\}`).Replace(strings.TrimPrefix(line, "/"))
		if doublestar.ValidatePattern(rule.glob) {
			rules = append(rules, rule)
		}
	}
	return rules
}

// isIgnored lets the last rule that fits decide, as git does.
func isIgnored(rules []ignoreRule, within string, isFolder bool) bool {
	for _, rule := range slices.Backward(rules) {
		name := path.Join(rule.down, strings.TrimPrefix(within, rule.below+"/"))
		if (isFolder || !rule.onlyFolders) && doublestar.MatchUnvalidated(rule.glob, name) {
			return !rule.keeps
		}
	}
	return false
}
