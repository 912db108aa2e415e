package corpus_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq"
	"github.com/docfreq/docfreq/corpus"
	"github.com/docfreq/docfreq/internal/platform/gitcmd"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

// saidOfNothing returns the notices of a count that finds nothing.
func saidOfNothing(t *testing.T, index string) (said string) {
	options := corpus.Options{Notify: func(n corpus.Notice) { said += n.Text + "\n" }}
	collect(t, open(t, options, index).Count(t.Context(), corpus.Request{Patterns: corpus.Texts("absent")}))
	return said
}

func TestHistorySaysWhatItDidNotSee(t *testing.T) {
	const pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:aa\nsize 5\n"
	for want, prepare := range map[string]func(r *repository){
		"Git LFS": func(r *repository) {
			r.commit(map[string]string{"k": pointer}, 1)
			r.flush()
		},
		"refs/pull/1/head": func(r *repository) {
			r.git("", "update-ref", "refs/pull/1/head", "main")
			r.git("", "update-ref", "refs/heads/main", "main~")
		},
		"refs/heads/trunk": func(r *repository) { r.git("", "symbolic-ref", "HEAD", "refs/heads/trunk") },
		"names no commit":  func(r *repository) { r.git("", "tag", "tree", "main^{tree}") },
		"shallow clone": func(r *repository) {
			clone := t.TempDir()
			r.git("", "clone", "-q", "--bare", "--depth=1", "file://"+filepath.ToSlash(r.dir), clone)
			r.dir = clone
		},
	} {
		r := newRepository(t)
		r.commit(map[string]string{"k": "two"}, r.commit(map[string]string{"k": "one"}))
		r.flush()
		if index, _ := r.build(corpus.Input{}); saidOfNothing(t, index) != "" {
			t.Errorf("of a whole history it says %q", saidOfNothing(t, index))
		}
		prepare(r)
		index, atBuild := r.build(corpus.Input{})
		nothing, err := corpus.Open(corpus.Input{}, corpus.Options{})
		fixture.Must(t, err)
		fixture.Must(t, nothing.Update(t.Context(), index, docfreq.EditOptions{}))
		if later := saidOfNothing(t, index); !strings.Contains(atBuild, want) || strings.Count(later, want) != 1 {
			t.Errorf("%q is missing from %q, or from %q", want, atBuild, later)
		}
	}
}

func TestHistoryKnowsWhenItIsBehind(t *testing.T) {
	r := newRepository(t)
	first := r.commit(map[string]string{"k": "one"})
	r.flush()
	index, _ := r.build(corpus.Input{})
	all, _ := r.build(corpus.Input{AllRefs: true})
	r.commit(map[string]string{"k": "two"}, first)
	r.flush()
	if said := saidOfNothing(t, index); !strings.Contains(said, "docfreq update") {
		t.Errorf("after a commit it says %q", said)
	}
	r.git("", "update-ref", "refs/pull/1/head", "main")
	r.git("", "update-ref", "refs/heads/main", "main~")
	if said := saidOfNothing(t, all); !strings.Contains(said, "docfreq update") {
		t.Errorf("after a new ref it says %q", said)
	}
	if all, _ = r.build(corpus.Input{AllRefs: true}); len(changesIn(t, all, "two")) != 1 {
		t.Error("a commit under refs/pull is missed")
	}
}

func TestGitsEnvironmentChangesNothing(t *testing.T) {
	r := newRepository(t)
	r.commit(map[string]string{"k": "two"}, r.commit(map[string]string{"k": "one"}))
	r.flush()
	r.git("", "replace", "--graft", "main")
	r.git("", "config", "core.useReplaceRefs", "true")
	variables := strings.Fields(r.git("", "rev-parse", "--local-env-vars"))
	for _, name := range slices.Concat(variables, gitcmd.OfOneRepository) {
		if name != "GIT_CONFIG_COUNT" && name != "GIT_CONFIG_PARAMETERS" {
			t.Setenv(name, t.TempDir())
		}
	}
	t.Setenv("GIT_CONFIG_PARAMETERS", "'core.usereplacerefs'='true'")
	if index, _ := r.build(corpus.Input{}); len(changesIn(t, index, "one")) != 2 {
		t.Errorf("the changes are %q", changesIn(t, index, "one"))
	}
}

func TestOtherTermsRemoveNothing(t *testing.T) {
	r := newRepository(t)
	for i, text := range []string{"key", "key mock", "key key", "mock"} {
		r.commit(map[string]string{"k": text}, []int{i - 1}[:min(i, 1)]...)
	}
	r.flush()
	index, _ := r.build(corpus.Input{})
	mock := [][]byte{[]byte("mock")}
	for want, q := range map[string]docfreq.Query{"[0>1 1>2 2>0]": {Not: mock}, "[1>2]": {All: mock}} {
		var got []string
		request := corpus.Request{Patterns: corpus.Texts("key"), Query: q}
		for _, change := range collect(t, open(t, corpus.Options{}, index).History(t.Context(), request)) {
			got = append(got, fmt.Sprint(change.Before, ">", change.After))
		}
		if fmt.Sprint(got) != want {
			t.Errorf("%+v gives %v, not %s", q, got, want)
		}
	}
}
