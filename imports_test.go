package docfreq_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

const module = "github.com/docfreq/docfreq"

// mayImport is the table of docs/architecture.md. A layer may also import itself.
var mayImport = map[string][]string{
	"cmd":       {"app"},
	"app":       {"corpus", "root", "job", "input", "index", "study", "platform"},
	"corpus":    {"root", "job", "input", "query", "index", "platform"},
	"job":       {"root", "input", "query", "index", "platform"},
	"root":      {"query", "index", "platform"},
	"study":     {"index", "succinct", "platform"},
	"input":     {"platform"},
	"query":     {"index", "succinct", "platform"},
	"index":     {"succinct", "platform"},
	"succinct":  {"platform"},
	"platform":  {},
	"scenarios": {},
}

func layerOf(dir string) string {
	dir = strings.TrimPrefix(strings.TrimPrefix(dir, "/"), "internal/")
	if dir == "" || dir == "." {
		return "root"
	}
	layer, _, _ := strings.Cut(dir, "/")
	return layer
}

func eachSourceFile(t *testing.T, check func(path string, files *token.FileSet, file *ast.File)) {
	files := token.NewFileSet()
	fixture.Must(t, filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err == nil {
			check(filepath.ToSlash(path), files, file)
		}
		return err
	}))
}

func TestImportsPointDown(t *testing.T) {
	eachSourceFile(t, func(path string, _ *token.FileSet, file *ast.File) {
		from := layerOf(filepath.ToSlash(filepath.Dir(path)))
		if strings.HasSuffix(path, "_test.go") || from == "bench" || from == "testkit" {
			return
		}
		allowed, known := mayImport[from]
		if !known {
			t.Errorf("%s is in no layer; see docs/architecture.md", path)
		}
		for _, spec := range file.Imports {
			name := strings.Trim(spec.Path.Value, `"`)
			if name == "unsafe" && !strings.HasPrefix(path, "internal/platform/raw/") {
				t.Errorf("%s imports unsafe, which only package raw may", path)
			}
			dir, ours := strings.CutPrefix(name, module)
			if to := layerOf(dir); ours && to != from && !slices.Contains(allowed, to) {
				t.Errorf("%s imports %s, but %s may import only %v", path, name, from, allowed)
			}
		}
	})
}

// The core marks an option as {name}, so that no user of Go, HTTP or Python reads about a flag.
func TestTheCoreSpellsNoFlag(t *testing.T) {
	flag := regexp.MustCompile(`[ (]--[a-z]`)
	ofOtherPrograms := regexp.MustCompile(`git fetch|--filter|zstd -d`)
	eachSourceFile(t, func(path string, files *token.FileSet, file *ast.File) {
		layer := layerOf(filepath.ToSlash(filepath.Dir(path)))
		if strings.HasSuffix(path, "_test.go") || layer == "app" || layer == "bench" {
			return
		}
		for node := range ast.Preorder(file) {
			if text, ok := node.(*ast.BasicLit); ok && flag.MatchString(text.Value) &&
				!ofOtherPrograms.MatchString(text.Value) {
				t.Errorf("%s: mark the option, as package option says", files.Position(text.Pos()))
			}
		}
	})
}

// The header of an if may hold a statement only to set something that its condition tests.
func TestIfHeadersHoldOnlyWhatTheyTest(t *testing.T) {
	eachSourceFile(t, func(_ string, files *token.FileSet, file *ast.File) {
		for node := range ast.Preorder(file) {
			if statement, ok := node.(*ast.IfStmt); ok && statement.Init != nil && !setsWhatItTests(statement) {
				t.Errorf("%s: move the statement to a line of its own", files.Position(statement.Pos()))
			}
		}
	})
}

func setsWhatItTests(statement *ast.IfStmt) bool {
	assignment, ok := statement.Init.(*ast.AssignStmt)
	if !ok {
		return false
	}
	for node := range ast.Preorder(statement.Cond) {
		tested, ok := node.(ast.Expr)
		isTested := func(set ast.Expr) bool { return types.ExprString(set) == types.ExprString(tested) }
		if ok && slices.ContainsFunc(assignment.Lhs, isTested) {
			return true
		}
	}
	return false
}
