package sampledata

import (
	"math"
	"slices"
	"testing"

	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/internal/testkit"
)

func TestPhantomHasTheMassOfItsEllipses(t *testing.T) {
	mass := 0.0
	for _, e := range head {
		mass += math.Pi * e.density * e.a * e.b
	}
	plane := Phantom[float64](401).Planes[0]
	got := []float64{stats.Mean(plane) * math.Pow(401.0/200, 2), plane[130*401+200], plane[270*401+200], slices.Min(plane), slices.Max(plane)}
	testkit.Close(t, "mass, a point above and one below the centre, and the range", got, []float64{mass, 0.3, 0.2, 0, 1}, 0.002)
}

func TestPicturesUseTheRangeWithoutClipping(t *testing.T) {
	for _, plane := range append(Scene[float32](120, 90).Planes, Chart[float32](100).Planes[0]) {
		if low, high := slices.Min(plane), slices.Max(plane); low <= 0 || low > 0.2 || high < 0.8 || high > 0.96 {
			t.Errorf("samples run from %g to %g", low, high)
		}
	}
}
