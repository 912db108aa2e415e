package fold

// Parts holds one document in the form in which it is indexed.
type Parts struct {
	Texts [][]byte
	Bytes int // of all parts, with a separator for each

	folder *Folder
	buffer []byte
	ends   []int
}

// NewParts returns working memory for one document after another.
func NewParts(s Settings) *Parts { return &Parts{folder: NewFolder(s)} }

// Set folds a document's parts, and with BothStrands follows each by its reverse complement.
// An error comes with the part that caused it.
func (p *Parts) Set(count int, part func(i int) []byte) (failed int, err error) {
	p.Texts, p.Bytes, p.buffer, p.ends = p.Texts[:0], 0, p.buffer[:0], p.ends[:0]
	for i := range count {
		text := part(i)
		if p.folder.settings == 0 {
			p.add(text)
			continue
		}
		start := len(p.buffer)
		p.buffer = p.folder.Append(p.buffer, text)
		p.ends = append(p.ends, len(p.buffer))
		if p.folder.settings&BothStrands != 0 {
			if p.buffer, err = AppendReverseComplement(p.buffer, p.buffer[start:]); err != nil {
				return i, err
			}
			p.ends = append(p.ends, len(p.buffer))
		}
	}
	start := 0
	for _, end := range p.ends {
		p.add(p.buffer[start:end])
		start = end
	}
	return 0, nil
}

func (p *Parts) add(text []byte) {
	p.Texts = append(p.Texts, text)
	p.Bytes += len(text) + 1
}
