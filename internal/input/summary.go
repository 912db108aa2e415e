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
	Failures         []error // of the files that KeepGoing passed over
}

// A Note counts the things that were left out, or need a look, for one reason.
type Note struct {
	Kind  NoteKind
	Count int
	First string // the place of the first
}

// A NoteKind is the wording of a Note.
type NoteKind struct{ verb, one, many, advice string }

const leftOut, keptBytes = "left out", "kept the bytes of"

var (
	symbolicLink = NoteKind{leftOut, "symbolic link", "symbolic links", "--follow reads them"}
	specialFile  = NoteKind{
		leftOut, "pipe, socket or device", "pipes, sockets or devices", "name one as an input to read it",
	}
	hardLink = NoteKind{
		leftOut, "hard link in an archive", "hard links in archives", "unpack the archive to count each",
	}
	ownOutput = NoteKind{leftOut, "folder of an index", "folders of indexes", ""}
	versioned = NoteKind{
		leftOut, "version-control folder or file", "version-control folders or files", "--vcs reads them",
	}
	macOSFork = NoteKind{leftOut, "macOS resource fork", "macOS resource forks", ""}
	excluded  = NoteKind{
		leftOut, "file or folder that --exclude matches", "files or folders that --exclude matches", "",
	}
	ignored = NoteKind{
		leftOut, "file or folder that .gitignore names", "files or folders that .gitignore names", "",
	}
	notIncluded = NoteKind{leftOut, "file that no --include matches", "files that no --include matches", ""}
	otherEnding = NoteKind{
		leftOut, "file that is not named like the format", "files that are not named like the format",
		"--include chooses others",
	}
	nullText   = NoteKind{leftOut, "record whose text is null", "records whose text is null", ""}
	titleRow   = NoteKind{leftOut, "row above a header", "rows above a header", ""}
	linkLoop   = NoteKind{leftOut, "link to a folder above it", "links to folders above them", ""}
	secondName = NoteKind{leftOut, "link to a file that is read anyway", "links to files that are read anyway", ""}
	sideFile   = NoteKind{
		leftOut, "side file that holds no sequence of its own", "side files that hold no sequences of their own",
		"name a file as an input to read it",
	}
	repeatedHeader = NoteKind{leftOut, "row that repeats the header", "rows that repeat the header", ""}
	emptyPattern   = NoteKind{leftOut, "empty pattern", "empty patterns", ""}
	noPatterns     = NoteKind{"read", "file without a pattern", "files without a pattern", ""}
	repeatedMember = NoteKind{
		"read again", "name that an archive holds twice", "names that an archive holds twice",
		"unpack it to keep only the last",
	}
	shortRow = NoteKind{
		"read", "row that is shorter than the header", "rows that are shorter than the header",
		"check that no text is cut off",
	}
	swallowedRows = NoteKind{
		"read", "quoted field that seems to hold further rows", "quoted fields that seem to hold further rows",
		"if its quote is text, use --no-quotes",
	}
	badRecord = NoteKind{"skipped", "bad record", "bad records", ""}
	badFile   = NoteKind{"skipped the rest of", "bad file", "bad files", ""}

	falseUTF16 = NoteKind{
		keptBytes, "file that starts like UTF-16 but is not", "files that start like UTF-16 but are not", "",
	}
	unmarkedUTF16 = NoteKind{
		keptBytes, "file that may be UTF-16 without a byte-order mark",
		"files that may be UTF-16 without a byte-order mark", "decode with --encoding utf-16le or utf-16be",
	}
	notUTF8 = NoteKind{
		keptBytes, "document that is not valid UTF-8", "documents that are not valid UTF-8", encodingAdvice,
	}
	notUTF8Lines = NoteKind{
		keptBytes, "pattern that is not valid UTF-8", "patterns that are not valid UTF-8", encodingAdvice,
	}
)

const encodingAdvice = "name the encoding with --encoding, such as windows-1252, or none for binary data"

func looksLikeRecords(f *format) NoteKind {
	return NoteKind{
		"read each file as one document in", "folder that looks like records", "folders that look like records",
		"read the records with --format " + f.name,
	}
}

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

func (s *Summary) note(kind NoteKind, place string) { s.addNote(Note{kind, 1, place}) }

func (s *Summary) addNote(more Note) {
	if i := slices.IndexFunc(s.Notes, func(n Note) bool { return n.Kind == more.Kind }); i >= 0 {
		s.Notes[i].Count += more.Count
	} else {
		s.Notes = append(s.Notes, more)
	}
}
