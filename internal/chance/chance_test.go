package chance

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/taut/taut/internal/oracle"
)

func randomTables(r *rand.Rand, odds func() float64) (tables []Table, plain []oracle.Stratum) {
	largest := []int{3, 12, 60, 900}[r.IntN(4)]
	for range 1 + r.IntN(7) {
		n := 1 + r.IntN(largest)
		margin := func() int { return []int{r.IntN(n + 1), min(r.IntN(4), n), max(n-r.IntN(3), 0)}[r.IntN(3)] }
		s := Table{n, margin(), margin(), odds()}
		tables, plain = append(tables, s), append(plain, oracle.Stratum(s))
	}
	return tables, plain
}

func TestTailsAreThoseOfPlainConvolution(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var tail Tail
	deepest := 0.0
	for round := range 400 {
		tables, plain := randomTables(r, func() float64 { return []float64{1, 1, 0.5, 0.93, 0, 3}[r.IntN(1+round%2*5)] })
		law := oracle.Overlap(plain)
		for count, logChance := range law {
			if math.IsInf(logChance, -1) {
				continue
			}
			for _, lower := range []bool{false, true} {
				got, mean := tail.Upper(tables, count)
				if lower {
					got, mean = tail.Lower(tables, count)
				}
				if want := law.Surprise(count, lower); !(math.Abs(got-want) < 1e-6) || !(math.Abs(mean-law.Mean()) < 1e-6) {
					t.Fatalf("%v, count %d, lower %v: surprise %v and mean %v, want %v and %v", tables, count, lower, got, mean, want, law.Mean())
				}
				deepest = max(deepest, got)
			}
		}
	}
	if deepest < 200 {
		t.Errorf("the deepest tail tried has the surprise %v", deepest)
	}
}

// Two like strata of half a billion each are, to many figures, a normal law.
func TestTailsOfHugeWeights(t *testing.T) {
	var tail Tail
	s := Table{500_000_000, 250_000_000, 250_000_000, 1}
	sd := math.Sqrt(2 * float64(s.N) / 16)
	count := s.N/2 + int(7*sd)
	got, _ := tail.Upper([]Table{s, s}, count)
	if want := -math.Log(math.Erfc((float64(count-s.N/2)-0.5)/sd/math.Sqrt2) / 2); math.Abs(got-want) > 1e-3 {
		t.Errorf("surprise %v, want %v", got, want)
	}
	if got, _ := tail.Upper([]Table{s, s}, s.N); math.Abs(got/(2*LogChoose(s.N, s.A))-1) > 1e-9 {
		t.Errorf("the greatest overlap has the surprise %v", got)
	}
}

func TestBoundsNeverDenyATrueSurprise(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	denied := 0
	for range 1500 {
		tables, plain := randomTables(r, func() float64 { return 1 })
		law, variance, total := oracle.Overlap(plain), 0.0, 0
		for count, logChance := range law {
			variance += math.Exp(logChance) * math.Pow(float64(count)-law.Mean(), 2)
		}
		for _, s := range tables {
			total += s.N
		}
		for count, logChance := range law {
			surprise := law.Surprise(count, false)
			if math.IsInf(logChance, -1) || surprise < 1 {
				continue
			}
			if !MayExceed(law.Mean(), variance, count, surprise) || count < Fewest(total, surprise-1e-9) {
				t.Fatalf("%v: the count %d has the surprise %v, which a bound denies", tables, count, surprise)
			}
			if !MayExceed(law.Mean(), variance, count, 1.3*surprise+5) {
				denied++
			}
		}
	}
	if denied < 1000 {
		t.Errorf("the bound is loose: it denied only %d overstated surprises", denied)
	}
}

func TestIntervalsHoldTheirLevel(t *testing.T) {
	for _, level := range []float64{0.025, 1e-6} {
		z := Quantile(-math.Log(level))
		for _, n := range []int{1, 7, 40, 300} {
			worst := 0.0
			for p := 0.003; p < 1; p += 0.0137 {
				var below, above float64
				for count := range n + 1 {
					chance := math.Exp(LogChoose(n, count) + float64(count)*math.Log(p) + float64(n-count)*math.Log1p(-p))
					if low, high := Interval(count, n, z); p < low {
						below += chance
					} else if p > high {
						above += chance
					}
				}
				worst = max(worst, below, above)
			}
			if worst > level || n == 300 && worst < level/3 {
				t.Errorf("with %d trials at the level %v, an end is wrong with probability %v", n, level, worst)
			}
		}
	}
}
