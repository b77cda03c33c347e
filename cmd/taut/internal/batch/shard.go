package batch

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// A Shard is a fixed share of the datasets: those whose number is Index modulo Count.
type Shard struct{ Index, Count int }

func (s Shard) whole() bool    { return s.Count <= 1 }
func (s Shard) has(n int) bool { return s.whole() || n%s.Count == s.Index }

// ParseShard reads "I/N" or, given "", the variables of a job array. I may count
// from 0 or from 1, since N/N is the same share as 0/N.
func ParseShard(text string, env func(string) string) (Shard, error) {
	number := func(s string) int {
		n, err := strconv.Atoi(strings.TrimSpace(s))
		if err != nil {
			return -1
		}
		return n
	}
	var index, count int
	switch {
	case text != "":
		i, n, _ := strings.Cut(text, "/")
		if index, count = number(i), number(n); index < 0 || count < 1 || index > count {
			return Shard{}, fmt.Errorf("--shard is %q; give a shard and their number, as in 2/8", text)
		}
	case env("SLURM_ARRAY_TASK_ID") != "":
		first, step := number(cmp.Or(env("SLURM_ARRAY_TASK_MIN"), "0")), max(number(env("SLURM_ARRAY_TASK_STEP")), 1)
		index, count = (number(env("SLURM_ARRAY_TASK_ID"))-first)/step, number(cmp.Or(env("TAUT_SHARDS"), env("SLURM_ARRAY_TASK_COUNT")))
		if env("TAUT_SHARDS") != "" { // An array that repeats only some tasks keeps their numbers.
			index = number(env("SLURM_ARRAY_TASK_ID"))
		} else if last := number(env("SLURM_ARRAY_TASK_MAX")); last >= 0 && (last-first)/step+1 != count {
			count = -1
		}
		if index < 0 || count < 1 || index > count {
			return Shard{}, errors.New("the Slurm array is not one unbroken range; set TAUT_SHARDS to the number of shards, or give --shard I/N")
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
