package stats

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSelectAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 200; n++ {
		values, k := make([]float64, n), random.IntN(n)
		for i := range values {
			values[i] = float64(random.IntN(1 + n/2))
		}
		if want, got := slices.Sorted(slices.Values(values))[k], Select(values, k); got != want {
			t.Fatalf("value %d of %d is %g, want %g", k, n, got, want)
		}
	}
}
