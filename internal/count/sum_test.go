package count

import (
	"math/rand/v2"
	"testing"
)

func TestPricesAddUpAsCentsDo(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		var sum decimalSum
		cents := 0
		for range r.IntN(2000) {
			price, quantity := r.IntN(10_000), r.IntN(9)-3
			sum.add(float64(float64(price) / 100 * float64(quantity)))
			cents += price * quantity
		}
		if got, want := sum.total(), float64(cents)/100; got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
