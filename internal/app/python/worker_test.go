package python

import (
	"bytes"
	"testing"
)

// Whatever is taken for a list of strings accounts for the start of its bytes, in order.
func FuzzSplitStrings(f *testing.F) {
	f.Add([]byte("\x02\x00\x00\x00\x01\x00\x00\x00\x02\x00\x00\x00abc"))
	f.Add([]byte("\xff\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, list []byte) {
		if texts := splitStrings(list); texts != nil &&
			!bytes.HasPrefix(list[4+4*len(texts):], bytes.Join(texts, nil)) {
			t.Errorf("it gives %q", texts)
		}
	})
}
