package report

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/taut/taut/antecedents/findings"
	"github.com/taut/taut/datasets"
)

// Places numbers the values of a column in the order that a reader expects, with a
// blank last. If that is by age, ages holds the mean at each place, or -1 for none.
func Places(portions []findings.Portion, d *datasets.Dataset, column string) (places map[string]int, ages []float64) {
	values := make([]string, len(portions))
	for i, p := range portions {
		values[i] = p.Value
	}
	sortNaturally(values)
	if means := meanAges(d, column); means != nil {
		age := func(value string) float64 {
			if mean, ok := means[value]; ok {
				return mean
			}
			return -1
		}
		slices.SortStableFunc(values, func(a, b string) int { return cmp.Compare(age(b), age(a)) })
		for _, value := range values {
			ages = append(ages, figures(age(value)))
		}
	}
	places = make(map[string]int, len(values))
	for place, value := range values {
		places[value] = place
	}
	return places, ages
}

// meanAges returns the mean age of each value's transactions, or nil unless the
// column stands for time: a country has a mean age too, but says little of it.
func meanAges(d *datasets.Dataset, column string) map[string]float64 {
	const explained = 0.8 // of the variance in age, at least
	c, _ := d.Column(column)
	oldest, hasOldest := d.Column("MAX_AGE")
	youngest, hasYoungest := d.Column("MIN_AGE")
	if !hasOldest || !hasYoungest {
		return nil
	}
	counts, sums := make([]float64, len(c.Values)), make([]float64, len(c.Values))
	var n, sum, squares float64
	for i, value := range c.Of {
		a, errA := strconv.ParseFloat(strings.Replace(oldest.Values[oldest.Of[i]], ",", ".", 1), 64)
		b, errB := strconv.ParseFloat(strings.Replace(youngest.Values[youngest.Of[i]], ",", ".", 1), 64)
		if age := (a + b) / 2; errA == nil && errB == nil && age >= 0 && age < 5000 && c.Values[value] != "" {
			counts[value], sums[value] = counts[value]+1, sums[value]+age
			n, sum, squares = n+1, sum+age, squares+age*age
		}
	}
	means, left := map[string]float64{}, squares
	for value, count := range counts {
		if count > 0 {
			means[c.Values[value]], left = sums[value]/count, left-sums[value]*sums[value]/count
		}
	}
	// Each variance is over its degrees of freedom, or a column of many values would always pass.
	if k := float64(len(means)); k < 2 || n <= k || left/(n-k) >= (1-explained)*(squares-sum*sum/n)/(n-1) {
		return nil
	}
	return means
}

var (
	calendars = [][]string{
		strings.Fields("monday tuesday wednesday thursday friday saturday sunday"),
		strings.Fields("january february march april may june july august september october november december"),
		strings.Fields("spring summer autumn fall winter"),
		strings.Fields("morning afternoon evening night"),
	}
	// pieces are a number at the start, with its sign and decimals; digits; or other text.
	pieces = regexp.MustCompile(`^[\[(]?-?\d+(?:\.\d+)?|\d+|\D+`)
)

// sortNaturally puts MN2 before MN10, -4 before -2, and Monday before Friday.
func sortNaturally(values []string) {
	type piece struct {
		text   string // empty for a number
		number float64
	}
	keys := make(map[string][]piece, len(values))
	for _, value := range values {
		for _, text := range pieces.FindAllString(strings.ToLower(value), -1) {
			if number, err := strconv.ParseFloat(strings.TrimLeft(text, "[("), 64); err == nil && strings.ContainsAny(text, "0123456789") {
				keys[value] = append(keys[value], piece{number: number})
			} else {
				keys[value] = append(keys[value], piece{text: text})
			}
		}
	}
	for _, names := range calendars {
		place := func(value string) int {
			return slices.IndexFunc(names, func(name string) bool {
				return len(value) >= 3 && strings.HasPrefix(name, strings.ToLower(strings.TrimSuffix(value, ".")))
			})
		}
		if !slices.ContainsFunc(values, func(value string) bool { return value != "" && place(value) < 0 }) {
			for _, value := range values {
				keys[value] = []piece{{number: float64(place(value))}}
			}
		}
	}
	keys[""] = []piece{{text: "\xff"}}
	slices.SortFunc(values, func(a, b string) int {
		return cmp.Or(slices.CompareFunc(keys[a], keys[b], func(x, y piece) int {
			return cmp.Or(strings.Compare(x.text, y.text), cmp.Compare(x.number, y.number))
		}), strings.Compare(a, b))
	})
}
