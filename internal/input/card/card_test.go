package card

import (
	"fmt"
	"testing"
)

const page = `---
dataset_info:
- config_name: en
  splits:
  - name: train
    num_bytes: %s
    num_examples: %d # rows
  - {name: test, num_examples: %d}
  download_size: %d
- config_name: fr
  splits:
  - {name: train, num_examples: 7}
configs:
- config_name: en
  data_files:
  - {split: train, path: en/a-*}
  - {split: test, path: [en/b-*]}
- config_name: fr
  data_files: fr/*
---
num_examples: 10
`

func TestOnlyTheNumbersOfTheRightSplitChange(t *testing.T) {
	losses := []Loss{{"en/a-0.parquet", 2, 100, 10}, {"en/a-1.parquet", 1, 0, 5}, {"en/b-0.parquet", 1, 0, 0}}
	got, isComplete := Correct(fmt.Appendf(nil, page, "900.0", 10, 5, 400), "README.md", losses)
	if string(got) != fmt.Sprintf(page, "800", 7, 4, 385) || !isComplete {
		t.Errorf("got %s, %v", got, isComplete)
	}
	if _, isComplete := Correct(got, "README.md", []Loss{{Path: "other.parquet", Records: 1}}); isComplete {
		t.Error("a file of no split passes")
	}
	const saved = `{"é": 1, "splits": {"train": {"name": "train", "num_examples": %d}, "test": {"name": "test", ` +
		`"num_examples": 10}}}`
	losses = []Loss{{Path: "train/data-00000-of-00001.arrow", Records: 1}, {Path: "test/data.arrow", Records: 3}}
	got, isComplete = Correct(fmt.Appendf(nil, saved, 10), "train/dataset_info.json", losses)
	if string(got) != fmt.Sprintf(saved, 9) || !isComplete {
		t.Errorf("got %s, %v", got, isComplete)
	}
}

func FuzzCorrect(f *testing.F) {
	f.Add(fmt.Sprintf(page, "1", 2, 3, 4))
	f.Fuzz(func(t *testing.T, text string) {
		Correct([]byte(text), "README.md", []Loss{{"en/a-0.parquet", 2, 100, 10}})
		if got, _ := Correct([]byte(text), "README.md", nil); string(got) != text {
			t.Errorf("without a loss it becomes %q", got)
		}
	})
}
