package resultdir

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A Shard is a fixed share of the datasets: those whose number is Index modulo Count.
type Shard struct{ Index, Count int }

// Whole reports whether the share is all there is.
func (s Shard) Whole() bool { return s.Count <= 1 }

// Has reports whether dataset n is in the share.
func (s Shard) Has(n int) bool { return s.Whole() || n%s.Count == s.Index }

// ParseShard reads "I/N" or, given "", the variables of a job array. The share is
// I modulo N and nothing else, so a task that is repeated alone does the same work.
func ParseShard(text string, env func(string) string) (Shard, error) {
	var index, count int
	switch {
	case text != "":
		i, n, _ := strings.Cut(text, "/")
		if index, count = number(i), number(n); index < 0 || count < 1 || index > count {
			return Shard{}, fmt.Errorf("--shard is %q; give a shard and their number, as in 2/8", text)
		}
	case env("SLURM_ARRAY_TASK_ID") != "":
		index, count = number(env("SLURM_ARRAY_TASK_ID")), number(cmp.Or(env("TAUT_SHARDS"), env("SLURM_ARRAY_TASK_COUNT")))
		if index < 0 || count < 1 || env("TAUT_SHARDS") == "" && !coversAll(env, count) {
			return Shard{}, errors.New("the Slurm array is not one unbroken range, such as 0-7; make it one, set TAUT_SHARDS to the number of shards, or give --shard I/N")
		}
	case env("JOB_COMPLETION_INDEX") != "":
		if index, count = number(env("JOB_COMPLETION_INDEX")), number(env("TAUT_SHARDS")); index < 0 || index >= count {
			return Shard{}, errors.New("this is an Indexed Job, which does not tell its size; set TAUT_SHARDS to its completions, or give --shard I/N")
		}
	default:
		return Shard{0, 1}, nil
	}
	return Shard{index % count, count}, nil
}

// coversAll reports whether the ids of a Slurm array leave each remainder once.
func coversAll(env func(string) string, count int) bool {
	first, last, step := number(cmp.Or(env("SLURM_ARRAY_TASK_MIN"), "0")), number(env("SLURM_ARRAY_TASK_MAX")), max(number(env("SLURM_ARRAY_TASK_STEP")), 1)
	if last >= 0 && (last-first)/step+1 != count {
		return false
	}
	for count != 0 {
		step, count = count, step%count
	}
	return step == 1
}

// number returns -1 for what is no whole number.
func number(text string) int {
	n, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil {
		return -1
	}
	return n
}
