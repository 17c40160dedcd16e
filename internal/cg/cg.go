// Package cg solves positive definite systems by preconditioned conjugate gradients.
package cg

import (
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/simd"
)

// A Solver holds a system Hx = b and the room to solve it in.
type Solver[T simd.Float] struct {
	apply, precondition func(dst, x []T)
	direction, scratch  []T
}

// New returns a solver for n unknowns. apply multiplies by H, and precondition by a rough inverse of it.
func New[T simd.Float](n int, apply, precondition func(dst, x []T)) *Solver[T] {
	return &Solver[T]{apply, precondition, memory.Make[T](n), memory.Make[T](n)}
}

// Descend improves x, and keeps residual equal to b − Hx. It takes the given number of steps,
// or stops once the residual's preconditioned norm is at most enough.
func (s *Solver[T]) Descend(x, residual []T, steps int, enough float64) {
	previous := 0.0
	for step := range steps {
		s.precondition(s.scratch, residual)
		current := simd.Dot(residual, s.scratch)
		if !(current > enough*enough) {
			return
		}
		if step == 0 {
			copy(s.direction, s.scratch)
		} else {
			simd.Axpby(s.direction, 1, s.scratch, T(current/previous), s.direction)
		}
		previous = current
		s.apply(s.scratch, s.direction)
		curvature := simd.Dot(s.direction, s.scratch)
		if !(curvature > 0) {
			return
		}
		simd.Axpby(x, 1, x, T(current/curvature), s.direction)
		simd.Axpby(residual, 1, residual, T(-current/curvature), s.scratch)
	}
}
