package store

import (
	"errors"
	"testing"

	"github.com/docfreq/docfreq/internal/succinct/section"
)

func TestOnlyAShardThatFailsItsChecksumsIsCalledDamaged(t *testing.T) {
	s := section.NewSet()
	section.Put(s, "text", []byte("banana"))
	data := Encode(s)
	shard, err := Decode("test", data)
	if err != nil {
		t.Fatal(err)
	}
	for _, damaged := range []bool{false, true} {
		err := shard.Guard(func() error { return errors.New(string(data[len(data)+len(shard.Path):])) })
		if err == nil || errors.Is(err, ErrDamaged) != damaged {
			t.Errorf("got %v", err)
		}
		data[len(data)-1]++
	}
}
