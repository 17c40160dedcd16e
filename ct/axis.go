package ct

import (
	"math"

	"github.com/prslev/prslev/internal/coverage"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/radon"
	"github.com/prslev/prslev/solver"
)

// leastAxisSpan is the arc, in degrees, below which no ray is seen from both sides.
const leastAxisSpan = 178

// FindAxis returns the bin about which each ray best matches the ray that runs the other way, over all
// the sinograms. It reports false, with the middle bin, if the scan is too short or too blank to tell.
func FindAxis[T solver.Float](sinograms [][]T, g radon.Geometry) (axis float64, found bool) {
	last := float64(g.Bins - 1)
	seen := coverage.Of(g.Angles)
	if seen.Span < leastAxisSpan || g.Bins < 8 {
		return last / 2, false
	}
	// Only a full turn can have its axis near an edge, and still see the whole object.
	axis, reach := last/2, 0.35*last
	if seen.Full() {
		reach = 0.46 * last
	}
	misfit := 0.0
	for _, pass := range []struct {
		step, blur float64
		pairs      int
	}{{max(1, last/128), max(2, last/128), 4_000}, {max(0.5, last/1024), 2, 20_000}, {0.1, 2, 60_000}} {
		m := newMatcher(sinograms, g, seen, pass.blur, pass.pairs)
		axis, misfit = minimise(m.misfit, axis, reach, pass.step)
		reach = 1.5 * pass.step
	}
	if !(misfit < 0.5) {
		return last / 2, false
	}
	if g.Beam == radon.Parallel && !seen.Full() {
		if fitted, doubt, ok := centroidAxis(sinograms, g); ok && math.Abs(fitted-axis) < 1 {
			axis = min(max(axis, fitted-doubt), fitted+doubt)
		}
	}
	return math.Round(axis*100) / 100, true
}

// minimise tries points a step apart, and refines the best with a parabola.
func minimise(cost func(float64) float64, centre, reach, step float64) (best, least float64) {
	n := math.Ceil(reach / step)
	best, least = centre, cost(centre)
	for k := -n; k <= n; k++ {
		if value := cost(centre + k*step); value < least {
			best, least = centre+k*step, value
		}
	}
	before, after := cost(best-step), cost(best+step)
	if bend := before - 2*least + after; bend > 0 {
		best += step * min(max((before-after)/(2*bend), -1), 1)
	}
	return best, least
}

// A pair is a ray at an offset from the axis, and the two views between which its opposite lies.
type pair[T solver.Float] struct {
	view, a, b    []T
	share, offset float64
}

type matcher[T solver.Float] struct {
	pairs []pair[T]
	last  float64
}

func newMatcher[T solver.Float](sinograms [][]T, g radon.Geometry, seen coverage.Coverage, blur float64, budget int) matcher[T] {
	m := matcher[T]{last: float64(g.Bins - 1)}
	g.Axis = 0
	widest := g.FanAngle(m.last / 2)
	var views []int // those that have any opposite
	for v, angle := range g.Angles {
		for _, fan := range []float64{-widest, 0, widest} {
			if _, _, _, ok := seen.Between(coverage.Opposite(angle, fan)); ok {
				views = append(views, v)
				break
			}
		}
	}
	spacing, half := max(1, math.Floor(blur)), m.last/2
	viewStep := int(float64(len(views)*len(sinograms))*2*half/spacing)/budget + 1
	for _, sinogram := range sinograms {
		smoothed := map[int][]T{}
		row := func(v int) []T {
			if smoothed[v] == nil {
				smoothed[v] = smooth(sinogram[v*g.Bins:][:g.Bins], blur)
			}
			return smoothed[v]
		}
		for i := 0; i < len(views); i += viewStep {
			// The offsets are staggered, so that no fraction of a bin is favoured by interpolation.
			for offset := -half + spacing*math.Mod(0.618*float64(i), 1); offset <= half; offset += spacing * 1.013 {
				if a, b, share, ok := seen.Between(coverage.Opposite(g.Angles[views[i]], g.FanAngle(offset))); ok {
					m.pairs = append(m.pairs, pair[T]{row(views[i]), row(a), row(b), share, offset})
				}
			}
		}
	}
	return m
}

// misfit is one less the correlation of rays and their opposites. Air that matches air does not lower it.
func (m matcher[T]) misfit(axis float64) float64 {
	at := func(row []T, place float64) float64 {
		i := int(place)
		return float64(row[i]) + (place-float64(i))*float64(row[i+1]-row[i])
	}
	var count, sum, squares, gaps float64
	reach := min(axis, m.last-axis)
	for i := range m.pairs {
		if p := &m.pairs[i]; math.Abs(p.offset) < reach {
			here, a := at(p.view, axis+p.offset), at(p.a, axis-p.offset)
			there := a + p.share*(at(p.b, axis-p.offset)-a)
			count, sum, squares, gaps = count+2, sum+here+there, squares+here*here+there*there, gaps+(here-there)*(here-there)
		}
	}
	if spread := squares - sum*sum/count; count > 8 && spread > 1e-9*squares {
		return gaps / spread
	}
	return math.Inf(1)
}

// smooth blurs a row with a Gaussian, and repeats its last value once.
func smooth[T solver.Float](row []T, sigma float64) []T {
	reach := int(3 * sigma)
	padded, out, total := make([]T, len(row)+2*reach+1), make([]T, len(row)+1), 0.0
	for i := range padded {
		padded[i] = row[min(max(i-reach, 0), len(row)-1)]
	}
	for k := -reach; k <= reach; k++ {
		weight := math.Exp(-float64(k*k) / (2 * sigma * sigma))
		simd.Axpby(out, 1, out, T(weight), padded[reach+k:])
		total += weight
	}
	simd.Scale(out, T(1/total), out)
	return out
}
