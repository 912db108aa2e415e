package index

import (
	"bytes"
	"context"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

const attachmentSection = "attachment"

// AttachmentSections returns the contents of the file that holds a caller's bytes.
func AttachmentSections(data []byte) section.Set {
	s := section.NewSet()
	section.Put(s, attachmentSection, data)
	return s
}

// Attachment returns a copy of those bytes. They are checked in full, as no other code knows their form.
func (x *Index) Attachment() (data []byte, err error) {
	file := x.folder.Attachment
	if file == nil {
		return nil, nil
	}
	err = file.Guard(func() error {
		err := file.Verify(context.Background(), func(float64) {})
		data = bytes.Clone(section.Get[byte](file.Sections, attachmentSection))
		return err
	})
	return data, err
}
