package solver

import (
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/internal/simd"
)

// splitting is PRS-lev, and with δ = η = 0 also PRS and, relaxed, Douglas–Rachford:
//
//	x = prox of (τ+η)/(1+δ(τ+η))·f at z/(1+δ(τ+η))
//	y = 2τ/(τ+η)·x − (τ−η)/(τ+η)·z
//	p = prox of (τ−η)/(1−δ(τ−η))·g at y/(1−δ(τ−η))
//	z = z + 2τ/(τ−η)·(p − x)
type splitting[T Float] struct {
	Tuning
	f    Function[T]
	g    Separable[T]
	x, z []T

	scaled   []T   // z/(1+δ(τ+η)), unless δ is 0
	y, p     [][]T // one block for each worker
	blocks   *parallel.Loop
	progress []movement // of each block, so that they add up in a fixed order
}

func (s *splitting[T]) step() movement {
	plus := s.Tau + s.Eta
	shrink, from := 1/(1+s.Delta*plus), s.z
	if s.Delta != 0 {
		from = s.scaled
		simd.Scale(from, T(shrink), s.z)
	}
	s.f.Prox(s.x, from, plus*shrink)

	s.blocks.Run(len(s.progress))
	var total movement
	for _, m := range s.progress {
		total.gap += m.gap
		total.size += m.size
	}
	return total
}

// finish runs the last three lines on one block.
func (s *splitting[T]) finish(worker, block int) {
	y, p := s.y[worker], s.p[worker]
	x, z := s.x[block*len(y):][:len(y)], s.z[block*len(y):][:len(y)]
	plus, minus := s.Tau+s.Eta, s.Tau-s.Eta
	shrink := 1 / (1 - s.Delta*minus)

	simd.Axpby(y, T(shrink*2*s.Tau/plus), x, T(-shrink*minus/plus), z)
	s.g.ProxBlock(p, y, minus*shrink, block)
	gap, size := simd.Advance(z, T(s.relaxation*2*s.Tau/minus), p, x)

	s.progress[block] = movement{gap, size}
}

func newSplitting[T Float](x, z []T, f, g Function[T], tuning Tuning, threads int) *splitting[T] {
	separable, ok := g.(Separable[T])
	if !ok {
		separable = oneBlock[T]{g, len(z)}
	}
	length := separable.BlockLength()
	s := &splitting[T]{Tuning: tuning, f: f, g: separable, x: x, z: z, progress: make([]movement, len(z)/length)}
	workers := min(parallel.Workers(threads), len(s.progress))
	s.y, s.p = memory.Planes[T](workers, length), memory.Planes[T](workers, length)
	s.blocks = parallel.NewLoop(workers, s.finish)
	if s.Delta != 0 {
		s.scaled = memory.Make[T](len(z))
	}
	return s
}

// oneBlock lets any function pass as separable.
type oneBlock[T Float] struct {
	Function[T]
	length int
}

func (o oneBlock[T]) BlockLength() int { return o.length }

func (o oneBlock[T]) ProxBlock(dst, v []T, gamma float64, _ int) { o.Prox(dst, v, gamma) }
