package corpus

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/input/walk"
	"github.com/docfreq/docfreq/internal/platform/safefile"
)

// A recipe says what an index was built from, and what was added to it. The index keeps it as JSON, in its Source.
type recipe []ingredient

// An ingredient is one input, with the folder that its relative paths start from.
type ingredient struct {
	Input      Input
	Dir        string
	FromHere   string // Dir as seen from the index, for when the two have moved together
	IsStream   bool   // It cannot be read again.
	HasCircles bool   `json:",omitempty"` // Some of its records say that they are circular.
	// Account is what reading it has left aside.
	Account note.Account `json:",omitempty"`
}

// ingredient describes the job's input. Its files are nil for a repository.
func (j *job) ingredient(f *files) ingredient {
	dir, _ := filepath.Abs(j.dir) // Without a working folder, the paths are absolute.
	one := ingredient{Input: j.in, Dir: safefile.Resolve(dir)}
	if f != nil {
		one.IsStream, one.HasCircles = !f.IsRepeatable(), f.Circles > 0
		one.Account = f.Account()
	}
	return one
}

// encode returns the Source of an index in a folder. It is empty if JSON cannot hold some name as it is.
func (r recipe) encode(indexDir string) string {
	for i := range r {
		r[i].FromHere, _ = filepath.Rel(safefile.Resolve(indexDir), r[i].Dir) // There may be no such path.
	}
	text, err := json.Marshal(r)
	if err != nil || bytes.Contains(text, []byte(`\ufffd`)) {
		return ""
	}
	// Most fields are empty, and a reader takes those that are left out for that.
	var fields []map[string]any
	_ = json.Unmarshal(text, &fields) // It has just been written.
	for _, one := range fields {
		maps.DeleteFunc(one["Input"].(map[string]any), func(_ string, value any) bool {
			return value == nil || reflect.ValueOf(value).IsZero()
		})
	}
	text, _ = json.Marshal(fields)
	return string(text)
}

// sourceOf returns the Source of a new index in a folder. Where that cannot have a recipe, it has the account alone.
func sourceOf(one ingredient, indexDir string, countOnly bool) string {
	bare := encodeBareSource(one.Account)
	if countOnly {
		return bare
	}
	return cmp.Or(recipe{one}.encode(indexDir), bare)
}

// parseRecipe returns nil for a Source that is none.
func parseRecipe(source string) (r recipe) {
	if json.Unmarshal([]byte(source), &r) != nil {
		return nil
	}
	return r
}

// settled returns the recipe with the folders where its inputs lie now.
func (r recipe) settled(indexDir string) recipe {
	for i := range r {
		moved := walk.Base(filepath.Join(safefile.Resolve(indexDir), r[i].FromHere))
		isMissing := func(path string) bool {
			_, err := os.Stat(moved.Resolve(path))
			return err != nil
		}
		if r[i].FromHere != "" &&
			!slices.ContainsFunc(append([]string{r[i].Input.FileList}, r[i].Input.Paths...), isMissing) {
			r[i].Dir = string(moved)
		}
	}
	return r
}

// withPartsJoined makes one input of all parts of it in a row.
func (r recipe) withPartsJoined() (joined recipe) {
	for len(r) > 0 {
		whole, count := r[0], r[0].Input.Parts
		isComplete := count > 0 && count <= len(r)
		for k := 0; isComplete && k < count; k++ {
			whole.Input.Part = k + 1
			isComplete = whole.Dir == r[k].Dir && reflect.DeepEqual(whole.Input, r[k].Input)
		}
		whole.Input.Part, whole.Input.Parts = 0, 0
		for k := 1; isComplete && k < count; k++ {
			whole.Account = whole.Account.Join(r[k].Account)
			whole.HasCircles = whole.HasCircles || r[k].HasCircles
		}
		if !isComplete {
			whole, count = r[0], 1
		}
		joined, r = append(joined, whole), r[count:]
	}
	return joined
}

// roots returns the paths that the documents' names start with, or nil if they are unknown.
func (r recipe) roots() (roots []string) {
	for _, one := range r {
		roots = append(roots, one.Input.Paths...)
	}
	return roots
}

func (r recipe) isHistory() bool { return len(r) > 0 && r[0].Input.GitHistory }

func (r recipe) hasCircles() bool {
	return slices.ContainsFunc(r, func(i ingredient) bool { return i.HasCircles })
}
