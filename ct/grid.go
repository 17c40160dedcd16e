package ct

import (
	"math"
	"slices"

	"github.com/prslev/prslev/internal/coverage"
	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/radon"
	"github.com/prslev/prslev/solver"
)

// objectRadius returns how far from the axis the object reaches, and whether it overfills the detector.
// level is the size of the sinogram's large readings.
func objectRadius[T solver.Float](sinogram []T, g radon.Geometry, level, noise float64) (radius float64, overfills bool) {
	// Each bin's highest reading, averaged over a few bins and views against noise.
	const side = 3
	views, highest := len(g.Angles), make([]float64, g.Bins)
	sums := make([]float64, g.Bins)
	for first := 0; first < views; first += side {
		clear(sums)
		count := min(side, views-first)
		for i, value := range sinogram[first*g.Bins:][:count*g.Bins] {
			sums[i%g.Bins] += float64(value) / float64(count)
		}
		for j := range highest {
			highest[j] = max(highest[j], stats.Mean(sums[max(j-1, 0):min(j+2, g.Bins)]))
		}
	}
	lit := func(value float64) bool { return value > 0.05*level+2*noise }
	first := slices.IndexFunc(highest, lit)
	if first < 0 {
		return 0, false
	}
	last := g.Bins - 1
	for !lit(highest[last]) {
		last--
	}
	left, right := math.Abs(g.Offset(float64(first))), math.Abs(g.Offset(float64(last)))
	radius = max(left, right)
	// In a full turn, what slips off the detector's short side is seen on its long side.
	full := coverage.Of(g.Angles).Full()
	if first == 0 && (!full || left >= right) || last == g.Bins-1 && (!full || right >= left) {
		return radius * max(1.2, 1.1*coverage.Overhang(max(highest[0], highest[g.Bins-1]), 0.85*level)), true
	}
	return radius, false
}

// gridFor returns the side of a grid that holds an object of that radius, and has the slice at its centre.
// What a grid leaves out, the solver would pile up along its edge.
func gridFor(g radon.Geometry, radius float64) int {
	side := min(2*radius/g.Pixel, radon.MaxSize-1, float64(max(g.Size, 4*g.Bins)))
	if g.Beam != radon.Parallel {
		side = min(side, math.Sqrt2*g.SourceOrigin/g.Pixel-3)
	}
	return g.Size + 2*max(0, int(math.Ceil((side-float64(g.Size))/2)))
}
