//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// fake returns a program that writes those lines as its closed sets.
func fake(t *testing.T, name, lines string, peer bool) program {
	path := filepath.Join(t.TempDir(), "miner")
	if err := os.WriteFile(path, []byte("#!/bin/sh\nprintf '"+lines+"' >\"$1\"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return program{name: name, binary: path, peer: peer, args: func(_ workload, output string) []string { return []string{output} }}
}

func TestCountsMustAgree(t *testing.T) {
	taut := fake(t, closedSets, `(3)\n1 (2)\n1 2 (1)\n`, false)
	if r, err := measure(workload{}, []program{fake(t, "peer", `2 1 (1)\n1 (2)\n`, true), taut}, 2); err != nil || r.closed != 3 || r.samples["peer"].wall <= 0 {
		t.Errorf("got %+v, %v", r, err)
	}
	if _, err := measure(workload{}, []program{fake(t, "peer", `2 1 (2)\n1 (2)\n`, true), taut}, 1); err == nil {
		t.Error("a peer with other counts was accepted")
	}
	if _, err := measure(workload{closed: 4}, []program{taut}, 1); err == nil {
		t.Error("an unexpected number of sets was accepted")
	}
}

func TestRatiosUseTheFastestPeer(t *testing.T) {
	programs := append(peers("a", "b", ""), ours("taut", false)...)
	got := tables(programs, []result{
		{workload{path: "x.dat"}, map[string]sample{"LCM": {wall: 2}, "fpgrowth": {wall: 9}, closedSets: {wall: 1}, oneThread: {wall: 2}}},
		{workload{path: "y.dat"}, map[string]sample{"LCM": {wall: 9}, "fpgrowth": {wall: 8}, closedSets: {wall: 1}, oneThread: {wall: 2}}},
	})
	if !strings.Contains(got, "| Geometric mean |  |  | 4.00 | 2.00 |") {
		t.Error(got)
	}
}

func TestStartUpCountsOnlyRunsThatSucceed(t *testing.T) {
	if got, err := startUp("true", 1); err != nil || !strings.Contains(got, "| `taut rules sample:shop` | 20 |") {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := startUp("false", 1); err == nil {
		t.Error("a failed run was timed")
	}
}
