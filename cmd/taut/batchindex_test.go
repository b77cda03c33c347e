package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

func TestIndexLeadsWithWhatDiffers(t *testing.T) {
	in, out, long := t.TempDir(), t.TempDir(), strings.Repeat("W", 70)
	for _, name := range []string{"a", "b", long} {
		put(t, in, name+".td", strings.Repeat("tea <i>jam\n", 30)+strings.Repeat("bun "+long+"\n", 30))
	}
	put(t, in, "odd.td", strings.Repeat("tea <i>jam\ntea\ntea\n", 10)+strings.Repeat("bun "+long+"\n", 30))
	try(t, "batch", in, "--layout", "td", "--side-by-side", "-s", "5", "-f", "html", "--out-dir", out, filepath.Join(in, "absent.td"))
	pages := must(filepath.Glob(filepath.Join(out, "*.html")))
	for _, page := range pages {
		if strings.Contains(string(must(os.ReadFile(page))), filepath.Base(filepath.Dir(in))) {
			t.Errorf("%s tells a local path", page)
		}
	}
	b := newTab(t)
	b.do(chromedp.EmulateViewport(400, 800), chromedp.Navigate("file://"+filepath.Join(out, "index.html")))
	if got := strings.Join(strings.Fields(b.text("main tbody tr")), " "); got != "tea → <i>jamodd 33.3% (10 of 30)100% (90 of 90)" {
		t.Errorf("the first row is %q", got)
	}
	if got := b.eval(`[...document.querySelectorAll("td, p, h1")].filter(e => e.getBoundingClientRect().right > 400 || e.scrollWidth > e.clientWidth + 1).length`); got != "0" {
		t.Errorf("%s parts of the page are clipped", got)
	}
}
