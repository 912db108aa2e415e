// Package note sums up what reading has done, and what it has left out.
package note

import (
	"slices"

	"github.com/docfreq/docfreq/internal/platform/option"
)

// A Summary says what a Reader has read so far, and what it has not.
type Summary struct {
	Files, Documents int
	TextBytes        int64
	Circles          int   // the records that say that they are circular
	BytesRead        int64 // from the files as they are on disk
	BytesListed      int64 // the sizes of the files that have one
	Notes            []Note
	Failures         []error // of the files that KeepGoing passed over
}

// A Note counts the things that were left out, or need a look, for one reason.
type Note struct {
	Kind  Kind
	Count int
	First string // the place of the first
	// Subject names what it is about, in the kinds that name each of their things, such as fields.
	Subject string `json:",omitempty"`
}

// A Kind is the wording of a Note.
type Kind struct{ Verb, One, Many, Advice option.Text }

const leftOut, notRead, keptBytes = "left out", "did not read", "kept the bytes of"

// The kinds of note.
var (
	SymbolicLink = Kind{leftOut, "symbolic link", "symbolic links", "{follow} reads them"}
	SpecialFile  = Kind{
		leftOut, "pipe, socket or device", "pipes, sockets or devices", "name one as an input to read it",
	}
	HardLink = Kind{
		leftOut, "hard link in an archive", "hard links in archives", "unpack the archive to count each",
	}
	OwnOutput = Kind{leftOut, "folder of an index", "folders of indexes", ""}
	Versioned = Kind{
		leftOut, "version-control folder or file", "version-control folders or files", "{vcs} reads them",
	}
	MacOSFork = Kind{leftOut, "macOS resource fork", "macOS resource forks", ""}
	Excluded  = Kind{
		leftOut, "file or folder that {exclude} matches", "files or folders that {exclude} matches", "",
	}
	Ignored = Kind{
		leftOut, "file or folder that .gitignore names", "files or folders that .gitignore names", "",
	}
	ForeignRepository = Kind{
		"ignored no file in", "repository of another owner", "repositories of other owners",
		"git will not say what it tracks there until its setting safe.directory names the folder",
	}
	BrokenRepository = Kind{
		"ignored no file in", "repository that git cannot read", "repositories that git cannot read",
		"git status there says why",
	}
	WithoutGit = Kind{
		leftOut, "repository's tracked files that .gitignore names, if it has any",
		"repositories' tracked files that .gitignore names, if they have any", "install git to read those",
	}
	NotIncluded = Kind{leftOut, "file that no {include} matches", "files that no {include} matches", ""}
	OtherEnding = Kind{
		leftOut, "file that is not named like the format", "files that are not named like the format",
		"{include} chooses others",
	}
	Binary           = Kind{leftOut, "file with a NUL byte", "files with a NUL byte", ""}
	BinaryVersion    = Kind{leftOut, "binary version of a file", "binary versions of files", ""}
	LinkVersion      = Kind{leftOut, "version of a symbolic link", "versions of symbolic links", ""}
	SubmoduleVersion = Kind{leftOut, "version of a submodule", "versions of submodules", ""}
	LargeFilePointer = Kind{
		notRead, "version that lies in Git LFS", "versions that lie in Git LFS",
		"only the pointers are in the history, so search a checkout for their content",
	}
	ShallowEnd = Kind{
		notRead, "history that a shallow clone cuts off", "histories that a shallow clone cuts off",
		"run git fetch --unshallow, and then docfreq update",
	}
	OtherRef = Kind{
		notRead, "branch or other ref with commits that HEAD lacks",
		"branches or other refs with commits that HEAD lacks",
		"build with {all-refs} to read them",
	}
	RefToNoCommit = Kind{notRead, "ref that names no commit", "refs that name no commit", ""}
	UnbornHead    = Kind{
		notRead, "HEAD, as it names no branch that exists", "HEADs, as they name no branch that exists",
		"build with {all-refs}",
	}

	NullText   = Kind{leftOut, "record whose text is null", "records whose text is null", ""}
	TitleRow   = Kind{leftOut, "row above a header", "rows above a header", ""}
	LinkLoop   = Kind{leftOut, "link to a folder above it", "links to folders above them", ""}
	SecondName = Kind{leftOut, "link to a file that is read anyway", "links to files that are read anyway", ""}
	SideFile   = Kind{
		leftOut, "side file that holds no sequence of its own", "side files that hold no sequences of their own",
		"name a file as an input to read it",
	}
	Companion  = Kind{leftOut, "side file, such as a README", "side files, such as a README", "name one to read it"}
	Cache      = Kind{leftOut, "cache file of a dataset", "cache files of datasets", "name one to read it"}
	Unfinished = Kind{
		leftOut, "file that a killed run left unfinished", "files that killed runs left unfinished", "",
	}
	AsOneDocument = Kind{
		"read as one document", "file that is named like records", "files that are named like records",
		"to read records, name their field with {text}, or their {format}",
	}
	LoneSegment = Kind{
		"read as a document of its own", "segment of a page that goes on elsewhere",
		"segments of pages that go on elsewhere", "a match across their borders is missed",
	}
	NoEndMark = Kind{
		"read", "Arrow stream without its end mark", "Arrow streams without their end marks",
		"some writers leave that out, but check that no rows are cut off",
	}
	Undecoded = Kind{
		keptBytes, "page whose Content-Encoding does not decode", "pages whose Content-Encoding does not decode", "",
	}
	RepeatedHeader = Kind{leftOut, "row that repeats the header", "rows that repeat the header", ""}
	EmptyPattern   = Kind{leftOut, "empty pattern", "empty patterns", ""}
	NoPatterns     = Kind{"read", "file without a pattern", "files without a pattern", ""}
	RepeatedMember = Kind{
		"read again", "name that an archive holds twice", "names that an archive holds twice",
		"unpack it to keep only the last",
	}
	ShortRow = Kind{
		"read", "row that is shorter than the header", "rows that are shorter than the header",
		"check that no text is cut off",
	}
	SwallowedRows = Kind{
		"read", "quoted field that seems to hold further rows", "quoted fields that seem to hold further rows",
		"if its quote is text, use {no-quotes}",
	}
	UnreadField = Kind{
		notRead, "field with much text", "fields with much text", "to read several fields, name each with {text}",
	}
	UnusedField = Kind{
		"did not use", "field with much text", "fields with much text", "{fields} names what makes an item",
	}
	UnusedColumn = Kind{"did not use", "column", "columns", "a product depends on its primers and its probe alone"}
	NoQuestion   = Kind{leftOut, "record without a question", "records without a question", ""}
	TrainingFile = Kind{
		"took for a test", "file that is named like a training split", "files that are named like a training split",
		trainingAdvice,
	}
	TrainingItem = Kind{
		"took for a test", "item whose split is train", "items whose split is train", trainingAdvice,
	}
	BadRecord = Kind{"skipped", "bad record", "bad records", ""}
	BadFile   = Kind{"skipped the rest of", "bad file", "bad files", ""}

	FalseUTF16 = Kind{
		keptBytes, "file that starts like UTF-16 but is not", "files that start like UTF-16 but are not", "",
	}
	UnmarkedUTF16 = Kind{
		keptBytes, "file that may be UTF-16 without a byte-order mark",
		"files that may be UTF-16 without a byte-order mark", "decode with {encoding utf-16le} or utf-16be",
	}
	NotUTF8 = Kind{
		keptBytes, "document that is not valid UTF-8", "documents that are not valid UTF-8", encodingAdvice,
	}
	NotUTF8Lines = Kind{
		keptBytes, "pattern that is not valid UTF-8", "patterns that are not valid UTF-8", encodingAdvice,
	}
)

const trainingAdvice = "copies of training items are flagged too, so give only the tests with -f"

const encodingAdvice = "name the encoding with {encoding}, such as windows-1252, or none for binary data"

// LooksLikeRecords is the kind for a folder that is read as files, though it seems to hold a format of records.
func LooksLikeRecords(format string) Kind {
	return Kind{
		"read each file as one document in", "folder that looks like records", "folders that look like records",
		option.Text("read the records with {format " + format + "}"),
	}
}

// Note counts one thing of a kind.
func (s *Summary) Note(kind Kind, place string) { s.add(Note{Kind: kind, Count: 1, First: place}) }

// mostSubjects bounds those of one kind, as the names of a record's fields may be data themselves.
const mostSubjects = 16

// NoteSubject notes a thing that is named, once.
func (s *Summary) NoteSubject(kind Kind, subject, place string) {
	s.add(Note{Kind: kind, Count: 1, First: place, Subject: subject})
}

// Lacks reports whether NoteSubject would add something.
func (s *Summary) Lacks(kind Kind, subject string) bool {
	others := 0
	for i := range s.Notes {
		if n := &s.Notes[i]; n.Subject == subject && n.Kind == kind {
			return false
		} else if n.Kind == kind {
			others++
		}
	}
	return others < mostSubjects
}

// Absorb adds what another reader has counted.
func (s *Summary) Absorb(more *Summary) {
	s.Files += more.Files
	s.Circles += more.Circles
	s.Documents += more.Documents
	s.TextBytes += more.TextBytes
	s.BytesRead += more.BytesRead
	s.Failures = append(s.Failures, more.Failures...)
	for _, n := range more.Notes {
		s.add(n)
	}
}

func (s *Summary) add(more Note) {
	i := slices.IndexFunc(s.Notes, func(n Note) bool { return n.Kind == more.Kind })
	switch {
	case more.Subject == "" && i >= 0:
		s.Notes[i].Count += more.Count
	case s.Lacks(more.Kind, more.Subject):
		s.Notes = append(s.Notes, more)
	}
}
