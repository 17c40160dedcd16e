package radon

import (
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

// stripLines is how many grid lines are walked at a time. Longer walks have less overhead, and touch more pages.
const stripLines = 256

// A Projector is the operators.Linear from slices to sinograms. Each weight is the length of a ray
// inside a pixel, and Adjoint is the exact transpose. It is not safe for concurrent use: see Copy.
//
// It visits only the points where a ray changes column. With C(c, Y) the integral of column c down to Y,
// a ray that moves right has the integral Σ C(c−1, Y) − C(c, Y), over its crossings of the lines c,
// plus the total of the column in which it ends. A table holds each line's difference as a value and
// a slope for each row. Sums of large terms cancel, so a zero comes out as about 1e-6 of the peak in float32.
type Projector[T solver.Float] struct {
	*rays[T]
	tables [2][]T // for steep and shallow rays: Size+1 lines of pairs, with a guard pair at each end
	totals [2][]T // Size+2 columns, with an empty one at each end
	planes [2][]T // the slice column by column, and row by row
	values []T    // of each ray, in the order of walks
	zeros  []T

	// In the adjoint each bundle gathers its own totals, so that they add up in a fixed order.
	shares [][2][]T

	sinogram                                     []T
	tabulate, integrate, weigh, spread, separate *parallel.Loop
}

// NewProjector returns the projector of a scan. Threads of 0 means every core; the results do not depend on it.
func NewProjector[T solver.Float](g Geometry, threads int) (*Projector[T], error) {
	if err := g.Validate(); err != nil {
		return nil, err
	}
	return (&Projector[T]{rays: traceRays[T](g, threads)}).Copy(threads), nil
}

// Copy returns a projector for another goroutine. The two share their rays.
func (p *Projector[T]) Copy(threads int) *Projector[T] {
	n := p.size
	q := &Projector[T]{rays: p.rays, values: memory.Make[T](len(p.walks)), zeros: make([]T, n), shares: make([][2][]T, len(p.bundles))}
	q.planes[steep] = memory.Make[T](n * n)
	for side := range q.tables {
		q.tables[side], q.totals[side] = memory.Make[T](2*(n+1)*p.stride), make([]T, n+2)
		for b := range q.shares {
			q.shares[b][side] = make([]T, n+2)
		}
	}
	q.tabulate, q.spread, q.separate = q.stripLoop(threads, q.tabulateStrip), q.stripLoop(threads, q.spreadStrip), q.stripLoop(threads, q.separateStrip)
	q.integrate, q.weigh = parallel.NewLoop(threads, q.integrateBundle), parallel.NewLoop(threads, q.weighBundle)
	return q
}

func (p *Projector[T]) strips() int { return p.size/stripLines + 1 }

// strip returns a range of the Size+1 lines.
func (p *Projector[T]) strip(i int) (from, to int) {
	return i * (p.size + 1) / p.strips(), (i + 1) * (p.size + 1) / p.strips()
}

// stripLoop runs over the strips of both tables.
func (p *Projector[T]) stripLoop(threads int, body func(side, from, to int)) *parallel.Loop {
	return parallel.NewLoop(threads, func(_, step int) {
		from, to := p.strip(step / 2)
		body(step%2, from, to)
	})
}

// Dims returns the number of readings and of pixels.
func (p *Projector[T]) Dims() (out, in int) { return len(p.walks), p.size * p.size }

// Apply projects a slice.
func (p *Projector[T]) Apply(sinogram, slice []T) {
	p.sinogram, p.planes[shallow] = sinogram, slice
	simd.TransposeMatrix(p.planes[steep], p.size, slice, p.size, p.size, p.size)
	p.tabulate.Run(2 * p.strips())
	p.integrate.Run(len(p.bundles))
}

// Adjoint back-projects a sinogram.
func (p *Projector[T]) Adjoint(slice, sinogram []T) {
	p.sinogram, p.planes[shallow] = sinogram, slice
	p.weigh.Run(len(p.bundles))
	for side, totals := range p.totals {
		clear(totals)
		for _, share := range p.shares {
			simd.Axpby(totals, 1, totals, 1, share[side])
		}
	}
	p.spread.Run(2 * p.strips())
	p.separate.Run(2 * p.strips())
	upright := p.tables[steep][:len(slice)]
	simd.TransposeMatrix(upright, p.size, p.planes[steep], p.size, p.size, p.size)
	simd.Axpby(slice, 1, slice, 1, upright)
}

func (p *Projector[T]) column(side, c int) []T {
	if c < 0 || c >= p.size {
		return p.zeros
	}
	return p.planes[side][c*p.size:][:p.size]
}

// line returns a line's pairs, from row 0 to the guard below the last row.
func (p *Projector[T]) line(side, c int) []T { return p.tables[side][2*(c*p.stride+1):][:2*p.size+2] }

func (p *Projector[T]) tabulateStrip(side, from, to int) {
	clear(p.tables[side][2*from*p.stride : 2*to*p.stride])
	for c := from; c < to; c++ {
		left, right, line := p.column(side, c-1), p.column(side, c), p.line(side, c)
		above, total := 0.0, 0.0
		for i, value := range right {
			step := float64(left[i] - value)
			line[2*i], line[2*i+1] = T(above+step/2), T(step)
			above += step
			total += float64(value)
		}
		line[2*p.size], p.totals[side][c+1] = T(above), T(total)
	}
	if from == 0 {
		p.totals[side][0] = 0
	}
}

func (p *Projector[T]) integrateBundle(_, b int) {
	for side, table := range p.tables {
		first, end := p.bundles[b].span(side)
		values := p.values[first:end]
		clear(values)
		for i := range p.strips() {
			from, to := p.strip(i)
			simd.SumCrossings(values, table, p.walks[first:end], from, to)
		}
		for i, e := range p.endings[first:end] {
			p.sinogram[e.reading] = e.length*values[i] + max(e.length, -e.length)*p.totals[side][e.column]
		}
	}
}

func (p *Projector[T]) weighBundle(_, b int) {
	for side, share := range p.shares[b] {
		clear(share)
		first, end := p.bundles[b].span(side)
		values := p.values[first:end]
		for i, e := range p.endings[first:end] {
			reading := p.sinogram[e.reading]
			values[i] = e.length * reading
			share[e.column] += max(e.length, -e.length) * reading
		}
	}
}

func (p *Projector[T]) spreadStrip(side, from, to int) {
	clear(p.tables[side][2*from*p.stride : 2*to*p.stride])
	for _, b := range p.bundles {
		first, end := b.span(side)
		simd.SpreadCrossings(p.tables[side], p.values[first:end], p.walks[first:end], from, to)
	}
}

// separateStrip is the adjoint of tabulateStrip.
func (p *Projector[T]) separateStrip(side, from, to int) {
	for c := from; c < min(to, p.size); c++ {
		column, left, right := p.column(side, c), p.line(side, c), p.line(side, c+1)
		below := float64(p.totals[side][c+1]) + float64(right[2*p.size]-left[2*p.size])
		for i := p.size - 1; i >= 0; i-- {
			level := float64(right[2*i] - left[2*i])
			column[i] = T(below + level/2 + float64(right[2*i+1]-left[2*i+1]))
			below += level
		}
	}
}
