package radon

import (
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

// stripLines is how many grid lines are walked at a time. Longer walks have less overhead, and touch more pages.
const stripLines, laneStripLines = 256, 64

// A Projector is the operators.Linear from slices to sinograms. Each weight is the length of a ray
// inside a pixel, and Adjoint is the exact transpose. It is not safe for concurrent use: see Copy.
//
// It visits only the points where a ray changes column. With C(c, Y) the integral of column c down to Y,
// a ray that moves right has the integral Σ C(c−1, Y) − C(c, Y), over its crossings of the lines c,
// plus the total of the column in which it ends. A table holds each line's difference as a value and
// a slope for each row. Sums of large terms cancel, so a zero comes out as about 1e-6 of the peak in float32.
// Views that are turns or mirror images of one another share a walk: see symmetry.
type Projector[T solver.Float] struct {
	*rays[T]
	tables        [2][]T // for steep and shallow rays: Size+1 lines of pairs, with a guard pair at each end
	totals        [2][]T // Size+2 columns, with an empty one at each end
	planes        [2][]T // the slice column by column, and row by row
	values        []T    // of each lane of each ray, in the order of walks
	zeros         []T
	strips, parts int

	// In the adjoint each bundle gathers its own totals, so that they add up in a fixed order.
	shares [][2][]T

	sinogram                                  []T
	tabulate, integrate, weigh, spread, pairs *parallel.Loop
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
	q := &Projector[T]{rays: p.rays, values: memory.Make[T](p.lanes * len(p.walks)), zeros: make([]T, n), shares: make([][2][]T, len(p.bundles))}
	q.planes[steep] = memory.Make[T](n * n)
	for _, side := range p.sides {
		q.tables[side], q.totals[side] = memory.Make[T](2*p.lanes*(n+1)*p.stride), make([]T, p.lanes*(n+2))
		for b := range q.shares {
			q.shares[b][side] = make([]T, p.lanes*(n+2))
		}
	}
	q.parts = parallel.Workers(threads)
	if q.strips = n/stripLines + 1; p.lanes > 1 {
		q.strips = n/laneStripLines + 1
	}
	q.tabulate, q.spread, q.pairs = q.stripLoop(threads, q.tabulateStrip), q.stripLoop(threads, q.spreadStrip), parallel.NewLoop(threads, q.separatePair)
	q.integrate, q.weigh = parallel.NewLoop(threads, q.integratePart), parallel.NewLoop(threads, q.weighBundle)
	return q
}

// strip returns a range of the Size+1 lines.
func (p *Projector[T]) strip(i int) (from, to int) {
	return i * (p.size + 1) / p.strips, (i + 1) * (p.size + 1) / p.strips
}

// stripLoop runs over the strips of the tables.
func (p *Projector[T]) stripLoop(threads int, body func(side, from, to int)) *parallel.Loop {
	return parallel.NewLoop(threads, func(_, step int) {
		from, to := p.strip(step / len(p.sides))
		body(p.sides[step%len(p.sides)], from, to)
	})
}

// Dims returns the number of readings and of pixels.
func (p *Projector[T]) Dims() (out, in int) { return p.readings, p.size * p.size }

// Apply projects a slice.
func (p *Projector[T]) Apply(sinogram, slice []T) {
	p.sinogram, p.planes[shallow] = sinogram, slice
	simd.TransposeMatrix(p.planes[steep], p.size, slice, p.size, p.size, p.size)
	p.tabulate.Run(len(p.sides) * p.strips)
	p.integrate.Run(p.parts)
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
	p.spread.Run(len(p.sides) * p.strips)
	p.pairs.Run((p.size + 1) / 2)
	upright := p.tables[p.sides[0]][:len(slice)]
	simd.TransposeMatrix(upright, p.size, p.planes[steep], p.size, p.size, p.size)
	simd.Axpby(slice, 1, slice, 1, upright)
}

// integratePart takes every parts-th bundle through one strip after another, so that a strip is fetched once for them all.
func (p *Projector[T]) integratePart(_, part int) {
	each := func(visit func(side, first, end int)) {
		for b := part; b < len(p.bundles); b += p.parts {
			for _, side := range p.sides {
				first, end := p.bundles[b].span(side)
				visit(side, first, end)
			}
		}
	}
	each(func(_, first, end int) { clear(p.values[first*p.lanes : end*p.lanes]) })
	for i := range p.strips {
		from, to := p.strip(i)
		each(func(side, first, end int) {
			simd.SumCrossings(p.values[first*p.lanes:end*p.lanes], p.tables[side], p.walks[first:end], from, to)
		})
	}
	each(p.finishRays)
}

func (p *Projector[T]) finishRays(side, first, end int) {
	values, totals := p.values[first*p.lanes:], p.totals[side]
	for i, e := range p.endings[first:end] {
		for lane, view := range p.families[e.family][:p.lanes] {
			if view >= 0 {
				p.sinogram[int(view)*p.bins+int(e.bin)] = e.length*values[i*p.lanes+lane] + e.size()*totals[int(e.column)*p.lanes+lane]
			}
		}
	}
}

func (p *Projector[T]) weighBundle(_, b int) {
	for _, side := range p.sides {
		first, end := p.bundles[b].span(side)
		values, share := p.values[first*p.lanes:end*p.lanes], p.shares[b][side]
		clear(values)
		clear(share)
		for i, e := range p.endings[first:end] {
			for lane, view := range p.families[e.family][:p.lanes] {
				if view >= 0 {
					reading := p.sinogram[int(view)*p.bins+int(e.bin)]
					values[i*p.lanes+lane] = e.length * reading
					share[int(e.column)*p.lanes+lane] += e.size() * reading
				}
			}
		}
	}
}

func (p *Projector[T]) spreadStrip(side, from, to int) {
	clear(p.tables[side][2*p.lanes*from*p.stride : 2*p.lanes*to*p.stride])
	for _, b := range p.bundles {
		first, end := b.span(side)
		simd.SpreadCrossings(p.tables[side], p.values[first*p.lanes:end*p.lanes], p.walks[first:end], from, to)
	}
}
