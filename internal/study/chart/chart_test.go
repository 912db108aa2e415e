package chart

import (
	"slices"
	"testing"
)

func TestFront(t *testing.T) {
	small, middle, fast := Point{X: 1, Y: 9}, Point{X: 2, Y: 5}, Point{X: 8, Y: 1}
	if got := Front([]Point{{X: 9, Y: 1}, fast, {X: 2, Y: 6}, small, {X: 3, Y: 7}, middle}); !slices.Equal(got,
		[]Point{small, middle, fast}) {
		t.Errorf("the front is %v", got)
	}
}
