package testset

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/docfreq/docfreq/internal/input"
	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/option"
	"github.com/docfreq/docfreq/internal/testkit/fixture"
)

func read(t *testing.T, name, content string, fields Fields) (*Set, error) {
	path := filepath.Join(t.TempDir(), name)
	fixture.Must(t, os.WriteFile(path, []byte(content), 0o666))
	set := New("set", fields)
	return set, set.Read(t.Context(), path, input.Options{})
}

// summary writes each item as passage|question|follow-ups|choices or answer.
func summary(set *Set) string {
	var items []string
	for _, item := range set.Items {
		rest := item.Choices
		if rest == nil {
			rest = item.Answers
		}
		items = append(items, fmt.Sprintf("%s|%s|%s|%s", item.Passage, item.Question,
			bytes.Join(item.FollowUps, []byte(",")), bytes.Join(rest, []byte(","))))
	}
	return strings.Join(items, " / ")
}

// These have the shape of the published sets that docs/audit.md lists, with letters for their text.
var published = []struct{ name, content, want string }{
	{"mmlu.csv", "Is it so?,a,b,input,d,C\n", "|Is it so?||a,b,input,d"},
	{"mmlu.jsonl", `{"question":"Q","subject":"s","choices":["a","b"],"answer":1}`, "|Q||a,b"},
	{"mmlu-pro.jsonl", `{"question_id":1,"question":"Q","options":["a","b"],"answer":"A","cot_content":""}`, "|Q||a,b"},
	{"ceval.csv", "id,question,A,B,C,D,answer\n0,Q,a,b,c,d,A\n", "|Q||a,b,c,d"},
	{"cmmlu.csv", ",Question,A,B,C,D,Answer\n0,Q,a,b,c,d,A\n", "|Q||a,b,c,d"},
	{"gsm8k.jsonl", `{"question":"Q","answer":"A"}`, "|Q||A"},
	{"mgsm.tsv", "One, or two of them?\t18\nThree, or four of them?\t3\n",
		"|One, or two of them?||18 / |Three, or four of them?||3"},
	{"multiarith.json", `[{"iIndex":0,"lSolutions":[39.0],"sQuestion":"Q"}]`, "|Q||"},
	{"math.json", "{\n \"problem\": \"Q\",\n \"level\": \"L\",\n \"solution\": \"A\"\n}", "|Q||A"},
	{"aime.jsonl", `{"ID":"i","Problem":"Q","Solution":"S","Answer":33}`, "|Q||S"},
	{"arc.jsonl", `{"id":"i","question":{"stem":"Q","choices":[{"text":"a","label":"A"},{"text":"b","label":"B"}]}}`,
		"|Q||a,b"},
	{"arc-hub.jsonl", `{"question":"Q","choices":{"text":["a","b"],"label":["A","B"]},"answerKey":"A"}`, "|Q||a,b"},
	{"openbookqa.jsonl", `{"question_stem":"Q","choices":{"text":["a","b"],"label":["A","B"]}}`, "|Q||a,b"},
	{"hellaswag.jsonl", `{"ind":4,"ctx_a":"x","ctx_b":"y","ctx":"Q","endings":["a","b"],"label":1}`, "|Q||a,b"},
	{"winogrande.jsonl", `{"qID":"i","sentence":"Q","option1":"a","option2":"b","answer":"2"}`, "|Q||a,b"},
	{"piqa.jsonl", `{"goal":"Q","sol1":"a","sol2":"b"}`, "|Q||a,b"},
	{"siqa.jsonl", `{"context":"P","question":"Q","answerA":"a","answerB":"b","answerC":"c"}`, "P|Q||a,b,c"},
	{"boolq.jsonl", `{"question":"Q","title":"t","answer":true,"passage":"P"}`, "P|Q||true"},
	{"copa.jsonl", `{"premise":"P","choice1":"a","choice2":"b","question":"cause"}`, "P|cause||a,b"},
	{"anli.jsonl", `{"uid":"i","premise":"P","hypothesis":"Q","label":0}`, "P|Q||"},
	{"sciq.json", `[{"question":"Q","distractor3":"d","distractor1":"b","distractor2":"c","correct_answer":"a"}]`,
		"|Q||a,b,c,d"},
	{"gpqa.csv", "Pre-Revision Question,Question,Correct Answer,Incorrect Answer 1,Incorrect Answer 2\nx,Q,a,b,c\n",
		"|Q||a,b,c"},
	{"truthfulqa.csv", "\ufeffType,Question,Best Answer,Correct Answers\nt,Q,A,x; y\n", "|Q||A"},
	{"triviaqa.json", `{"Data":[{"Answer":{"Aliases":["x"],"Value":"A"},"Question":"Q"}],"Domain":"Web"}`, "|Q||A"},
	{"nq.jsonl", `{"question":"Q","answer":["A","B"]}`, "|Q||A"},
	{"squad.json", `{"data":[{"title":"t","paragraphs":[{"context":"P","qas":[{"question":"Q","id":"1",` +
		`"answers":[{"text":"A","answer_start":1}]},{"question":"R","answers":[]}]}]}]}`, "P|Q||A / P|R||"},
	{"drop.json", `{"nfl_1":{"passage":"P","qa_pairs":[{"question":"Q","answer":{"number":"","spans":["A"]}}]},` +
		`"nfl_2":{"passage":"O","qa_pairs":[{"question":"R","answer":{"spans":[]}}]}}`, "P|Q||A / O|R||"},
	{"race.jsonl", `{"article":"P","question":"Q","options":["a","b"],"answer":"A"}`, "P|Q||a,b"},
	{"coqa.json", `{"data":[{"story":"P","questions":[{"input_text":"Q"},{"input_text":"R"}],` +
		`"answers":[{"input_text":"A"},{"input_text":"B"}]}]}`, "P|Q||A / P|R||B"},
	{"multirc.jsonl", `{"idx":0,"passage":{"text":"P","questions":[{"question":"Q","answers":[{"text":"A"}]}]}}`,
		"P|Q||A"},
	{"belebele.jsonl", `{"flores_passage":"P","question":"Q","mc_answer1":"a","mc_answer2":"b"}`, "P|Q||a,b"},
	{"agieval.jsonl", `{"passage":null,"question":"Q","options":["a","b"],"label":"A","answer":null}`, "|Q||a,b"},
	{"medqa.jsonl", `{"question":"Q","answer":"a","options":{"A":"a","B":"b"}}`, "|Q||a,b"},
	{"medmcqa.jsonl", `{"question":"Q","opa":"a","opb":"b","cop":1}`, "|Q||a,b"},
	{"pubmedqa.json", `{"1":{"QUESTION":"Q","CONTEXTS":["O","P"],"LONG_ANSWER":"A"}}`, "O\nP|Q||A"},
	{"bbh.json", `{"canary":"c","examples":[{"input":"Q","target":"A"}]}`, "|Q||A"},
	{"lambada.jsonl", `{"text":"Q"}`, "|Q||"},
	{"humaneval.jsonl", `{"task_id":"i","prompt":"Q","canonical_solution":"A","test":"t"}`, "|Q||A"},
	{"mbpp.jsonl", `{"text":"Q","code":"A","task_id":1,"test_list":["t"]}`, "|Q||A"},
	{"ifeval.jsonl", `{"key":1,"prompt":"Q","kwargs":[{"prompt_to_repeat":"x"}]}`, "|Q||"},
	{"mtbench.jsonl", `{"question_id":81,"turns":["Q","R"]}`, "|Q|R|"},
	{"alpaca.json", `[{"instruction":"Q","input":"R","output":"A"}]`, "|Q\nR||A"},
	{"swebench.jsonl", `{"instance_id":"i","patch":"A","problem_statement":"Q"}`, "|Q||A"},

	{"chat.jsonl", `{"messages":[{"role":"system","content":"s"},{"role":"user","content":"Q"}]}`, "|Q||"},
	{"title.csv", "Spring quiz,,\n,,\nid,question,answer\n1,Q,A\n", "|Q||A"},
	{"sep.csv", "sep=;\r\nquestion;answer\r\nOne, two;A\r\n", "|One, two||A"},
	{"semicolons.csv", "Is it one, or two?;A\nIs it three or four?;B\n",
		"|Is it one, or two?||A / |Is it three or four?||B"},
	{"comments.csv", "# a\n# b\n\"Is it one, or two?\",A\nIs it three or four?,B\n",
		"|# a|| / |# b|| / |Is it one, or two?||A / |Is it three or four?||B"},
	{"numbered.tsv", "7\tWhat is in the bag?\ta hat\n", "|What is in the bag?||a hat"},
	{"column.csv", "question\nOne, two\n", "|One, two||"},
	{"lines.txt", "Q\n\nR\n", "|Q|| / |R||"},
	{"strings.json", `["Q","R"]`, "|Q|| / |R||"},
}

func TestPublishedLayoutsNeedNoFlag(t *testing.T) {
	for _, c := range published {
		set, err := read(t, c.name, c.content, Fields{})
		if got := summary(set); err != nil || got != c.want {
			t.Errorf("%s gives %q, not %q: %v", c.name, got, c.want, err)
		}
	}
}

func TestFieldsCanBeNamed(t *testing.T) {
	for _, c := range []struct {
		name, content, want string
		fields              Fields
	}{
		{"a.csv", "stem,x,y\nQ,a,b\n", "|Q||a,b", Fields{Question: []string{"stem"}, Choices: []string{"x", "y"}}},
		{"a.tsv", "a\tQ\n", "|Q||a", Fields{Question: []string{"2"}, Answer: []string{"1"}}},
		{"a.json", `{"all":[{"ask":"Q"},{"ask":"R"}]}`, "|Q|| / |R||", Fields{Question: []string{"all.ask"}}},
		{"a.jsonl", `{"meta":{"ask":"Q"},"gold":"A"}`, "|Q||A",
			Fields{Question: []string{"meta.ask"}, Answer: []string{"gold"}}},
	} {
		set, err := read(t, c.name, c.content, c.fields)
		if got := summary(set); err != nil || got != c.want {
			t.Errorf("%s gives %q, not %q: %v", c.content, got, c.want, err)
		}
		if _, err := read(t, c.name, c.content, Fields{Question: []string{"other"}}); err == nil {
			t.Errorf("%s has a field that it lacks", c.content)
		}
	}
}

func TestWhatIsNotUsedIsSaid(t *testing.T) {
	long := strings.Repeat("a long sentence ", 9)
	set, err := read(t, "train-0.jsonl", `{"question":"Q","hint":"`+long+`","split":"train"}`+"\n"+`{"question":null}`,
		Fields{})
	said := strings.Join(note.Lines(set.Notes, option.Command), "\n")
	for _, want := range []string{`"hint"`, "named like a training split", "split is train", "without a question"} {
		if err != nil || !strings.Contains(said, want) {
			t.Errorf("%q is missing from %q: %v", want, said, err)
		}
	}
}

// No file makes the reader panic, and every item has some text.
func FuzzRead(f *testing.F) {
	for _, c := range published {
		f.Add(filepath.Ext(c.name) == ".csv", c.content)
	}
	f.Fuzz(func(t *testing.T, isTable bool, content string) {
		set, _ := read(t, map[bool]string{true: "a.csv", false: "a.json"}[isTable], content, Fields{})
		for _, item := range set.Items {
			if len(item.Question)+len(item.Choices) == 0 {
				t.Fatalf("%+v is empty", item)
			}
		}
	})
}
