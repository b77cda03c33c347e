package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/taut/taut/internal/oracle"
)

func TestLengthLimitsFilterTheItemsets(t *testing.T) {
	t.Parallel()
	r, dir := rand.New(rand.NewPCG(6, 15)), t.TempDir()
	d := oracle.Random(r, 60, 9, 4)
	var text strings.Builder
	for i := range d.Len() {
		text.WriteString("x" + strings.Join(append(d.Dictionary().Names(d.Transaction(i)), fmt.Sprint(i%3)), " x") + "\n")
	}
	file, saved := put(t, dir, "random.td", text.String()), filepath.Join(dir, "random.lattice")
	taut(t, "lattice", file, "-s", "2", "-o", saved)
	for _, kind := range []string{"closed", "maximal", "generators", "frequent"} {
		all := rows(t, "closed", saved, "--kind", kind)
		for _, limits := range [][2]int{{0, 3}, {2, 4}, {3, 0}} {
			args := []string{"--kind", kind, "--min-length", fmt.Sprint(limits[0])}
			if limits[1] > 0 {
				args = append(args, "--max-length", fmt.Sprint(limits[1]))
			}
			want := slices.DeleteFunc(slices.Clone(all), func(x row) bool { return len(x.Items) < limits[0] || limits[1] > 0 && len(x.Items) > limits[1] })
			for _, input := range []string{file, saved} {
				if got := rows(t, append([]string{"closed", input, "-s", "2"}, args...)...); fmt.Sprint(got) != fmt.Sprint(want) {
					t.Errorf("%s %v: got %d sets, want %d", input, args, len(got), len(want))
				}
			}
			if kind == "closed" || kind == "frequent" {
				if got := rows(t, append([]string{"closed", file, "--top", "5"}, args...)...); fmt.Sprint(got) != fmt.Sprint(want[:5]) {
					t.Errorf("%v: got the top %v, want %v", args, got, want[:5])
				}
			}
		}
	}
}
