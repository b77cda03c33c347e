package main

import (
	"fmt"
	"slices"
	"strings"
)

// startUpFactor is how many more runs the short command gets, since it varies more.
const startUpFactor = 20

// startUp times a command so short that it is mostly the start of the process,
// and returns its table.
func startUp(taut string, runs int) (string, error) {
	const command = "rules sample:shop"
	p := program{name: "taut " + command, binary: taut, args: func(workload, string) []string { return strings.Fields(command) }}
	times := make([]float64, runs*startUpFactor)
	for i := range times {
		s, err := p.run(workload{}, "")
		if err != nil {
			return "", err
		}
		times[i] = s.wall * 1000
	}
	slices.Sort(times)
	return fmt.Sprintf("| Command | Runs | Least | Median | 90th percentile |\n|---|--:|--:|--:|--:|\n| `%s` | %d | %.1f ms | %.1f ms | %.1f ms |\n",
		p.name, len(times), times[0], times[len(times)/2], times[len(times)*9/10]), nil
}
