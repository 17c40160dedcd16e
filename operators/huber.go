package operators

import (
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

// Huber is Weight·Σ h(|v|) + Ridge/2·‖x‖², where h(t) is t²/2ε up to ε = Threshold > 0, and t − ε/2 beyond.
type Huber[T solver.Float] struct {
	Weight, Threshold, Ridge float64
	// Parts above 1 cuts x into that many equal runs, which hold the coordinates of the vectors v.
	// Otherwise each entry is its own v.
	Parts int
}

// Prox implements solver.Function.
func (h Huber[T]) Prox(dst, v []T, gamma float64) {
	scale := 1 / (1 + gamma*h.Ridge)
	cut := gamma * h.Weight * scale
	simd.Shrink(dst, v, max(h.Parts, 1), T(scale), T(cut), T((h.Threshold+cut)/scale), 0)
}

// Gradient implements solver.Smooth.
func (h Huber[T]) Gradient(dst, x []T) {
	simd.Shrink(dst, x, max(h.Parts, 1), T(h.Ridge), T(-h.Weight), T(h.Threshold), 0)
}

// Regularity implements solver.Function.
func (h Huber[T]) Regularity() solver.Regularity {
	return solver.Regularity{Convexity: h.Ridge, Cocoercivity: 1 / (h.Weight/h.Threshold + h.Ridge)}
}

// InBasis returns the function x ↦ f(Wx), for an orthogonal W such as a wavelet transform.
func InBasis[T solver.Float](f solver.Smooth[T], w Linear[T]) solver.Smooth[T] {
	n, _ := w.Dims()
	return &inBasis[T]{f, w, make([]T, n), make([]T, n)}
}

type inBasis[T solver.Float] struct {
	solver.Smooth[T]
	basis         Linear[T]
	before, after []T
}

func (b *inBasis[T]) Prox(dst, v []T, gamma float64) {
	b.basis.Apply(b.before, v)
	b.Smooth.Prox(b.after, b.before, gamma)
	b.basis.Adjoint(dst, b.after)
}

func (b *inBasis[T]) Gradient(dst, x []T) {
	b.basis.Apply(b.before, x)
	b.Smooth.Gradient(b.after, b.before)
	b.basis.Adjoint(dst, b.after)
}
