package operators

import (
	"math/cmplx"

	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/solver"
)

// A Convolution blurs pictures of one size, by FFT. It wraps round at the borders.
type Convolution[T solver.Float] struct {
	plan             *fft.Plan[T]
	response         []complex128
	forward, adjoint []T
}

// NewConvolution returns the convolution with a kernel. Threads of 0 means every core.
func NewConvolution[T solver.Float](kernel Kernel, width, height, threads int) *Convolution[T] {
	plan := fft.NewPlan[T](height, width, threads)
	response := plan.Response(kernel.Taps, kernel.Width)
	return &Convolution[T]{
		plan: plan, response: response,
		forward: plan.Filter(func(i int) complex128 { return response[i] }),
		adjoint: plan.Filter(func(i int) complex128 { return cmplx.Conj(response[i]) }),
	}
}

// Dims implements Linear.
func (c *Convolution[T]) Dims() (out, in int) {
	return c.plan.Rows * c.plan.Columns, c.plan.Rows * c.plan.Columns
}

// Apply implements Linear. dst may be x.
func (c *Convolution[T]) Apply(dst, x []T) { c.plan.Apply(dst, x, c.forward) }

// Adjoint implements Linear. dst may be y.
func (c *Convolution[T]) Adjoint(dst, y []T) { c.plan.Apply(dst, y, c.adjoint) }
