// Package testkit holds what the tests of several packages share.
package testkit

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/prslev/prslev/internal/simd"
)

// Normal returns n standard normal numbers that depend only on the seed.
func Normal[T simd.Float](n int, seed uint64) []T {
	random, values := rand.New(rand.NewPCG(seed, 0)), make([]T, n)
	for i := range values {
		values[i] = T(random.NormFloat64())
	}
	return values
}

// Close fails the test unless got and want agree, entry by entry, to within the tolerance.
func Close[A, B simd.Float](t testing.TB, what string, got []A, want []B, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(float64(got[i])-float64(want[i])) <= tolerance) {
			t.Fatalf("%s: entry %d is %g, want %g ± %g", what, i, got[i], want[i], tolerance)
		}
	}
}

// Must returns the value, and panics on an error that a test does not expect.
func Must[V any](value V, err error) V {
	if err != nil {
		panic(err)
	}
	return value
}
