package main

import (
	"os"
	"path"
	"strings"
	"testing"

	"github.com/taut/taut/internal/testenv"
)

// BenchmarkWorkloads runs tautbench's commands in this process, for profiles.
func BenchmarkWorkloads(b *testing.B) {
	for _, row := range testenv.Expected(b, "bench.tsv") {
		if row["kind"] != "closed" {
			continue
		}
		rules := "rules --top 100 -c " + row["confidence"]
		for name, command := range map[string]string{"closed": "closed --sort none --format fimi", "bstar": rules + " --basis bstar", "complete": rules} {
			args := append(strings.Fields(command), testenv.Shared(b, "data", row["file"]), "-s", row["support"], "-q", "-o", os.DevNull)
			b.Run(name+"/"+path.Base(row["file"]), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if err := newApp().dispatch(b.Context(), args); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

// BenchmarkSample is the first command that a new user runs, less the start of the process.
func BenchmarkSample(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		if err := newApp().dispatch(b.Context(), []string{"rules", "sample:shop", "-q", "-o", os.DevNull}); err != nil {
			b.Fatal(err)
		}
	}
}
