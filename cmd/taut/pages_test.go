package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/xuri/excelize/v2"

	"github.com/taut/taut/internal/words"
)

// atEachWidth runs a test on a desktop's screen, and on a phone's.
func (b tab) atEachWidth(test func(b tab)) {
	for _, width := range []int64{1280, 400} {
		b.t.Run(fmt.Sprint(width), func(t *testing.T) {
			own := tab{t, b.ctx}
			own.do(chromedp.EmulateViewport(width, 900))
			test(own)
		})
	}
}

func (b tab) want(script, want string) {
	b.t.Helper()
	if got := b.eval(script); got != want {
		b.t.Errorf("%s is %q, want %q", script, got, want)
	}
}

func (b tab) says(selector string, parts ...string) {
	b.t.Helper()
	for _, part := range parts {
		if got := b.text(selector); !strings.Contains(got, part) {
			b.t.Errorf("%s lacks %q: %s", selector, part, got)
		}
	}
}

func (b tab) click(selector string) { b.do(chromedp.Click(chromedp.CSS(selector))) }

func (b tab) press(selector string, keys ...string) {
	b.do(chromedp.Focus(chromedp.CSS(selector)), chromedp.KeyEvent(strings.Join(keys, "")))
}

// fits fails if anything reaches past the screen or its picture, or has more inside than it shows.
func (b tab) fits() {
	b.t.Helper()
	b.want(`[...document.querySelectorAll("body *")].filter((e) => {
		const own = e.getBoundingClientRect(), frame = (e.ownerSVGElement ?? document.documentElement).getBoundingClientRect();
		if (own.width === 0 || e.matches("option, .bar, .ring, .disc")) return false;
		return own.left < frame.left - 1 || own.right > frame.right + 1 ||
			e.matches("#table, .row > *, #head button, td, .finding > button") && (e.scrollWidth > e.clientWidth + 1 || e.id !== "table" && e.scrollHeight > e.clientHeight + 2);
	}).slice(0, 3).map((e) => e.outerHTML.slice(0, 150))`, "")
}

// longNames returns a file in which long rules differ only at their ends.
func longNames(t *testing.T) string {
	var common []string
	for i := range 7 {
		common = append(common, fmt.Sprintf("a hot water bottle with a knitted cover no %d", i))
	}
	shared := strings.Join(common, ",")
	return put(t, t.TempDir(), "long.csv", strings.Repeat(shared+",yarn\n"+shared+",zip\n"+shared+",yarn,zip,"+strings.Repeat("w", 60)+"\nyarn,other\n", 3))
}

func TestRulesPageByMouseAndKeyboard(t *testing.T) {
	newTab(t).atEachWidth(func(b tab) {
		t := b.t
		b.open("sample:shop", "-s", "4", "-c", "0.5")
		b.fits()
		b.says("#caution", "Most of the top rules rest on")
		all := b.rules()

		const inSight = `((row, frame) => [row.ariaRowIndex, row.getBoundingClientRect().top >= frame.top && row.getBoundingClientRect().bottom <= frame.bottom + 1])(
			document.querySelector("[aria-selected=true]"), table.getBoundingClientRect())`
		b.press("#table", kb.End, kb.ArrowUp)
		b.want(inSight, fmt.Sprint(len(all), ",true"))
		b.press("#table", kb.Home, kb.PageDown)
		b.want(inSight, "10,true")
		b.await(`(table.scrollTop += 1e6, rowGroup.lastChild.ariaRowIndex > 150)`)
		b.await(`(table.scrollTop = 0, rowGroup.firstChild.ariaRowIndex == 2)`)

		b.press("#search", "Gin, toni")
		want := slices.DeleteFunc(slices.Clone(all), func(r row) bool {
			items := slices.Concat(r.Antecedent, r.Consequent)
			return !slices.Contains(items, "gin") || !slices.Contains(items, "tonic")
		})
		if digest(b.rules()) != digest(want) || len(want) < 5 {
			t.Errorf("the search leaves %v, want %v", b.rules(), want)
		}
		b.click(".row:first-child")
		b.says("#verdict", "Not one of the findings")
		b.says("#inside", "gin → tonic")
		b.click("#only")
		b.says(".row", "✓ finding")
		b.says("#verdict", "Chance does not explain it")

		b.open(longNames(t), "-s", "3", "-c", "0.3", "--layout", "basket", "--header", "no", "--measures", "all", "--top", "20")
		if b.eval("innerWidth") == "400" {
			b.fits()
		}
		b.open(longNames(t), "-s", "3", "-c", "0.3", "--layout", "basket", "--header", "no")
		b.fits()
		b.want(`[...rowGroup.children].every((row, i) => row.children[1].innerText === nameText(state.view[i].consequent))`, "true")
		b.want(`document.querySelector(".fresh") !== null`, "true")
	})
}

func TestRulesPageMarksExactlyTheFindings(t *testing.T) {
	b := newTab(t)
	found := rows(t, "findings", "sample:shop", "--min", "lift=1")
	input := []string{"sample:shop", "-s", "1", "-c", "0.01", "--max-length", "2"}
	b.open(input...)
	all := rows(t, append([]string{"rules"}, input...)...)
	if digest(b.rules()) != digest(all) || b.eval(`document.getElementById("hasse-card").hidden`) != "true" {
		t.Error("a page with no lattice has other rules, or a diagram")
	}
	want := slices.DeleteFunc(all, func(r row) bool {
		return !slices.ContainsFunc(found, func(f row) bool {
			return slices.Equal(f.Antecedent, r.Antecedent) && slices.Equal(f.Consequent, r.Consequent) || slices.Equal(f.Antecedent, r.Consequent) && slices.Equal(f.Consequent, r.Antecedent)
		})
	})
	if b.press("#only", " "); digest(b.rules()) != digest(want) || len(want) < 10 {
		t.Errorf("marked %v, want %v", b.rules(), want)
	}

	saved := filepath.Join(t.TempDir(), "shop.lattice")
	taut(t, "lattice", "sample:shop", "-s", "20", "-o", saved)
	b.open(saved)
	b.says("#marks", "Findings are not marked")
	b.want(`document.querySelector("#verdict, .badge")`, "null")
}

func TestFindingsPageByMouseAndKeyboard(t *testing.T) {
	newTab(t).atEachWidth(func(b tab) {
		b.show("findings", "sample:shop")
		found := rows(b.t, "findings", "sample:shop")
		b.want(`document.querySelectorAll(".finding").length`, fmt.Sprint(len(found)))
		for i, f := range found {
			b.says(fmt.Sprint("#finding-", i), f.Antecedent[0], f.Consequent[0], fmt.Sprintf("of the %d transactions", f.AntecedentCount))
		}
		b.want(`["together", "apart"].map((kind) => [getComputedStyle(document.querySelector("#web ." + kind + " .line")).strokeDasharray !== "none", !!document.querySelector("#web ." + kind + " .cross")])`, "false,false,true,true")

		b.click("#finding-0")
		b.says("#evidence", "seen56by chance15", "expect 86% to 100%")
		b.want(`[...document.querySelectorAll(".name.chosen title")].map((e) => e.textContent)`, "salsa,tortilla chips")
		b.fits()
		b.press("#finding-0", kb.ArrowDown, kb.Enter)
		b.want(`[document.activeElement.ariaExpanded, document.activeElement.id !== "finding-0", document.querySelectorAll(".open").length]`, "true,true,1")

		b.click(`.name[aria-label$=" gin"] rect`)
		b.want(`[searchBox.value, choices.view.every((f) => f.items.includes(found.items.indexOf("gin"))), choices.view.length > 1]`, `"gin",true,true`)
		b.do(chromedp.KeyEvent(kb.Enter))
		b.want("choices.view.length", fmt.Sprint(len(found)))
		b.press("#search", "limes, toni")
		b.says("#themes", "limes and tonic go together")
		b.want("choices.view.length", "1")
		b.click("#web .tie")
		b.says("#evidence", "seen32")

		b.show("findings", eras(b.t), "--within", "STAGE")
		b.says("#matrices", "Through time, by STAGE")
		b.want(`[...document.querySelectorAll(".matrix thead th")].map((e) => e.title)`, "Vallesian,Turolian,Ruscinian")
		b.click(".matrix tbody button")
		b.says("#evidence", "Localities with both", "Vallesian 10.0 Ma20 of 20", "Ruscinian 4.0 Ma20 of 20")
		b.fits()
	})
}

// eras returns a synthetic NOW export in which two genera go together, in stages
// whose names are not in the order of their ages.
func eras(t *testing.T) string {
	text := "LIDNUM\tNAME\tMAX_AGE\tMIN_AGE\tSTAGE\tORDER\tFAMILY\tGENUS\tSPECIES\n"
	for i := range 180 {
		genera := []string{"Hipparion", "Gazella"}
		if i%9 >= 3 {
			genera = []string{fmt.Sprint("Genus", i%7), fmt.Sprint("Other", i%5)}
		}
		for _, genus := range genera {
			text += fmt.Sprintf("%d\tSite %[1]d\t%d\t%d\t%s\tOrder\tFamily\t%s\tprimus\n", i, 11-i%3*3, 9-i%3*3, []string{"Vallesian", "Turolian", "Ruscinian"}[i%3], genus)
		}
	}
	return put(t, t.TempDir(), "now.tsv", text)
}

func TestOddFindingsPages(t *testing.T) {
	b := newTab(t)
	b.show("findings", hostile(t), "--pairs")
	b.eval("jumpTo(findings[0]), findingsShown.set(0, Infinity), drawList(), themeList.append(...findings.map(evidence))")
	b.says("#themes", hostileNames...)
	b.want("document.images.length + document.scripts.length", "2")

	b.show("findings", put(t, t.TempDir(), "tea.td", "jam tea\njam tea\noat\n"))
	b.says("header", "No findings")
	b.want(`document.querySelector("main").hidden`, "true")
}

func TestPagesHoldNoPathAndNothingThatATerminalObeys(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "private")
	name := "a\x1b[31m\u009b\u202e\x7fb"
	file := put(t, dir, "tea.csv", strings.Repeat(name+",tea\noat,jam\n", 40))
	for _, args := range [][]string{{"rules", "-s", "1"}, {"rules", "--max-length", "2"}, {"findings"}, {"batch"}, {"batch", "--findings"}} {
		out := filepath.Join(dir, strings.Join(args, ""))
		args = append(args, file, "--layout", "basket", "--header", "no", "--verbatim", "--format", "html")
		if args[0] == "batch" {
			taut(t, append(args, "--out-dir", out)...)
		} else {
			taut(t, append(args, "-o", put(t, out, "page.html", ""))...)
		}
		named := false
		for _, path := range must(filepath.Glob(filepath.Join(out, "*.html"))) {
			page := strings.ReplaceAll(string(must(os.ReadFile(path))), "\n", "")
			if named = named || strings.Contains(page, `a\u001b[31m\u009b\u202e\u007fb`); strings.Contains(page, "private") || words.Printable(page) != page {
				t.Errorf("%s holds a path or a control character", path)
			}
		}
		if !named {
			t.Errorf("%q: no page has the name", args)
		}
	}
}

func TestDefaultReportsAreUnderTwoMegabytes(t *testing.T) {
	if testing.Short() {
		t.Skip("mines every export")
	}
	t.Parallel()
	readings := map[string][]string{ // These can be read in several ways, so taut asks.
		"Groceries_dataset.csv":        {"--id", "Member_number", "--item", "itemDescription"},
		"online_retail_2010-12-01.csv": {"--id", "InvoiceNo", "--item", "Description"},
	}
	page, pages := filepath.Join(t.TempDir(), "report.html"), 0
	err := filepath.WalkDir(data(t, "exports"), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		for _, command := range []string{"rules", "findings"} {
			taut(t, append([]string{command, path, "-o", page}, readings[entry.Name()]...)...)
			if pages++; must(os.Stat(page)).Size() >= 2e6 {
				t.Errorf("%s of %s: %d bytes", command, entry.Name(), must(os.Stat(page)).Size())
			}
		}
		return nil
	})
	if err != nil || pages == 0 {
		t.Errorf("%d pages: %v", pages, err)
	}
}

func TestWorkbookPutsStagesInTheOrderOfTime(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "findings.xlsx")
	taut(t, "findings", eras(t), "--within", "STAGE", "--top", "1", "-o", path)
	cells := must(must(excelize.OpenFile(path)).GetCols("by group"))[3]
	if got := cells[len(cells)-3:]; !slices.Equal(got, []string{"Vallesian", "Turolian", "Ruscinian"}) {
		t.Error(got)
	}
}

func TestAgesThatVaryInALocalityStopNothing(t *testing.T) {
	t.Parallel()
	text := string(must(os.ReadFile(eras(t)))) + "0\tSite 0\t12\t9\tVallesian\tOrder\tFamily\tLate\tprimus\n"
	if found := rows(t, "findings", put(t, t.TempDir(), "now.tsv", text), "--within", "STAGE"); len(found) == 0 {
		t.Error("no findings")
	}
}
