package safefile

import (
	"crypto/rand"
	"encoding/hex"
	"os"
	"path/filepath"
	"strings"
)

// PartialSuffix ends the name of a file or a folder of work in progress.
const PartialSuffix = ".docfreq-partial"

// A file is written under the name .NAME.TOKEN.docfreq-partial. The token is random, so no two writers share a name,
// whichever machines they run on.
const tokenBytes = 8

// hiddenStem returns the start of the names of a target's work files. It leaves room for the rest within the 255
// bytes that a name may have.
func hiddenStem(target string) string {
	const longest = 200
	dir, name := filepath.Split(target)
	if len(name) > longest {
		name = strings.ToValidUTF8(name[:longest], "")
	}
	return dir + "." + name + "."
}

func newPendingName(target string) string {
	var token [tokenBytes]byte
	_, _ = rand.Read(token[:]) // It never fails.
	return hiddenStem(target) + hex.EncodeToString(token[:]) + PartialSuffix
}

// stemOfPending returns the hiddenStem of a pending file's name, or "" for any other name.
func stemOfPending(name string) string {
	rest, isPartial := strings.CutSuffix(name, PartialSuffix)
	stemBytes := len(rest) - hex.EncodedLen(tokenBytes)
	if !isPartial || stemBytes < 0 {
		return ""
	}
	if _, err := hex.DecodeString(rest[stemBytes:]); err != nil {
		return ""
	}
	return rest[:stemBytes]
}

// pendingFiles returns the unfinished files of some targets. It lists each folder once.
func pendingFiles(targets []string) (pending []string) {
	isWanted, folders := map[string]bool{}, map[string]bool{}
	for _, target := range targets {
		dir, _ := filepath.Split(target)
		isWanted[hiddenStem(target)] = true
		folders[dir] = true
	}
	for dir := range folders {
		entries, _ := os.ReadDir(dir + ".") // A folder that is yet to be made has none.
		for _, entry := range entries {
			if isWanted[dir+stemOfPending(entry.Name())] {
				pending = append(pending, dir+entry.Name())
			}
		}
	}
	return pending
}

// sweep removes what killed runs have left of some targets. The caller must be their only writer.
func sweep(targets ...string) {
	for _, path := range pendingFiles(targets) {
		_ = os.Remove(path) // One that stays does no harm, as readers pass over it.
	}
}
