package option

import (
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestEachFrontEndSpellsTheOptionsOfAnError(t *testing.T) {
	inner := Errorf("%q %w; try {skip-bad}, {fold case} or %s", "{fold} --fold", io.EOF, Setting{"not", "3"})
	err := errors.Join(fmt.Errorf("a file: %w", inner))
	for spelling, want := range map[Spelling]string{
		Go:      `SkipBad, Fold "case" or Not 3`,
		Command: `--skip-bad, --fold case or --not 3`,
		Python:  `skip_bad, fold="case" or not_=3`,
		HTTP:    `skip_bad, fold=case or not=3`,
	} {
		if got := spelling.Message(err); got != `a file: "{fold} --fold" EOF; try `+want {
			t.Errorf("spelling %d gives %s", spelling, got)
		}
	}
	if !errors.Is(err, io.EOF) || err.Error() != Go.Message(err) {
		t.Errorf("the error is %v", err)
	}
}

type embedded struct {
	Where Conditions
	All   [][]byte
}

type request struct {
	embedded
	Length   int      `default:"31" min:"1"`
	Margin   int64    `max:"3"`
	MinShare float64  `default:"1" above:"0" max:"1"`
	Memory   int64    `unit:"bytes" min:"1KiB"`
	KeepNone bool     `choices:"first,none"`
	Whole    int      `choices:",documents,lines"`
	Fold     []string `split:","`
	Name     string
	SkipBad  bool
	Hidden   int `option:"-"`
}

func TestOptionsAreReadAndGivenBack(t *testing.T) {
	var got, again request
	for _, pair := range strings.Fields("where:a=1 where:a=2=3 and:x length:7 min-share:0.5 memory:2KiB keep:none " +
		"whole:lines fold:case,space name:n skip-bad:1") {
		name, value, _ := strings.Cut(pair, ":")
		if err := Of(&got).Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	want := request{
		embedded{Conditions{"a": {"1", "2=3"}}, [][]byte{[]byte("x")}}, 7, 0, 0.5, 2048, true, 2,
		[]string{"case", "space"}, "n", true, 0,
	}
	for _, setting := range Of(&got).Given() {
		if setting.Value == "" {
			setting.Value = "true"
		}
		if err := Of(&again).Set(setting.Name, setting.Value); err != nil {
			t.Fatal(err)
		}
	}
	if !reflect.DeepEqual(got, want) || !reflect.DeepEqual(again, want) {
		t.Errorf("got %+v, and then %+v", got, again)
	}
}

func TestAZeroThatIsGivenIsNoDefault(t *testing.T) {
	var r request
	if err := Settle(&r); err != nil || r.Length != 31 || r.MinShare != 1 || r.Memory != 0 {
		t.Errorf("the defaults are %+v, %v", r, err)
	}
	for pair, want := range map[string]string{
		"length:0": "--length must be a whole number of at least 1", "margin:4": "from 0 to 3", "margin:x": "from 0",
		"min-share:0": "above 0 and at most 1", "min-share:NaN": "above 0", "memory:1": "at least 1KiB",
		"memory:lots": "such as", "keep:last": "first or none", "where:a": "no value", "skip-bad:maybe": "true or",
		"hidden:1": "no option --hidden",
	} {
		name, value, _ := strings.Cut(pair, ":")
		if err := Of(new(request)).Set(name, value); err == nil || !strings.Contains(Command.Message(err), want) {
			t.Errorf("%s gives %v", pair, err)
		}
	}
	for _, bad := range []request{{Length: -1}, {Margin: 4}, {MinShare: math.NaN()}, {Memory: 5}, {Whole: 3}} {
		if Settle(&bad) == nil {
			t.Errorf("%+v passes", bad)
		}
	}
}

// Whatever an option takes from a user, the core takes too.
func FuzzSet(f *testing.F) {
	f.Add("min-share", "1e-3")
	f.Add("memory", "9EiB")
	f.Fuzz(func(t *testing.T, name, value string) {
		var r request
		if err := Of(&r).Set(name, value); err != nil {
			_ = Python.Message(err) + err.Error()
		} else if err := Settle(&r); err != nil {
			t.Error(err)
		}
	})
}
