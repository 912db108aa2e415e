package slurm

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/platform/option"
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

func TestUsersSettingsDoNotHideJobs(t *testing.T) {
	got := parseQueue("CLUSTER: b\njob RUNNING None\njob PENDING Priority\njob PENDING QOSMaxCpuPerUserLimit\n")
	if got.Running != 1 || got.Waiting != 2 || !slices.Equal(got.Reasons, []string{"QOSMaxCpuPerUserLimit"}) {
		t.Errorf("got %+v", got)
	}
	p := Plan{Dir: "/work", Tasks: 3, Throttle: 2, Options: []string{"--quiet"}, Done: func(int) bool { return false }}
	if script := p.Scripts(4); strings.Contains(script, "--quiet") || !strings.Contains(script, "--array=0-2%2") {
		t.Errorf("got %s", script)
	}
}

func TestHeldTasksEndTheWait(t *testing.T) {
	for queue, isStuck := range map[string]bool{
		"job PENDING launch failed requeued held\njob PENDING Dependency\n": true,
		"job REQUEUE_HOLD job requeued in held state\n":                     true,
		"job PENDING JobHoldMaxRequeue\n":                                   true,
		"job PENDING JobHeldUser\n":                                         false,
		"job SPECIAL_EXIT None\njob TIMEOUT TimeLimit\n":                    true,
		"job RESV_DEL_HOLD None\njob COMPLETING None\n":                     false,
		"job SUSPENDED None\n":                                              false,
	} {
		if err := parseQueue(queue).stuck(); (err != nil) != isStuck {
			t.Errorf("%q gives %v", queue, err)
		}
	}
}

func TestARefusalKeepsSlurmsReason(t *testing.T) {
	const policy = " Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	for code, blamesTasks := range map[string]bool{"QOSMaxWallDurationPerJobLimit": false,
		"AssocMaxSubmitJobLimit": true} {
		said := option.Command.Message(refusal("sbatch", code+policy))
		if !strings.Contains(said, code) || strings.Contains(said, "--tasks") != blamesTasks {
			t.Errorf("it says %s", said)
		}
	}
}
