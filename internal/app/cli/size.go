package cli

import (
	"errors"
	"math"
	"strconv"

	"github.com/dustin/go-humanize"
)

// byteSize is a flag for a number of bytes, with or without a unit.
type byteSize int64

func (s *byteSize) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	if err != nil || size == 0 || size > math.MaxInt64 {
		return errors.New("write a size such as 500MB or 2GiB")
	}
	*s = byteSize(size)
	return nil
}

func (s *byteSize) String() string {
	if *s == 0 {
		return ""
	}
	return strconv.FormatInt(int64(*s), 10) // exact, as it may be passed on
}

func (*byteSize) Type() string { return "size" }
