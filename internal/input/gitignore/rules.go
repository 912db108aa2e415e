// Package gitignore tells which files of a tree git ignores.
package gitignore

import (
	"os"
	"path"
	"slices"
	"strings"
)

// A rule is one line of a .gitignore file.
type rule struct {
	glob               string
	keeps, onlyFolders bool
	anyDepth           bool   // It has no slash, so it is about the last step of a path.
	folder             string // of its file, as a prefix of paths from the top
}

func readRules(file, folder string) []rule {
	text, _ := os.ReadFile(file) // Most folders have none.
	return parseRules(string(text), folder)
}

func parseRules(text, folder string) (rules []rule) {
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		line = withoutTrailingSpaces(strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"))
		if line == "" || line[0] == '#' {
			continue
		}
		r := rule{folder: folder}
		line, r.keeps = strings.CutPrefix(line, "!")
		line, r.onlyFolders = strings.CutSuffix(line, "/")
		r.anyDepth = !strings.Contains(line, "/")
		r.glob = strings.TrimPrefix(line, "/")
		rules = append(rules, r)
	}
	return rules
}

// withoutTrailingSpaces keeps a space that has a backslash before it.
func withoutTrailingSpaces(line string) string {
	end := 0
	for i := 0; i < len(line); i++ {
		if line[i] == '\\' {
			i++
			end = min(len(line), i+1)
		} else if line[i] != ' ' {
			end = i + 1
		}
	}
	return line[:end]
}

// ignores lets the last rule that fits a path from the top decide.
func ignores(rules []rule, name string, isFolder, ignoreCase bool) bool {
	for _, r := range slices.Backward(rules) {
		if r.onlyFolders && !isFolder {
			continue
		}
		glob, text := r.glob, name[len(r.folder):]
		if r.anyDepth {
			text = path.Base(name)
		}
		if matches(glob, text, ignoreCase) {
			return !r.keeps
		}
	}
	return false
}
