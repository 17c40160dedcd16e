// Package cg solves positive definite systems by preconditioned conjugate gradients.
package cg

import (
	"math"

	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/simd"
)

// A Solver follows the solution of Hx = b while b drifts. It keeps its last few directions with their
// images under H, so that each call carries on from the calls before. One direction gives the classic method.
type Solver[T simd.Float] struct {
	apply, precondition func(dst, x []T)
	directions, images  [][]T // with ⟨dᵢ, Hdⱼ⟩ = 1 if i = j, and 0 otherwise
	made                int
}

// New returns a solver for n unknowns. apply multiplies by H, and precondition by a rough inverse of it.
func New[T simd.Float](n, kept int, apply, precondition func(dst, x []T)) *Solver[T] {
	return &Solver[T]{apply: apply, precondition: precondition, directions: memory.Planes[T](kept+1, n), images: memory.Planes[T](kept+1, n)}
}

// Forget drops the directions, as it must when H changes.
func (s *Solver[T]) Forget() { s.made = 0 }

// Descend improves x, and keeps residual equal to b − Hx. It multiplies by H once a step,
// and stops early if the residual's norm is at most enough.
func (s *Solver[T]) Descend(x, residual []T, steps int, enough float64) {
	slots := len(s.directions)
	move := func(slot int) {
		length := T(simd.Dot(residual, s.directions[slot]))
		simd.Axpby(x, 1, x, length, s.directions[slot])
		simd.Axpby(residual, 1, residual, -length, s.images[slot])
	}
	for i := max(0, s.made-slots+1); i < s.made; i++ {
		move(i % slots)
	}
	for ; steps > 0 && simd.Dot(residual, residual) > enough*enough; steps-- {
		direction, image := s.directions[s.made%slots], s.images[s.made%slots]
		s.precondition(direction, residual)
		for i := max(0, s.made-slots+1); i < s.made; i++ {
			simd.Axpby(direction, 1, direction, T(-simd.Dot(direction, s.images[i%slots])), s.directions[i%slots])
		}
		s.apply(image, direction)
		curvature := simd.Dot(direction, image)
		if !(curvature > 1e-30) {
			return
		}
		simd.Scale(direction, T(1/math.Sqrt(curvature)), direction)
		simd.Scale(image, T(1/math.Sqrt(curvature)), image)
		move(s.made % slots)
		s.made++
	}
}
