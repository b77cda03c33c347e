package datasets_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/datasets/parquet"
	"github.com/taut/taut/datasets/xlsx"
	"github.com/taut/taut/internal/testenv"
)

// withFlags adds flags, as they are typed, to the options.
func withFlags(t *testing.T, o options, flags []string) options {
	t.Helper()
	single := map[string]*string{"--layout": (*string)(&o.Layout), "--header": &o.Header, "--delimiter": &o.Delimiter, "--split": &o.Split, "--weight": &o.Weight}
	several := map[string]*[]string{"--id": &o.ID, "--item": &o.Item, "--drop": &o.Drop, "--missing": &o.Missing, "--where": &o.Where, "--rank": &o.Rank}
	for ; len(flags) > 0; flags = flags[1:] {
		switch flag := flags[0]; {
		case flag == "--transpose":
			o.Transpose = true
			continue
		case single[flag] != nil:
			*single[flag] = flags[1]
		case several[flag] != nil:
			*several[flag] = append(slices.Clip(*several[flag]), flags[1])
		default:
			t.Fatalf("unknown flag %s", flag)
		}
		flags = flags[1:]
	}
	return o
}

var shellWord = regexp.MustCompile(`(?:'[^']*'|\\'|[^\s'])+`)

// offered returns the flags of each reading that an error offers.
func offered(err error) (choices [][]string) {
	for _, line := range strings.Split(err.Error(), "\n")[1:] {
		flags, _, _ := strings.Cut(line, "  # ")
		typed := shellWord.FindAllString(flags, -1)
		for i, word := range typed {
			typed[i] = strings.NewReplacer(`'\''`, "'", "'", "").Replace(word)
		}
		choices = append(choices, typed)
	}
	return choices
}

type misreadCase struct {
	File         string
	Flags        []string
	Transactions [][]string
	SameAs       string `json:"same_as"`
	Warning      string `json:"warning_names"`
	Error        string `json:"error_names"`
	Message      string `json:"message_names"`
}

func TestFilesThatWereOnceMisread(t *testing.T) {
	list := testenv.Shared(t, "misread", "cases.jsonl")
	content, err := os.ReadFile(list)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(content)) {
		var c misreadCase
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		t.Run(c.File, func(t *testing.T) { c.check(t, filepath.Dir(list)) })
	}
}

func (c misreadCase) check(t *testing.T, dir string) {
	load := func(file string, flags ...string) (*datasets.Dataset, error) {
		o := options{Containers: []datasets.Container{xlsx.Container, parquet.Container}}
		return datasets.Load(t.Context(), withFlags(t, o, slices.Concat(c.Flags, flags)), filepath.Join(dir, file))
	}
	d, err := load(c.File)
	if err != nil {
		if name := c.Error + c.Message; name == "" || !strings.Contains(err.Error(), name) {
			t.Fatalf("got %v, want %+v", err, c)
		}
		for _, flags := range offered(err) {
			if _, err := load(c.File, flags...); err != nil {
				t.Errorf("%q is offered, and fails: %v", flags, err)
			}
		}
		return
	}
	warnings := strings.Join(d.Source().Warnings, "\n")
	want := datasets.New(c.Transactions)
	if c.SameAs != "" {
		if want, err = load(c.SameAs); err != nil {
			t.Fatal(err)
		}
	}
	if want.Len() == 0 && c.Message != "" && strings.Contains(warnings, c.Message) {
		return
	}
	if !slices.Equal(sortedRows(d), sortedRows(want)) || !strings.Contains(warnings, c.Warning) {
		t.Errorf("got %s, %v; want %+v", spell(d), d.Source(), c)
	}
}
