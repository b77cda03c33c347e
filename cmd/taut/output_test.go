package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"
	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/taut/taut/internal/testenv"
)

func TestOutputIsTheSameOnAnyThreads(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "baskets.dat")
	taut(t, "generate", "-n", "3000", "--items", "90", "--patterns", "40", "-o", file)
	for _, command := range []string{"rules -f csv -c 0.7", "rules --top 30 --sort support", "rules -f html -c 0.95", "closed -f fimi", "lattice -f lattice", "sweep --steps 7"} {
		args := append(strings.Fields(command), file, "-s", "25", "--threads")
		one := taut(t, append(args, "1")...)
		if len(one) < 200 || taut(t, append(args, "2")...) != one || taut(t, append(args, "8")...) != one {
			t.Errorf("%s: the outputs differ, or are empty", command)
		}
	}
	all := rows(t, "rules", file, "-s", "25")
	if len(all) < 1000 || digest(rows(t, "rules", file, "-s", "25", "--top", "50")) != digest(all[:50]) || !slices.IsSortedFunc(all, func(a, b row) int { return int((b.Lift - a.Lift) * 1e9) }) {
		t.Error("--top does not give the start of the ranking by lift")
	}
}

var hostileNames = []string{
	"=1+1", "@SUM(A1)", "-x", "+cmd|' /C calc'!A0", "007", "a;=2", `7" plate`, "nuts, salted", "</script><img src=x onerror=alert(1)>", "<!--<script>", "a|b_*c*",
	"\x1b[31mred", "two\nlines", "\u202egpj.exe", "שלום (עולם)", "茶", "_x0041_", strings.Repeat("long", 300),
}

// hostile writes baskets in which each of those names implies the next.
func hostile(t *testing.T) string {
	var text []byte
	for i := range hostileNames {
		text = append(append(text, must(json.Marshal(hostileNames[i:min(i+2, len(hostileNames))]))...), '\n')
	}
	return put(t, t.TempDir(), "hostile.jsonl", string(text))
}

// splitList undoes a list of names in a cell, as docs/output.md says to.
func splitList(cell string) []string {
	r := csv.NewReader(strings.NewReader(cell))
	r.TrimLeadingSpace = true
	names, _ := r.Read()
	return names
}

func csvRules(text string, comma rune) (found []row) {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma = comma
	for _, cells := range must(r.ReadAll())[1:] {
		rule := row{Antecedent: splitList(cells[0]), Consequent: splitList(cells[1])}
		must(fmt.Sscan(cells[2]+" "+cells[3], &rule.AntecedentCount, &rule.Count))
		if found = append(found, rule); strings.ContainsAny((cells[0] + " ")[:1]+cells[1][:1], "=+-@") {
			panic("a cell starts a formula: " + cells[0] + cells[1])
		}
	}
	return found
}

func TestNamesStayText(t *testing.T) {
	t.Parallel()
	file, dir := hostile(t), t.TempDir()
	args := []string{"rules", file, "-s", "1", "-c", "0.5", "--format"}
	want := rows(t, args[:6]...)
	for format, comma := range map[string]rune{"csv": ',', "tsv": '\t'} {
		if digest(csvRules(taut(t, append(args, format)...), comma)) != digest(want) {
			t.Errorf("%s does not give the names back", format)
		}
	}
	var array []row
	if err := json.Unmarshal([]byte(taut(t, append(args, "json")...)), &array); err != nil || digest(array) != digest(want) {
		t.Errorf("json: %v", err)
	}

	type record struct {
		Antecedent      []string `parquet:"antecedent,list"`
		Consequent      []string `parquet:"consequent,list"`
		AntecedentCount int64    `parquet:"antecedent_count"`
		Count           int64    `parquet:"count"`
	}
	text := taut(t, append(args, "parquet")...)
	var got []row
	for _, r := range must(parquet.Read[record](strings.NewReader(text), int64(len(text)))) {
		got = append(got, row{Antecedent: r.Antecedent, Consequent: r.Consequent, AntecedentCount: int(r.AntecedentCount), Count: int(r.Count)})
	}
	if digest(got) != digest(want) {
		t.Error("parquet does not give the names back")
	}

	book := must(excelize.OpenReader(strings.NewReader(taut(t, append(args, "xlsx")...))))
	cells := fmt.Sprint(must(book.GetRows("rules")))
	for i := range want {
		at := fmt.Sprint(i + 2)
		if must(book.GetCellFormula("rules", "A"+at))+must(book.GetCellFormula("rules", "B"+at)) != "" || must(book.GetCellType("rules", "G"+at)) != excelize.CellTypeUnset {
			t.Errorf("xlsx row %s has a formula, or a number as text", at)
		}
	}
	if !strings.Contains(cells, "_x0041_") || !strings.Contains(cells, "=1+1") || !must(book.GetPanes("rules")).Freeze || !strings.Contains(fmt.Sprint(must(book.GetRows("about"))), "confidence 0.5") {
		t.Errorf("xlsx: got %s", cells)
	}

	for _, command := range []string{"rules -f table -c 0.5", "rules -f markdown -c 0.5", "rules -f jsonl -c 0.5", "closed -f fimi", "lattice -f dot", "lattice -f elist", "info"} {
		args := append(strings.Fields(command), file)
		if o := try(t, args...); o.status != 0 || strings.ContainsAny(o.stdout+o.stderr, "\x1b\u202e") || strings.Contains(command, "markdown") && strings.Contains(o.stdout, "<") {
			t.Errorf("%s lets a name through raw: %q", command, o.stderr)
		}
	}
	for line := range strings.Lines(taut(t, append(args, "table")...)) {
		if runewidth.StringWidth(line) > 120 {
			t.Errorf("the table is too wide: %s", line)
		}
	}
	for _, command := range []string{"rules -c 0.5 -o a.pmml", "lattice -o a.graphml", "lattice -o a.svg"} {
		cmd := exec.Command("taut", append(strings.Fields(command), file)...)
		cmd.Dir = dir
		finish(t, cmd)
		text := must(os.ReadFile(filepath.Join(dir, cmd.Args[len(cmd.Args)-2])))
		if err := xml.Unmarshal(text, new(struct{})); err != nil || bytes.Contains(text, []byte("<img")) || !bytes.Contains(text, []byte("@SUM(A1)")) {
			t.Errorf("%s: %v", command, err)
		}
	}
}

// layouts writes the same synthetic baskets in every layout and container.
func layouts(t *testing.T, dir string) (paths []string) {
	var baskets [][]string
	var names []string
	for line := range strings.Lines(taut(t, "generate", "-n", "300", "--items", "12", "--length", "4", "--patterns", "9")) {
		var basket []string
		for item := range strings.FieldsSeq(line) {
			basket = append(basket, "thé"+item)
		}
		baskets, names = append(baskets, basket), append(names, basket...)
	}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	texts := map[string]string{
		"long.csv": "Till export;;\r\n\r\nRECEIPT;Price;product\r\n", "onehot.tsv": strings.Join(names, "\t") + "\n", "now.csv": "LIDNUM,GENUS\n",
		"cxt":  fmt.Sprintf("B\n\n%d\n%d\n\n%s%s\n", len(baskets), len(names), strings.Repeat("object\n", len(baskets)), strings.Join(names, "\n")),
		"arff": "@relation r\n@attribute " + strings.Join(names, " {0,1}\n@attribute ") + " {0,1}\n@data\n", "spmf": "@CONVERTED_FROM_TEXT\n",
	}
	for i, name := range names {
		texts["spmf"] += fmt.Sprintf("@ITEM=%d=%s\n", i, name)
	}
	type long struct {
		Order int64  `parquet:"order_id"`
		Item  string `parquet:"item"`
	}
	type list struct {
		ID    int32    `parquet:"id"`
		Items []string `parquet:"items,list"`
	}
	var longs []long
	var lists []list
	book := excelize.NewFile()
	_ = book.SetSheetRow("Sheet1", "B2", &[]string{"Invoice", "Item"})
	// Shown in thousands, these ids would all look alike.
	_ = book.SetColStyle("Sheet1", "B", must(book.NewStyle(&excelize.Style{CustomNumFmt: new("#,")})))
	for i, basket := range baskets {
		var bits, sparse []string
		for j, name := range names {
			has := slices.Contains(basket, name)
			bits = append(bits, map[bool]string{false: "0", true: "1"}[has])
			if texts["cxt"] += map[bool]string{false: ".", true: "X"}[has]; has {
				sparse, longs = append(sparse, fmt.Sprint(j, " 1")), append(longs, long{int64(i), name})
				texts["spmf"] += fmt.Sprint(j, " ")
				texts["long.csv"] += fmt.Sprintf("%d;2,50;%s\r\n", i, name)
				texts["now.csv"] += fmt.Sprintf("%d,%s\n%[1]d,indet.\n", i, name)
				_ = book.SetSheetRow("Sheet1", fmt.Sprint("B", len(longs)+2), &[]any{500_000 + i, name})
			}
		}
		lists = append(lists, list{int32(i), basket})
		for name, line := range map[string]string{
			"td": strings.Join(basket, " "), "basket.csv": strings.Join(basket, ","), "numbered.csv": fmt.Sprint(i+1, "|", strings.Join(basket, "|")), "cxt": "", "spmf": "",
			"jsonl": string(must(json.Marshal(basket))), "onehot.tsv": strings.Join(bits, "\t"), "arff": "{" + strings.Join(sparse, ",") + "}",
		} {
			texts[name] += line + "\n"
		}
	}
	var a, b bytes.Buffer
	if parquet.Write(&a, longs) != nil || parquet.Write(&b, lists) != nil {
		t.Fatal("cannot write Parquet")
	}
	texts["long.parquet"], texts["list.parquet"], texts["long.xlsx"] = a.String(), b.String(), must(book.WriteToBuffer()).String()
	for name, text := range texts {
		paths = append(paths, put(t, dir, name, text))
	}
	return paths
}

func TestEveryLayoutGivesTheSameRules(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	paths := layouts(t, dir)
	want := taut(t, "rules", filepath.Join(dir, "td"), "-s", "3", "-f", "csv")
	for _, path := range paths {
		if got := taut(t, "rules", path, "-s", "3", "-f", "csv"); got != want || len(want) < 500 {
			t.Errorf("%s gives other rules", filepath.Base(path))
		}
		if text := must(os.ReadFile(path)); strings.HasSuffix(path, "x") || strings.HasSuffix(path, "parquet") {
			if o := try(t, "info", put(t, dir, "cut", string(text[:len(text)-9]))); o.status != 1 || !strings.Contains(o.stderr, "cut short") {
				t.Errorf("%s cut short: got %+v", filepath.Base(path), o)
			}
		}
	}
}

func TestFilesSavedByLibreOffice(t *testing.T) {
	t.Parallel()
	if os.Getenv("TAUT_LONG") == "" {
		t.Skip("set TAUT_LONG=1 to have LibreOffice save the files")
	}
	office, dir := testenv.Program(t, "soffice"), t.TempDir()
	layouts(t, dir)
	want := taut(t, "rules", filepath.Join(dir, "td"), "-s", "3", "-f", "csv")
	for name, separator := range map[string]int{"basket.csv": ',', "long.csv": ';', "onehot.tsv": '\t', "now.csv": ','} {
		path := filepath.Join(dir, name)
		for i, format := range []string{"xlsx", "csv"} {
			args := []string{"-env:UserInstallation=file://" + dir + "/profile", "--headless", "--convert-to", format, "--outdir", filepath.Join(dir, "saved"), path}
			if i == 0 {
				args = append(args, fmt.Sprintf("--infilter=CSV:%d,34,76", separator))
			}
			finish(t, exec.Command(office, args...))
			path = filepath.Join(dir, "saved", strings.TrimSuffix(name, filepath.Ext(name))+"."+format)
			if taut(t, "rules", path, "-s", "3", "-f", "csv") != want {
				t.Errorf("%s saved as %s gives other rules", name, format)
			}
		}
	}
}
