package slurm

import (
	"regexp"
	"strings"
	"testing"
)

func TestArraysStayUnderTheLimitAndLeaveOutWhatIsDone(t *testing.T) {
	p := Plan{Dir: "/work", Tasks: 10, Task: "task", Join: "join", Done: func(part int) bool {
		return part == 2 || part == 8
	}}
	got := strings.Join(regexp.MustCompile(`--array=\S+|\+ \d+|afterok\S+`).FindAllString(p.Scripts(4), -1), " ")
	if want := "--array=0,2-3 + 1 --array=0-2 + 5 --array=0-1 + 9 afterok:ARRAY1:ARRAY2:ARRAY3"; got != want {
		t.Errorf("got %s", got)
	}
}
