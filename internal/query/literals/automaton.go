package literals

import (
	"bytes"
	"slices"
)

// An automaton is that of Aho and Corasick (1975). It is slower than the filters on most text, but takes
// linear time on any. Its nodes are the strings' prefixes, level by level, so a node's children are neighbours.
type automaton struct {
	table  *Table
	labels []byte // the last byte of each node
	nodes  []node
}

type node struct {
	children int32 // the first; they end where the next node's start
	border   int32 // the longest proper suffix that is a node
	number   int32 // of the string that ends here, or -1
	output   int32 // the longest suffix, itself too, where a string ends; 0 if there is none
}

func newAutomaton(table *Table, numbers []int) *automaton {
	sorted := slices.Clone(numbers)
	slices.SortFunc(sorted, func(a, b int) int { return bytes.Compare(table.Strings[a], table.Strings[b]) })
	a := &automaton{table: table, labels: []byte{0}, nodes: []node{{number: -1}}}
	// Each node of a level stands for the stretch of sorted strings that start with it.
	for level, first, depth := [][]int{sorted}, 0, 0; len(level) > 0; depth++ {
		var below [][]int
		for k, strings := range level {
			a.nodes[first+k].children = int32(len(a.nodes))
			if len(table.Strings[strings[0]]) == depth {
				a.nodes[first+k].number, strings = int32(strings[0]), strings[1:]
			}
			for len(strings) > 0 {
				label, end := table.Strings[strings[0]][depth], 1
				for end < len(strings) && table.Strings[strings[end]][depth] == label {
					end++
				}
				a.labels, a.nodes = append(a.labels, label), append(a.nodes, node{number: -1})
				below, strings = append(below, strings[:end]), strings[end:]
			}
		}
		first, level = first+len(level), below
	}
	a.nodes = append(a.nodes, node{children: int32(len(a.nodes))})
	a.linkBorders()
	return a
}

// linkBorders goes level by level, so the borders of all shorter nodes are known.
func (a *automaton) linkBorders() {
	for parent := range int32(len(a.labels)) {
		for child := a.nodes[parent].children; child < a.nodes[parent+1].children; child++ {
			n := &a.nodes[child]
			if parent > 0 {
				n.border = a.advance(a.nodes[parent].border, a.labels[child])
			}
			n.output = a.nodes[n.border].output
			if n.number >= 0 {
				n.output = child
			}
		}
	}
}

func (a *automaton) advance(at int32, b byte) int32 {
	for {
		first := a.nodes[at].children
		if k := bytes.IndexByte(a.labels[first:a.nodes[at+1].children], b); k >= 0 {
			return first + int32(k)
		} else if at == 0 {
			return 0
		}
		at = a.nodes[at].border
	}
}

// each passes on the matches that start from a place on.
func (a *automaton) each(text []byte, from int, use func(number, at int)) {
	for end, at := from, int32(0); end < len(text); end++ {
		at = a.advance(at, text[end])
		for found := a.nodes[at].output; found > 0; found = a.nodes[a.nodes[found].border].output {
			number := int(a.nodes[found].number)
			use(number, end+1-len(a.table.Strings[number]))
		}
	}
}
