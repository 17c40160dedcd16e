package solver

import (
	"fmt"
	"slices"

	"github.com/prslev/prslev/internal/simd"
)

// fista is the accelerated forward–backward method, with the constant momentum of strongly convex problems:
//
//	x = prox of τ·backward at y − τ·∇forward(y)
//	y = x + momentum·(x − z)
//	z = x
type fista[T Float] struct {
	Tuning
	forward       Smooth[T]
	backward      Function[T]
	x, z, y, down []T
}

func (s *fista[T]) step() movement {
	s.forward.Gradient(s.down, s.y)
	simd.Axpby(s.down, 1, s.y, T(-s.Tau), s.down)
	s.backward.Prox(s.x, s.down, s.Tau)

	simd.Axpby(s.down, 1, s.x, -1, s.y)
	simd.Axpby(s.y, T(1+s.momentum), s.x, T(-s.momentum), s.z)
	copy(s.z, s.x)
	return movement{simd.Dot(s.down, s.down), simd.Dot(s.x, s.x)}
}

func newFISTA[T Float](x, z []T, forward, backward Function[T], tuning Tuning) (*fista[T], error) {
	smooth, ok := forward.(Smooth[T])
	if !ok {
		return nil, fmt.Errorf("%w: %s needs a gradient that this problem does not offer", ErrNotApplicable, tuning.Method)
	}
	return &fista[T]{Tuning: tuning, forward: smooth, backward: backward, x: x, z: z, y: slices.Clone(z), down: make([]T, len(z))}, nil
}
