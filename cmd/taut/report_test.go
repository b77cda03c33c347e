package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/taut/taut/internal/testenv"
)

// A tab is a headless browser that fails the test on any console message or request.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func newTab(t *testing.T) tab {
	if testing.Short() {
		t.Skip("needs a browser, which is slow to start")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.NoSandbox, chromedp.DisableGPU, chromedp.WindowSize(1300, 1000), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.WSURLReadTimeout(time.Minute))
	ctx, closeBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	var mu sync.Mutex
	var faults []string
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithListener(func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			faults = append(faults, fmt.Sprint(e.ExceptionDetails.Text, e.ExceptionDetails.Exception))
		case *runtime.EventConsoleAPICalled:
			faults = append(faults, "console."+string(e.Type))
		case *log.EventEntryAdded:
			faults = append(faults, e.Entry.Text)
		case *network.EventRequestWillBeSent:
			if e.Type != network.ResourceTypeDocument && e.Request.URL != "data:," {
				faults = append(faults, "a request for "+e.Request.URL)
			}
		}
	}))
	t.Cleanup(func() {
		closeTab()
		closeBrowser()
		mu.Lock()
		defer mu.Unlock()
		if len(faults) > 0 {
			t.Errorf("the page reported %q", faults)
		}
	})
	must(chromedp.Call(ctx, network.Enable, network.EnableParams{}))
	return tab{t, ctx}
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.t.Fatal(err)
	}
}

func (b tab) open(args ...string) { b.show("rules", args...) }

// show opens the page of a command.
func (b tab) show(command string, args ...string) {
	page := filepath.Join(b.t.TempDir(), "report.html")
	taut(b.t, append([]string{command, "-o", page}, args...)...)
	b.do(chromedp.Navigate("file://" + page))
	b.await(`!document.getElementById("unpacking")`)
}

// await waits until the script gives true.
func (b tab) await(script string) {
	b.t.Helper()
	for tries := 0; b.eval(script) != "true"; tries++ {
		if tries == 3000 {
			b.t.Fatalf("never true: %s", script)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func (b tab) eval(script string) string {
	b.t.Helper()
	result, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+script+")"))
	if err != nil {
		b.t.Fatal(err)
	}
	return result
}

func (b tab) text(selector string) string {
	return b.eval(fmt.Sprintf("document.querySelector(%q).textContent", selector))
}

func (b tab) enter(id, value string) {
	b.eval(fmt.Sprintf("Object.assign(document.getElementById(%q), {value: %q}).dispatchEvent(new Event('input'))", id, value))
}

func (b tab) rules() []row { return csvRules(b.eval("viewAsCSV()"), ',') }

func TestSliderGivesTheExactBasis(t *testing.T) {
	b := newTab(t)
	for name, basis := range map[string]string{"NOW1": "complete", "markbask": "bstar"} {
		input := []string{data(t, "transactions/"+name+".td"), "-s", "1", "--basis", basis}
		b.open(append(input, "-c", "1/3")...)
		for _, c := range strings.Fields("1/3 0.4 1/2 0.501 0.6 2/3 0.6666666666666666667 0.75 4/5 0.9 1") {
			if strings.HasPrefix(c, "0.") && len(c) <= 5 {
				b.enter("slider", (c[2:] + "00")[:3])
			} else {
				b.enter("confidence", c)
			}
			want := rows(t, append([]string{"rules", "-c", c}, input...)...)
			if digest(b.rules()) != digest(want) || strings.ReplaceAll(b.text("#size"), ",", "") != fmt.Sprint(len(want), " rules") {
				t.Errorf("%s at %s: the page has %s, and taut %d", name, c, b.text("#size"), len(want))
			}
			if c == "1/2" && b.eval("data.curve[500]") != fmt.Sprint(len(want)) {
				t.Errorf("%s: the curve is off at 1/2", name)
			}
		}
	}
}

func TestSortSearchSelectAndDownload(t *testing.T) {
	b := newTab(t)
	b.open("sample:shop", "-s", "5", "-c", "0.6", "--measures", "boost")
	all := b.rules()
	if want := rows(t, "rules", "sample:shop", "-s", "5", "-c", "0.6"); digest(all[:10]) != digest(want[:10]) {
		t.Error("the page does not start in taut's order")
	}
	b.do(chromedp.Click(chromedp.CSS(`[data-name=count] button`)))
	if !slices.IsSortedFunc(b.rules(), func(x, y row) int { return y.Count - x.Count }) || !strings.HasPrefix(b.text(".row"), "pastatomato sauce ✓ finding112") {
		t.Errorf("not sorted by count: %s", b.text(".row"))
	}
	b.enter("side", "consequent")
	b.do(chromedp.SendKeys(chromedp.CSS("#search"), "SALS"))
	b.enter("measure", "count")
	b.enter("limit", "10")
	want := slices.DeleteFunc(slices.Clone(all), func(r row) bool { return !slices.Contains(r.Consequent, "salsa") || r.Count < 10 })
	if digest(b.rules()) != digest(want) || len(want) < 3 {
		t.Errorf("the search leaves %v, want %v", b.rules(), want)
	}
	if got := b.text("#sentence"); got != "Of the 62 transactions with tortilla chips, 56 (90.3%) have salsa. Among all transactions, 14.0% do." {
		t.Error(got)
	}
	if !strings.Contains(b.text("#hasse-meaning"), "its pair is tight") || !strings.Contains(b.text("#hasse .box.outside"), "✗") || !strings.Contains(b.text("#detail table"), "antecedent56662without0338338") {
		t.Errorf("the diagram or the table of counts is wrong: %s", b.text("#detail table"))
	}
	b.do(chromedp.Click(chromedp.CSS(`.row:nth-child(2)`)), chromedp.KeyEvent(kb.ArrowDown))
	if got := b.eval(`document.querySelector("[aria-selected=true]").ariaRowIndex`); got != "4" || !strings.Contains(b.text("#sentence"), fmt.Sprint(" ", b.rules()[2].AntecedentCount, " ")) {
		t.Errorf("a click and an arrow key selected row %s", got)
	}

	dir := t.TempDir()
	must(chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: dir}))
	b.do(chromedp.Click(chromedp.CSS("#download")))
	var saved []byte
	for tries := 0; len(saved) == 0 && tries < 1200; tries++ {
		time.Sleep(50 * time.Millisecond)
		saved, _ = os.ReadFile(filepath.Join(dir, "rules.csv"))
	}
	if digest(csvRules(string(saved), ',')) != digest(want) {
		t.Errorf("the download is %s", saved)
	}

	b.do(chromedp.Focus(chromedp.CSS("#slider")), chromedp.KeyEvent(kb.End), chromedp.EmulateViewport(360, 700))
	if got := b.eval(`[confidenceBox.value, dispatchEvent(new Event("resize")), document.documentElement.scrollWidth <= 360]`); got != "1,true,true" {
		t.Errorf("by keyboard, on a phone: %s", got)
	}
}

func TestOddReports(t *testing.T) {
	b := newTab(t)
	file := hostile(t)
	b.open(file, "-s", "1", "-c", "0.5")
	b.eval("state.view.forEach(choose), drawPrinted()")
	if digest(b.rules()) != digest(rows(t, "rules", file, "-s", "1", "-c", "0.5")) || b.eval("document.images.length + document.scripts.length") != "2" {
		t.Error("a name was changed, or became markup")
	}
	for _, name := range hostileNames {
		if !strings.Contains(b.text("#printed"), name) {
			t.Errorf("%q is not shown as it is", name)
		}
	}

	b.open("sample:shop", "-s", "500")
	if !strings.Contains(b.text("header"), "No rules at support 500") {
		t.Error(b.text("header"))
	}
	b.open("sample:shop", "-s", "20", "--holdout", "0.5", "--lhs", "salsa")
	b.want(`measures.slice(-2).map((m) => shownValue(m, state.view[0])).join()`, "27,100.0%")
	b.open("sample:shop", "--basis", "representative")
	if !strings.Contains(b.text("#slider-meaning"), "only hides") {
		t.Error(b.text("#slider-meaning"))
	}
	filtered := []string{"sample:shop", "-s", "5", "--min", "lift=3", "--short", "--lhs", "t*"}
	b.open(append(filtered, "-c", "0.5")...)
	if b.enter("confidence", "0.7"); digest(b.rules()) != digest(rows(t, append([]string{"rules", "-c", "0.7"}, filtered...)...)) {
		t.Error("the slider loses the run's filters")
	}

	dir := t.TempDir()
	taut(t, "batch", "sample:shop", "-c", "2/3", "--format", "html", "--out-dir", dir)
	b.do(chromedp.Navigate("file://"+dir+"/index.html"), chromedp.Click(chromedp.CSS("td a")), chromedp.WaitVisible(chromedp.CSS(".row")))
}

func TestLargeReportSaysWhereItIsExact(t *testing.T) {
	b := newTab(t)
	input := []string{data(t, "transactions/votes.td"), "-s", "60"}
	b.open(append(input, "-c", "0.9")...)
	_, notice, _ := strings.Cut(b.text("#inexact"), "which is from ")
	from, _, found := strings.Cut(notice, " on")
	if !found || !strings.Contains(b.text("#inexact"), "top 50,000 of 57,901") || b.eval(`document.querySelectorAll(".row").length < 100`) != "true" {
		t.Fatalf("got the notice %q", b.text("#inexact"))
	}
	if b.enter("confidence", from); digest(b.rules()) != digest(rows(t, append([]string{"rules", "-c", from}, input...)...)) || strings.Contains(b.text("#size"), "kept") {
		t.Errorf("the slider is not exact at %s", from)
	}
	b.await(`document.querySelector("#hasse .box") !== null`)
	if b.eval(`document.querySelector("template") !== null`) != "true" {
		t.Error("this page is too small to test the unpacking")
	}
}
