package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/taut/taut/internal/words"
)

// fastestPeer returns the least wall time of any peer.
func (r result) fastestPeer(programs []program) float64 {
	least := math.Inf(1)
	for _, p := range programs {
		if p.peer {
			least = min(least, r.samples[p.name].wall)
		}
	}
	return least
}

func markdownRow(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// markdownHeader starts a table with one column of names, and then numbers.
func markdownHeader(titles ...string) string {
	return markdownRow(titles...) + "|---" + strings.Repeat("|--:", len(titles)-1) + "|\n"
}

// tables returns the ratios, if there are any, and then the medians.
func tables(programs []program, results []result) string {
	var s strings.Builder
	row := func(cells ...string) { s.WriteString(markdownRow(cells...)) }
	header := func(cells ...string) { s.WriteString(markdownHeader(cells...)) }
	type ratio struct {
		name string
		of   func(result) float64
	}
	var ratios []ratio
	hasPeers, hasRules := programs[0].peer, slices.ContainsFunc(programs, func(p program) bool { return p.rules })
	if hasPeers {
		ratios = append(ratios,
			ratio{"Speed-up", func(r result) float64 { return r.fastestPeer(programs) / r.samples[closedSets].wall }},
			ratio{"Speed-up, 1 thread", func(r result) float64 { return r.fastestPeer(programs) / r.samples[oneThread].wall }})
	}
	if hasPeers && hasRules {
		ratios = append(ratios, ratio{"B* time / peer's", func(r result) float64 { return r.samples[bstar].wall / r.fastestPeer(programs) }})
	}
	if hasRules {
		ratios = append(ratios, ratio{"Complete time / B*'s", func(r result) float64 { return r.samples[complete].wall / r.samples[bstar].wall }})
	}
	titles, means, logs := []string{"Workload", "Support", "Closed sets"}, []string{"Geometric mean", "", ""}, make([]float64, len(ratios))
	for _, q := range ratios {
		titles = append(titles, q.name)
	}
	header(titles...)
	for _, r := range results {
		cells := []string{r.name(), words.Number(r.support), words.Number(r.closed)}
		for i, q := range ratios {
			cells, logs[i] = append(cells, fmt.Sprintf("%.2f", q.of(r))), logs[i]+math.Log(q.of(r))
		}
		row(cells...)
	}
	for _, sum := range logs {
		means = append(means, fmt.Sprintf("%.2f", math.Exp(sum/float64(len(results)))))
	}
	row(means...)

	s.WriteString("\nMedians, as wall seconds / CPU seconds / peak MB:\n\n")
	titles = titles[:1]
	for _, p := range programs {
		titles = append(titles, p.name)
	}
	header(titles...)
	for _, r := range results {
		cells := []string{r.name()}
		for _, p := range programs {
			m := r.samples[p.name]
			cells = append(cells, fmt.Sprintf("%.2f / %.2f / %.0f", m.wall, m.cpu, m.megabytes))
		}
		row(cells...)
	}
	return s.String()
}
