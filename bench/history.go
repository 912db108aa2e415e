package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// history makes a repository of the revisions, a commit for each, and asks it and its index the same questions.
func (b *bench) history() error {
	if err := cmp.Or(b.layOut("revision"),
		b.onceFrom("revision.jsonl", func() ([]byte, error) { return b.asJSONLines("revision") })); err != nil {
		return err
	}
	text, err := os.ReadFile(b.path("revision.docs"))
	if err != nil {
		return err
	}
	revisions := bytes.Split(bytes.TrimSuffix(text, []byte{0}), []byte{0})
	if err := b.importRevisions(revisions); err != nil {
		return err
	}
	build := b.docfreq("build", "--force", "-o", "history.idx", "--git-history", "history.git")
	if err := b.historyCosts(build); err != nil {
		return err
	}
	rare := bytes.Fields(revisions[len(revisions)/2])
	longest := string(slices.MaxFunc(rare, func(a, b []byte) int { return len(a) - len(b) }))
	var races []race
	for _, one := range [][2]string{{"a rare string", longest}, {"a string in most versions", "tion "}} {
		git := []string{"git", "-C", "history.git", "log", "--reverse", "--no-renames", "--format=%H", "-S" + one[1]}
		ours := b.docfreq("history", "history.idx", "-e", one[1])
		races = append(races, race{one[0], "git log -S", git, ours, 3, sameCommits})
	}
	var patterns []byte
	for i := range 1000 {
		revision := revisions[i*len(revisions)/1000]
		piece := revision[len(revision)/2:]
		patterns = append(append(patterns, piece[:min(len(piece), 40)]...), 0)
	}
	if err := os.WriteFile(b.path("history.patterns"), patterns, 0o666); err != nil {
		return err
	}
	many := b.docfreq("history", "history.idx", "-f", "history.patterns", "--pattern-format", "nul")
	races = append(races, race{"1,000 strings of 40 bytes", "git log -S, for one", races[0].theirs, many, 3, nil})
	return b.races("Questions to a history", races...)
}

// importRevisions takes a revision for one of a new page when it shares hardly a line with the one before.
func (b *bench) importRevisions(revisions [][]byte) error {
	var stream bytes.Buffer
	page, before := 0, map[string]bool{}
	for i, revision := range revisions {
		lines, shared := map[string]bool{}, 0
		for line := range strings.Lines(string(revision)) {
			lines[line] = true
			if before[line] && len(line) > 30 {
				shared++
			}
		}
		if shared == 0 {
			page++
		}
		before = lines
		fmt.Fprintf(&stream, "commit refs/heads/main\ncommitter A <a@example.com> %d +0000\ndata 0\n",
			1_100_000_000+i*3600)
		fmt.Fprintf(&stream, "M 100644 inline page-%04d\ndata %d\n%s\n", page, len(revision), revision)
	}
	if err := cmp.Or(os.RemoveAll(b.path("history.git")),
		b.all([]string{"git", "init", "-q", "--bare", "-b", "main", "history.git"})); err != nil {
		return err
	}
	cmd := exec.Command("git", "-C", b.path("history.git"), "fast-import", "--quiet")
	cmd.Stdin = &stream
	if _, err := runCommand(cmd); err != nil {
		return err
	}
	return b.all(shell("git -C history.git repack -qadf && git -C history.git tag tip main"))
}

// historyCosts builds without the last ten commits, and leaves the index updated with those.
func (b *bench) historyCosts(build []string) error {
	moveTo := func(commit string) []string { return shell("git -C history.git update-ref refs/heads/main " + commit) }
	best, err := b.inTurns(2, b.docfreq("build", "--force", "-o", "records.idx", "revision.jsonl"),
		moveTo("tip~10"), build, moveTo("tip"), b.docfreq("update", "history.idx"),
		b.docfreq("info", "--json", "history.idx"), shell("cat history.git/objects/pack/* | wc -c"))
	if err != nil {
		return err
	}
	var info struct {
		Bytes float64 `json:"index_bytes"`
	}
	if err := json.Unmarshal(best[5].stdout, &info); err != nil {
		return err
	}
	records, whole, update := best[0].seconds, best[2].seconds, best[4].seconds
	figures := map[string]string{
		"build from JSON Lines":          fmt.Sprintf("%.3g s", records),
		"build from the repository":      fmt.Sprintf("%.3g s, %.2f times that", whole, whole/records),
		"update after ten commits":       fmt.Sprintf("%.3g s, %.1f%% of the build", update, 100*update/whole),
		"bytes of the index":             fmt.Sprintf("%.0f", info.Bytes),
		"bytes of the packed repository": strings.TrimSpace(string(best[6].stdout)),
	}
	return table("An index of history", "measure | figure", slices.Sorted(maps.Keys(figures)),
		func(measure string) (string, error) { return figures[measure], nil })
}

func sameCommits(theirs, ours []byte) error {
	var commits []string
	for line := range strings.Lines(string(ours)) {
		commits = append(commits, strings.Fields(line)[0])
	}
	if want := strings.Fields(string(theirs)); !slices.Equal(slices.Compact(commits), want) {
		return fmt.Errorf("git finds %d commits, and docfreq %d others", len(want), len(commits))
	}
	return nil
}
