package input

import (
	"fmt"
	"slices"
)

// A Summary says what a Reader has read so far, and what it has not.
type Summary struct {
	Files, Documents int
	TextBytes        int64
	BytesRead        int64 // from the files as they are on disk
	BytesListed      int64 // the sizes of the files that have one
	Notes            []Note
}

// A Note counts the things that were left out, or need a look, for one reason.
type Note struct {
	Kind  NoteKind
	Count int
	First string // the place of the first
}

// A NoteKind is the wording of a Note.
type NoteKind struct{ verb, one, many, advice string }

var (
	symbolicLink = NoteKind{"left out", "symbolic link", "symbolic links", "name one as an input to follow it"}
	specialFile  = NoteKind{"left out", "pipe, socket or device", "pipes, sockets or devices", "name one as an input to read it"}
	ownOutput    = NoteKind{"left out", "folder of an index being written", "folders of an index being written", ""}
	falseUTF16   = NoteKind{"kept the bytes of", "file that starts like UTF-16 but is not", "files that start like UTF-16 but are not", ""}
)

func (n Note) String() string {
	text := fmt.Sprintf("%s 1 %s (%s)", n.Kind.verb, n.Kind.one, n.First)
	if n.Count > 1 {
		text = fmt.Sprintf("%s %d %s (first: %s)", n.Kind.verb, n.Count, n.Kind.many, n.First)
	}
	if n.Kind.advice != "" {
		text += "; " + n.Kind.advice
	}
	return text
}

func (s *Summary) note(kind NoteKind, place string) {
	if i := slices.IndexFunc(s.Notes, func(n Note) bool { return n.Kind == kind }); i >= 0 {
		s.Notes[i].Count++
	} else {
		s.Notes = append(s.Notes, Note{kind, 1, place})
	}
}
