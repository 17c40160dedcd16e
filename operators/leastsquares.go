package operators

import (
	"math"

	"github.com/prslev/prslev/internal/cg"
	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

// LeastSquares is f(x) = ½‖Ax − b‖². Its prox solves (I + γAᵀA)x = v + γAᵀb.
// The constructors differ in how they solve that system.
type LeastSquares[T solver.Float] struct {
	normal     func(dst, x []T) // multiplies by AᵀA
	data       []T              // Aᵀb
	regularity solver.Regularity

	factorise func(gamma float64) (solve func(dst, v []T))
	gamma     float64
	solve     func(dst, v []T)
	// The share of γAᵀb is solved for once. It can dwarf v, whose digits a joint solve would round away.
	constant []T
}

func newLeastSquares[T solver.Float](a Linear[T], b []T) *LeastSquares[T] {
	out, in := a.Dims()
	image := make([]T, out)
	l := &LeastSquares[T]{data: make([]T, in), constant: make([]T, in), normal: func(dst, x []T) {
		a.Apply(image, x)
		a.Adjoint(dst, image)
	}}
	a.Adjoint(l.data, b)
	return l
}

// setSpectrum takes the extreme eigenvalues of AᵀA. A least one that is lost in rounding counts as 0.
func (l *LeastSquares[T]) setSpectrum(least, most float64) {
	if least < 1e-13*most {
		least = 0
	}
	l.regularity = solver.Regularity{Convexity: least, Cocoercivity: 1 / max(most, 1e-300)}
}

// Regularity implements solver.Function.
func (l *LeastSquares[T]) Regularity() solver.Regularity { return l.regularity }

// Prox implements solver.Function. It is quickest while gamma stays the same.
func (l *LeastSquares[T]) Prox(dst, v []T, gamma float64) {
	if l.solve == nil || gamma != l.gamma {
		l.gamma, l.solve = gamma, l.factorise(gamma)
		l.solve(l.constant, l.data)
	}
	l.solve(dst, v)
	simd.Axpby(dst, 1, dst, T(gamma), l.constant)
}

// Gradient implements solver.Smooth.
func (l *LeastSquares[T]) Gradient(dst, x []T) {
	l.normal(dst, x)
	simd.Axpby(dst, 1, dst, -1, l.data)
}

// NewFourierLeastSquares solves by FFT.
func NewFourierLeastSquares[T solver.Float](a *Convolution[T], b []T) *LeastSquares[T] {
	l, least, most := newLeastSquares(a, b), math.Inf(1), 0.0
	for _, value := range a.response {
		least, most = min(least, fft.Power(value)), max(most, fft.Power(value))
	}
	l.setSpectrum(least, most)
	filterBy := func(symbol func(power float64) float64) func(dst, x []T) {
		filter := a.plan.RealFilter(func(i int) float64 { return symbol(fft.Power(a.response[i])) })
		return func(dst, x []T) { a.plan.Apply(dst, x, filter) }
	}
	l.normal = filterBy(func(power float64) float64 { return power })
	l.factorise = func(gamma float64) func(dst, v []T) {
		return filterBy(func(power float64) float64 { return 1 / (1 + gamma*power) })
	}
	return l
}

// NewIterativeLeastSquares solves by conjugate gradients from the last solution, to a relative residual.
// It stores no matrix. It finds the regularity by Lanczos iteration, which can take thousands of products.
func NewIterativeLeastSquares[T solver.Float](a Linear[T], b []T, tolerance float64) *LeastSquares[T] {
	l := newLeastSquares(a, b)
	n := len(l.data)
	l.setSpectrum(lanczosExtremes(l.normal, n, true))
	l.factorise = func(gamma float64) func(dst, v []T) {
		x, residual := make([]T, n), make([]T, n)
		apply := func(dst, x []T) {
			l.normal(dst, x)
			simd.Axpby(dst, 1, x, T(gamma), dst)
		}
		system := cg.New(n, 1, apply, func(dst, x []T) { copy(dst, x) })
		return func(dst, v []T) {
			apply(residual, x)
			simd.Axpby(residual, 1, v, -1, residual)
			system.Descend(x, residual, 10*n, tolerance*math.Sqrt(simd.Dot(v, v)))
			copy(dst, x)
		}
	}
	return l
}
