package resultdir

import (
	"strings"
	"testing"
)

func TestShareDependsOnIDAndCountAlone(t *testing.T) {
	const slurm = "SLURM_ARRAY_TASK_"
	for _, c := range []struct {
		flag, env string
		want      Shard // the zero value for an error
	}{
		{"", "", Shard{0, 1}},
		{"3/4", "", Shard{3, 4}},
		{"4/4", "", Shard{0, 4}},
		{"5/4", "", Shard{}},
		{"", "*ID=3 *MIN=1 *MAX=4 *COUNT=4", Shard{3, 4}},
		{"", "*ID=3 *MIN=0 *MAX=3 *COUNT=4", Shard{3, 4}},
		{"", "*ID=3 *MIN=3 *MAX=3 *COUNT=1 TAUT_SHARDS=4", Shard{3, 4}},
		{"", "*ID=4 *MIN=2 *MAX=4 *COUNT=2 TAUT_SHARDS=4", Shard{0, 4}},
		{"", "*ID=4 *MIN=1 *MAX=4 *COUNT=3", Shard{}},
		{"", "*ID=2 *MIN=0 *MAX=6 *STEP=2 *COUNT=4", Shard{}},
		{"", "JOB_COMPLETION_INDEX=3 TAUT_SHARDS=4", Shard{3, 4}},
		{"", "JOB_COMPLETION_INDEX=3", Shard{}},
	} {
		env := map[string]string{}
		for pair := range strings.FieldsSeq(strings.ReplaceAll(c.env, "*", slurm)) {
			name, value, _ := strings.Cut(pair, "=")
			env[name] = value
		}
		if got, err := ParseShard(c.flag, func(name string) string { return env[name] }); got != c.want || (err != nil) != (c.want == Shard{}) {
			t.Errorf("%q %s: got %v, %v", c.flag, c.env, got, err)
		}
	}
}
