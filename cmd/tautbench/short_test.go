//go:build unix

package main

import (
	"bufio"
	"bytes"
	"strings"
	"testing"
)

func TestRulesMustAgree(t *testing.T) {
	taut := fake(t, "taut", `antecedent,consequent,antecedent_count,count,support,confidence,lift\n"1, 2",3,4,2,0.2,0.5,1\n`, false)
	if n, err := sameRules([]program{taut, fake(t, "peer", `3 <- 1 2,4,2,0.2,0.5,1\n`, true)}, t.TempDir()); n != 1 || err != nil {
		t.Errorf("got %d, %v", n, err)
	}
	for _, lines := range []string{`3 <- 1 2,4,3,0.2,0.5,1\n`, ``, `3 <- 1 2\n`} {
		if _, err := sameRules([]program{taut, fake(t, "peer", lines, true)}, t.TempDir()); err == nil {
			t.Errorf("a peer that wrote %q was accepted", lines)
		}
	}
}

func TestRatingsRepeatNoFilmOfAUser(t *testing.T) {
	var b bytes.Buffer
	w := bufio.NewWriter(&b)
	writeRatings(w, 5000)
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	pairs := map[[2]string]bool{}
	for line := range strings.Lines(b.String()) {
		pairs[[2]string(strings.Split(line, ","))] = true
	}
	if len(pairs) != 5001 {
		t.Errorf("got %d distinct rows with the header", len(pairs))
	}
}
