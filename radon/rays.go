package radon

import (
	"math"
	"slices"

	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

// A ray is X = x₀ + mY with |m| ≤ 1, in pixels from the slice's top left corner. For a steep ray X runs
// across and Y down; for a shallow one they are exchanged.
const steep, shallow = 0, 1

// A bundle holds the rays of a few neighbouring views, bin by bin. Rays that follow one another
// then cross nearly the same places, which are still in cache.
type bundle struct {
	from, to int // its rays
	split    int // where the shallow rays begin
}

func (b bundle) span(side int) (from, to int) {
	if side == steep {
		return b.from, b.split
	}
	return b.split, b.to
}

// An ending holds what a ray needs besides its crossings.
type ending[T solver.Float] struct {
	family, bin int32
	column      int32 // 1 + ⌊X⌋ where the ray leaves at Y = Size, within 0..Size+1
	length      T     // of the ray for each unit of Y, with the sign of m
}

func (e ending[T]) size() T { return max(e.length, -e.length) }

// rays are the part of a projector that does not change, and that its copies share.
type rays[T solver.Float] struct {
	size, stride          int // stride is the number of pairs from line to line
	bins, readings, lanes int
	symmetries            []symmetry
	families              []family
	sides                 []int // those that have any rays
	bundles               []bundle
	walks                 []simd.Ray
	endings               []ending[T]
}

func traceRays[T solver.Float](g Geometry, threads int) *rays[T] {
	symmetries, families := findFamilies(g)
	views, count := len(families), len(families)*g.Bins
	r := &rays[T]{
		size: g.Size, bins: g.Bins, readings: len(g.Angles) * g.Bins, lanes: len(symmetries), symmetries: symmetries, families: families,
		stride: oddMultiple(g.Size+2, 8/len(symmetries)), // an odd number of cache lines, so that lines do not evict each other
		walks:  memory.Make[simd.Ray](count), endings: memory.Make[ending[T]](count),
	}
	type binRay struct{ sin, cos, offset float64 }
	bins := make([]binRay, g.Bins)
	for j := range bins {
		bins[j].sin, bins[j].cos = math.Sincos(g.FanAngle(float64(j)))
		bins[j].offset = g.Offset(float64(j)) / g.Pixel
	}
	group := min(max(views/16, 1), 16)
	r.bundles = make([]bundle, (views+group-1)/group)
	parallel.Spans(threads, views, group, func(first, end int) {
		var sines, cosines [16]float64
		for v := first; v < end; v++ {
			sines[v-first], cosines[v-first] = math.Sincos(math.Mod(g.Angles[families[v][0]], 360) * math.Pi / 180)
		}
		front, back := first*g.Bins, end*g.Bins
		for j, bin := range bins {
			for v := range end - first {
				// The ray is the line x·cos + y·sin = offset, at the view's angle less the fan angle.
				sin, cos := sines[v]*bin.cos-cosines[v]*bin.sin, cosines[v]*bin.cos+sines[v]*bin.sin
				place := front
				if math.Abs(cos) >= math.Abs(sin) {
					r.trace(place, sin, cos, bin.offset, g.Pixel)
					front++
				} else {
					back--
					place = back
					r.trace(place, -cos, -sin, bin.offset, g.Pixel)
				}
				r.endings[place].family, r.endings[place].bin = int32(first+v), int32(j)
			}
		}
		r.bundles[first/group] = bundle{first * g.Bins, end * g.Bins, front}
	})
	for _, side := range []int{steep, shallow} {
		if slices.ContainsFunc(r.bundles, func(b bundle) bool { from, to := b.span(side); return to > from }) {
			r.sides = append(r.sides, side)
		}
	}
	return r
}

func oddMultiple(least, unit int) int { return ((least+unit-1)/unit | 1) * unit }

// trace stores the line X·cos − Y·sin = offset, where X and Y are measured from the slice's centre.
func (r *rays[T]) trace(place int, sin, cos, offset, pixel float64) {
	size, secant := float64(r.size), 1/cos
	slope := sin * secant
	top := offset*secant + size/2*(1-slope)
	if math.Abs(slope) < 1e-12 {
		// A ray along a grid line belongs to the pixels on its right, or below it.
		slope, top = 0, top+1e-9
	}
	column := func(x float64) int { return int(min(max(x+1, 0), size+1)) }
	enter, leave := column(top), column(top+slope*size)
	length := math.Abs(secant) * pixel
	if slope < 0 {
		length = -length
	}
	r.endings[place] = ending[T]{column: int32(leave), length: T(length)}
	first, end := min(enter, leave), max(enter, leave)
	if first == end {
		return
	}
	const one = 1 << 32
	rise := 1 / slope
	height := min(max((float64(first)-top)*rise, 0), size)
	walk := simd.Ray{Start: int64(first*r.stride+1)*one + int64(height*one), First: int32(first), End: int32(end)}
	if end-first > 1 {
		walk.Step = int64(r.stride)*one + int64(math.RoundToEven(rise*one))
	}
	r.walks[place] = walk
}
