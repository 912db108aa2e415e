// Package section holds the named arrays that every stored structure is made of.
package section

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/docfreq/docfreq/internal/platform/raw"
)

// Set is a set of named arrays: what a builder writes and a query structure uses in
// place. The same loader therefore serves a fresh build and a mapped file.
//
// Loaders do not return errors one by one. A missing section or a failed Require is
// remembered, and whoever opened the set checks Err before using anything loaded from it.
type Set struct {
	prefix string
	shared *contents
}

type contents struct {
	mu   sync.Mutex // builders may Put at the same time
	data map[string][]byte
	err  error
}

// NewSet returns an empty set.
func NewSet() Set {
	return Set{shared: &contents{data: map[string][]byte{}}}
}

// Sub returns the part of the set whose names start with name and a slash.
func (s Set) Sub(name string) Set {
	return Set{s.prefix + name + "/", s.shared}
}

// Put stores values, without copying them. T must hold no pointers.
func Put[T any](s Set, name string, values []T) {
	s.shared.mu.Lock()
	defer s.shared.mu.Unlock()
	s.Require(len(s.prefix+name) <= MaxName, name)
	s.shared.data[s.prefix+name] = raw.Bytes(values)
}

// PutAll stores the sections of another whole set.
func (s Set) PutAll(from Set) {
	for name, data := range from.shared.data {
		Put(s, name, data)
	}
}

// Get returns a section as values of T.
func Get[T any](s Set, name string) []T {
	data, found := s.shared.data[s.prefix+name]
	s.Require(found && len(data)%raw.SizeOf[T]() == 0, name)
	return raw.View[T](data)
}

// Has reports whether a section exists.
func (s Set) Has(name string) bool {
	_, found := s.shared.data[s.prefix+name]
	return found
}

const paramsName = "params"

// PutParams stores a structure's few numbers.
func (s Set) PutParams(values ...int) {
	words := make([]uint64, len(values))
	for i, value := range values {
		words[i] = uint64(value)
	}
	Put(s, paramsName, words)
}

// Params reads what PutParams stored. No value is negative or near overflow.
func (s Set) Params(values ...*int) {
	words := Get[uint64](s, paramsName)
	if !s.Require(len(words) == len(values), paramsName) {
		return
	}
	for i, word := range words {
		if s.Require(word < 1<<48, paramsName) {
			*values[i] = int(word)
		}
	}
}

// Require records that the named section is malformed unless ok. It reports whether the
// whole set is still sound.
func (s Set) Require(ok bool, name string) bool {
	if !ok && s.shared.err == nil {
		s.shared.err = fmt.Errorf("section %s%s is missing or malformed", s.prefix, name)
	}
	return s.shared.err == nil
}

// Err returns the first fault that a loader met.
func (s Set) Err() error { return s.shared.err }

// Size returns the bytes in all sections of this part of the set.
func (s Set) Size() int {
	total := 0
	for name, data := range s.shared.data {
		if strings.HasPrefix(name, s.prefix) {
			total += len(data)
		}
	}
	return total
}

// Clone returns a set with the same sections, in which others can be put.
func (s Set) Clone() Set {
	return Set{s.prefix, &contents{data: maps.Clone(s.shared.data)}}
}

// MaxName is the most bytes in a section's whole name.
const MaxName = 44

// Names returns the whole names of all sections, in order.
func (s Set) Names() []string { return slices.Sorted(maps.Keys(s.shared.data)) }
