package nonlocal

import (
	"math"

	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

// bandRows keeps the groups of every second band apart, so that those bands can be filtered at once.
const bandRows = 2*reach + 8

// opponent turns RGB into brightness and two colour differences, which share less detail. It is orthogonal.
var opponent = [3][3]float64{
	{1 / math.Sqrt(3), 1 / math.Sqrt(3), 1 / math.Sqrt(3)},
	{1 / math.Sqrt2, 0, -1 / math.Sqrt2},
	{1 / math.Sqrt(6), -2 / math.Sqrt(6), 1 / math.Sqrt(6)},
}

// A grouping is one bank's groups in a picture, with the sums that they give.
type grouping[T solver.Float] struct {
	bank
	rows, columns []int // of the references
	groups        []int32
	sums, weights []T
	filters       []*groupFilter[T] // for each worker
}

func (g *grouping[T]) group(row, column int) []int32 {
	return g.groups[(row*len(g.columns)+column)*g.members:][:g.members]
}

// A smoother filters pictures of one size by their groups of patches. A picture's channels lie end to end.
type smoother[T solver.Float] struct {
	width, height, channels, threads int

	groupings []*grouping[T]
	matchers  []*matcher[T]
	grey      []T
}

func newSmoother[T solver.Float](width, height, channels, threads int) *smoother[T] {
	n := width * height
	s := &smoother[T]{width: width, height: height, channels: channels, threads: threads, grey: memory.Make[T](n + simd.Span)}
	for range parallel.Workers(threads) {
		s.matchers = append(s.matchers, newMatcher[T]())
	}
	for _, b := range banks {
		if b.fits(width, height) {
			g := &grouping[T]{bank: b, sums: memory.Make[T](channels * n), weights: memory.Make[T](channels * n)}
			g.groups = make([]int32, (width/b.step+3)*(height/b.step+3)*b.members)
			for range s.matchers {
				g.filters = append(g.filters, newGroupFilter[T](b))
			}
			s.groupings = append(s.groupings, g)
		}
	}
	return s
}

func (s *smoother[T]) plane(picture []T, channel int) []T {
	return picture[channel*s.width*s.height:][:s.width*s.height]
}

// regroup matches patches on the sum of the channels. Each stage has its own grid of references.
func (s *smoother[T]) regroup(picture []T, stage int) {
	grey := s.plane(s.grey, 0)
	clear(grey)
	for c := range s.channels {
		simd.Axpby(grey, 1, grey, 1, s.plane(picture, c))
	}
	for _, g := range s.groupings {
		// These two numbers spread their multiples most evenly over a square.
		g.rows, g.columns = g.references(s.height, 0.7549*float64(stage)), g.references(s.width, 0.5698*float64(stage))
		parallel.For(s.threads, len(g.rows), func(worker, row int) {
			for column, x := range g.columns {
				s.matchers[worker].match(g.group(row, column), s.grey, s.width, s.height, g.side, x, g.rows[row])
			}
		})
	}
}

// rotate sets dst to src in the opponent basis, or back in RGB.
func (s *smoother[T]) rotate(dst, src []T, back bool) {
	if s.channels == 1 {
		copy(dst, src)
		return
	}
	for c := range 3 {
		weights, plane := opponent[c], s.plane(dst, c)
		if back {
			weights = [3]float64{opponent[0][c], opponent[1][c], opponent[2][c]}
		}
		simd.Axpby(plane, T(weights[0]), s.plane(src, 0), T(weights[1]), s.plane(src, 1))
		simd.Axpby(plane, 1, plane, T(weights[2]), s.plane(src, 2))
	}
}

// smooth replaces noisy by the mean of what the banks make of it. variance is the size of what a patch's sample may lose.
func (s *smoother[T]) smooth(noisy, guide []T, variance float64) {
	for _, g := range s.groupings {
		clear(g.sums)
		clear(g.weights)
	}
	kinds := len(s.groupings) * s.channels
	for parity := range 2 {
		parallel.For(s.threads, kinds*(s.height/bandRows/2+1), func(worker, task int) {
			g, c, band := s.groupings[task%kinds/s.channels], task%s.channels, task/kinds*2+parity
			sums, weights, ridge := s.plane(g.sums, c), s.plane(g.weights, c), T(g.strength*variance*float64(g.side*g.side))
			for row, y := range g.rows {
				for column := 0; y/bandRows == band && column < len(g.columns); column++ {
					g.filters[worker].filter(sums, weights, s.plane(guide, c), s.plane(noisy, c), g.group(row, column), s.width, ridge)
				}
			}
		})
	}
	clear(noisy)
	for _, g := range s.groupings {
		simd.Divide(g.sums, g.sums, g.weights, 0)
		simd.Axpby(noisy, 1, noisy, 1/T(len(s.groupings)), g.sums)
	}
}
