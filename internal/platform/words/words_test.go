package words

import (
	"fmt"
	"strings"
	"testing"
)

func TestMessagesOfOneKindAreSummedUp(t *testing.T) {
	messages := []string{"k.txt: permission denied"}
	for i := range 9 {
		messages = append(messages, fmt.Sprintf("%c.zip: it is damaged (at byte %d); copy it again", 'a'+i, i))
	}
	got := FirstOfEachKind(append(messages, "l.txt: permission denied"))
	if len(got) != 6 || got[1] != "l.txt: permission denied" || got[5] != "and 6 more messages like these" {
		t.Errorf("got %s", strings.Join(got, "\n"))
	}
}

func TestOnlyAllIsAll(t *testing.T) {
	for share, want := range map[float64]string{0: "0.000", 1e-9: "0.001", 0.5264: "0.526", 0.99999: "0.999",
		1: "1.000"} {
		if got := Share(share); got != want || fmt.Sprintf("%.3f", float64(Thousandths(share))/1000) != want {
			t.Errorf("%g gives %s and %d", share, got, Thousandths(share))
		}
	}
}
