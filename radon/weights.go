package radon

import (
	"math"
	"slices"

	"github.com/prslev/prslev/internal/coverage"
	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/solver"
)

// A detector is the real one, widened to take the slice's shadow and the rows' continuation.
type detector struct {
	Geometry
	left, measured int // where the real bins start, and their number

	coverage coverage.Coverage
	widths   []float64 // of the views
	fans     []float64 // each bin's fan angle
	// trust is each bin's weight against that of its mirror image about the axis.
	trust, mirrorTrust []float64
	cosines            []float64
}

const (
	// viewTaper is the arc, in degrees, over which the ends of a short scan fade in.
	viewTaper = 25
	// offsetShare is how far from the middle, as a share of the bins, the axis makes the detector an offset one.
	offsetShare = 0.15
)

func fade(t float64) float64 {
	t = min(max(t, 0), 1)
	return t * t * (3 - 2*t)
}

func widen(g Geometry) detector {
	last := float64(g.Bins - 1)
	long := max(g.Axis, last-g.Axis, 1)
	reach := min(max(g.Shadow(), coverage.WidestObject*long), 3*last+3) + 2
	if g.Beam == Arc {
		reach = min(reach, 1.4*g.SourceDetector/g.Pitch) // the filter has a pole where two rays are opposed
	}
	margin := func(side float64) int { return int(min(max(reach-side, 1), 3*last+5)) }
	d := detector{Geometry: g, left: margin(g.Axis), measured: g.Bins, coverage: coverage.Of(g.Angles)}
	d.Bins, d.Axis, d.widths = d.left+g.Bins+margin(last-g.Axis), g.Axis+float64(d.left), d.coverage.Widths()

	// With an offset detector, what was measured on the long side stands in for the short side's guess.
	trust := func(float64) float64 { return 1 }
	if short := min(g.Axis, last-g.Axis); math.Abs(g.Axis-last/2) > offsetShare*last && d.coverage.Full() {
		trust = func(bin float64) float64 {
			if bin < g.Axis == (g.Axis > last/2) {
				return 1
			}
			return fade(1 - math.Abs(bin-g.Axis)/max(short, 0.5))
		}
	}
	for j := range d.Bins {
		bin, fan := float64(j-d.left), d.FanAngle(float64(j))
		d.fans, d.cosines = append(d.fans, fan), append(d.cosines, math.Cos(fan))
		d.trust, d.mirrorTrust = append(d.trust, trust(bin)), append(d.mirrorTrust, trust(2*g.Axis-bin))
	}
	return d
}

// prepareView extends a view over the wide detector, and weighs it so that the two sightings
// of any ray add up to one. These smooth, normalised weights generalise Parker's.
func prepareView[T solver.Float](row, view []T, d detector, v int) {
	copy(row[d.left:], view)
	peak, edge := max(stats.Mean(view), 0.75*float64(slices.Max(view))), min(3, len(view))
	extend(row, d.left, -1, stats.Mean(view[:edge]), peak, len(view))
	extend(row, d.left+len(view)-1, 1, stats.Mean(view[len(view)-edge:]), peak, len(view))

	here, width := fade(d.coverage.Depth(d.Angles[v])/viewTaper), d.widths[v]*math.Pi/180
	there := fade(d.coverage.Depth(d.Angles[v]+180) / viewTaper)
	for j := range row {
		if row[j] == 0 {
			continue
		}
		if d.Beam != Parallel && !d.coverage.Full() {
			there = fade(d.coverage.Depth(coverage.Opposite(d.Angles[v], d.fans[j])) / viewTaper)
		}
		own := here * d.trust[j]
		row[j] *= T(width * d.cosines[j] * own / max(own+there*d.mirrorTrust[j], 1e-300))
	}
}

// extend carries a row on past its end, as the shadow of a cylinder. A sudden drop would give a bright rim.
func extend[T solver.Float](row []T, end, direction int, edge, peak float64, bins int) {
	half := float64(bins) / 2
	radius := half * coverage.Overhang(edge, peak)
	for k, j := 1.0, end+direction; half+k < radius && j >= 0 && j < len(row); k, j = k+1, j+direction {
		row[j] = T(edge * math.Sqrt((radius*radius-(half+k)*(half+k))/(radius*radius-half*half)))
	}
}
