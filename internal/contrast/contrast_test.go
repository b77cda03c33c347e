package contrast

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// draw returns a table of n transactions whose odds ratio is odds.
func draw(r *rand.Rand, group, n int, x, y, odds float64) Table {
	t := Table{Group: group, N: n}
	for range n {
		switch u := r.Float64() * (1 + x + y + x*y*odds); {
		case u < x:
			t.X++
		case u < x+y:
			t.Y++
		case u < x+y+x*y*odds:
			t.X, t.Y, t.Both = t.X+1, t.Y+1, t.Both+1
		}
	}
	return t
}

// plainP counts, in whole numbers, the ways to get each overlap in group 0.
func plainP(strata []Stratum) float64 {
	type counts map[int]*big.Int
	times := func(a, b counts) counts {
		product := counts{}
		for i, x := range a {
			for j, y := range b {
				if product[i+j] == nil {
					product[i+j] = new(big.Int)
				}
				product[i+j].Add(product[i+j], new(big.Int).Mul(x, y))
			}
		}
		return product
	}
	ways := func(t Table) counts {
		c := counts{}
		for k := max(0, t.X+t.Y-t.N); k <= min(t.X, t.Y); k++ {
			c[k] = new(big.Int).Binomial(int64(t.X), int64(k))
			c[k].Mul(c[k], new(big.Int).Binomial(int64(t.N-t.X), int64(t.Y-k)))
		}
		return c
	}
	all, observed := counts{0: big.NewInt(1)}, 0
	for _, s := range strata {
		rest, total := counts{0: big.NewInt(1)}, s[0].Both
		for _, t := range s[1:] {
			rest, total = times(rest, ways(t)), total+t.Both
		}
		own := counts{}
		for k, n := range ways(s[0]) {
			if rest[total-k] != nil {
				own[k] = n.Mul(n, rest[total-k])
			}
		}
		all, observed = times(all, own), observed+s[0].Both
	}
	share := func(in func(k int) bool) float64 {
		part, whole := new(big.Int), new(big.Int)
		for k, n := range all {
			if whole.Add(whole, n); in(k) {
				part.Add(part, n)
			}
		}
		p, _ := new(big.Rat).SetFrac(part, whole).Float64()
		return p
	}
	return min(1, 2*share(func(k int) bool { return k <= observed }), 2*share(func(k int) bool { return k >= observed }))
}

func TestPIsThatOfTheDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	deep, floored := 0, 0
	for range 400 {
		groups, most, unlike := 2+r.IntN(3), []int{4, 30, 250}[r.IntN(3)], math.Exp(4*r.NormFloat64())
		strata := make([]Stratum, 1+r.IntN(4))
		for i := range strata {
			for g := range groups {
				strata[i] = append(strata[i], draw(r, g, 1+r.IntN(most), r.Float64(), r.Float64(), math.Pow(unlike, []float64{1, -0.5}[min(g, 1)])))
			}
		}
		fits, want := fitAll(strata), max(plainP(strata), LeastP)
		if got, _ := test(fits, 0); !(math.Abs(got/want-1) < 1e-6) {
			t.Fatalf("%v: got %g, want %g", strata, got, want)
		}
		if want < 0.01 && len(suspects(fits, groups, want)) == 0 {
			t.Errorf("%v: no suspect, though p is %g", strata, want)
		}
		if want == LeastP {
			floored++
		} else if want < 1e-15 {
			deep++
		}
	}
	if deep == 0 || floored == 0 {
		t.Errorf("%d cases were deep in the tail, and %d beyond LeastP", deep, floored)
	}
}

// stores differ in size, in how common the items are, and in which strata they
// fill; the odds ratio differs between the strata. Only odd has an effect.
func stores(r *rand.Rand, n int, odd map[int]float64) []Stratum {
	strata := make([]Stratum, 4)
	for g := range 12 {
		x, y := 0.05+r.Float64()/2, 0.05+r.Float64()/2
		for i := range strata {
			odds := math.Pow(3, float64(i)) * math.Exp(odd[g])
			strata[i] = append(strata[i], draw(r, g, 1+r.IntN(n*(1+9*((g+i/2)%2))), x, y, odds))
		}
	}
	return strata
}

func TestLikeGroupsKeepTheLevel(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	for _, n := range []int{2, 30} {
		wrong := 0
		for range 500 {
			if found, _ := Outliers(t.Context(), stores(r, n, nil), 12, 0.05/12); len(found) > 0 {
				wrong++
			}
		}
		if wrong > 25 {
			t.Errorf("with %d transactions to a stratum, %d of 500 runs found a difference", n, wrong)
		}
	}
}

func TestOnlyTheOddGroupsAreNamed(t *testing.T) {
	found, err := Outliers(t.Context(), stores(rand.New(rand.NewPCG(3, 1)), 3000, map[int]float64{4: 3, 7: -1}), 12, 1e-4)
	if err != nil || len(found) != 2 {
		t.Fatalf("got %+v, %v", found, err)
	}
	for _, o := range found {
		if stronger := o.Group == 4; !stronger && o.Group != 7 || stronger != (o.Excess > 0) || stronger != (o.Odds > o.RestOdds) {
			t.Errorf("got %+v", o)
		}
	}
	two := []Stratum{{{0, 100, 50, 50, 25}, {1, 100, 50, 50, 45}}}
	if found, _ = Outliers(t.Context(), two, 2, 0.01); len(found) != 1 || found[0].Group != 1 || found[0].Odds != 81 || found[0].RestOdds != 1 {
		t.Errorf("of two groups, got %+v", found)
	}
}
