package source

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

// A Recipe says what an index was built from, and what was added to it. The index keeps it as JSON, in its Source.
type Recipe []Ingredient

// An Ingredient is one input, with the folder that its relative paths start from.
type Ingredient struct {
	Input    Input
	Dir      string
	FromHere string // Dir as seen from the index, for when the two have moved together
	IsStream bool   // It cannot be read again.
	// IsSelection says that it is no stream after all, but chosen by labels. A release that does not know those would
	// read every document again, so it is told that it cannot.
	IsSelection bool `json:",omitempty"`
	HasCircles  bool `json:",omitempty"` // Some of its records say that they are circular.
	// Account is what reading it has left aside.
	Account note.Account `json:",omitempty"`
}

// Ingredient describes the corpus, whose files are nil for a repository.
func (c *Corpus) Ingredient(f *Files) Ingredient {
	dir, _ := filepath.Abs(c.Dir) // Without a working folder, the paths are absolute.
	one := Ingredient{Input: c.Input, Dir: safefile.Resolve(dir)}
	if f != nil {
		one.IsStream, one.HasCircles = !f.IsRepeatable(), f.Circles > 0
		one.Account = f.Account()
	}
	if !one.IsStream && (len(c.Where) > 0 || c.LabelFile != "") {
		one.IsStream, one.IsSelection = true, true
	}
	return one
}

// IsRepeatable reports whether the input can be read again.
func (i Ingredient) IsRepeatable() bool { return !i.IsStream || i.IsSelection }

// Encode returns the Source of an index in a folder. It is empty if JSON cannot hold some name as it is.
func (r Recipe) Encode(indexDir string) string {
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

// Describe returns the Source of a new index in a folder. Where that cannot have a recipe, it has the account alone.
func Describe(one Ingredient, indexDir string, countOnly bool) string {
	bare := EncodeBareSource(one.Account)
	if countOnly {
		return bare
	}
	return cmp.Or(Recipe{one}.Encode(indexDir), bare)
}

// ParseRecipe returns nil for a Source that is none.
func ParseRecipe(source string) (r Recipe) {
	if json.Unmarshal([]byte(source), &r) != nil {
		return nil
	}
	return r
}

// Settled returns the recipe with the folders where its inputs lie now.
func (r Recipe) Settled(indexDir string) Recipe {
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

// WithPartsJoined makes one input of all parts of it in a row.
func (r Recipe) WithPartsJoined() (joined Recipe) {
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
func (r Recipe) roots() (roots []string) {
	for _, one := range r {
		roots = append(roots, one.Input.Paths...)
	}
	return roots
}

// IsHistory reports whether the input is a repository.
func (r Recipe) IsHistory() bool { return len(r) > 0 && r[0].Input.GitHistory }

func (r Recipe) hasCircles() bool {
	return slices.ContainsFunc(r, func(i Ingredient) bool { return i.HasCircles })
}

// A bareSource is the Source of a count-only index, which keeps no paths and so has no recipe.
type bareSource struct{ Account note.Account }

// EncodeBareSource returns that Source.
func EncodeBareSource(account note.Account) string {
	if len(account) == 0 {
		return ""
	}
	text, _ := json.Marshal(bareSource{account.WithoutPlaces()}) // These are plain strings and numbers.
	return string(text)
}

// AccountOf returns what the builds of an index with some Source have left aside.
func AccountOf(source string) (account note.Account) {
	var bare bareSource
	if json.Unmarshal([]byte(source), &bare) == nil {
		return bare.Account
	}
	for _, one := range ParseRecipe(source) {
		account = account.Join(one.Account)
	}
	return account
}
