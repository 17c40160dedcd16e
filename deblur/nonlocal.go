package deblur

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/prslev/prslev/internal/cg"
	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/nonlocal"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/restore"
	"github.com/prslev/prslev/solver"
)

const (
	// maskedSteps of conjugate gradients are taken where some samples were not seen. Otherwise one is exact.
	maskedSteps = 5
	// An estimated noise errs on the high side by this much weight, since too little costs far more than too much.
	caution = 1.2
	// leastNoise keeps the steps within float32 when the noise is given as 0.
	leastNoise = 5e-4
	// startShare is the part of a tile's time that goes into its start by total variation.
	startShare = 0.04
)

// A refinement takes a worker's tiles on from total variation to the non-local prior.
type refinement[T solver.Float] struct {
	*nonlocal.Refiner[T]
	plan             *fft.Plan[T]
	variance         float64
	forward, adjoint []T
	system           *cg.Solver[T]

	data, masks [][]T // a mask is 1/σ² where a sample was seen, and 0 elsewhere
	mask        []T   // of the channel in hand
	steps       int
	t           float64
	inverse     []T
	residual    []T
}

func (k *worker[T]) newRefinement() *refinement[T] {
	plan, response, n := k.f.plan, k.f.response, len(k.f.planes[0])
	sigma, strength := max(k.noise, noiseFloor), caution
	if k.Noise != nil {
		sigma, strength = max(k.noise, leastNoise), 1
	}
	r := &refinement[T]{
		plan: plan, variance: sigma * sigma, residual: memory.Make[T](n),
		forward: plan.Filter(func(i int) complex128 { return response[i] }),
		adjoint: plan.Filter(func(i int) complex128 { return cmplx.Conj(response[i]) }),
		data:    memory.Planes[T](len(k.f.planes), n), masks: memory.Planes[T](len(k.f.planes), n),
	}
	r.system = cg.New(n, 1, r.multiply, func(dst, x []T) { plan.Apply(dst, x, r.inverse) })
	symbol := make([]float64, len(response))
	for i, value := range response {
		symbol[i] = fft.Power(value) / r.variance
	}
	r.Refiner = nonlocal.NewRefiner(nonlocal.Problem[T]{
		Width: plan.Columns, Height: plan.Rows, Channels: len(k.f.planes), Solve: r.solve, Symbol: symbol, Convexity: slices.Min(symbol),
		Sharpness: floats.Dot(k.kernel.Taps, k.kernel.Taps), Strength: strength * cmp.Or(k.Smoothing, 1),
		NonNegative: k.scene.nonNegative, Threads: k.tileThreads,
	})
	return r
}

func (r *refinement[T]) multiply(dst, x []T) {
	r.plan.Apply(dst, x, r.forward)
	simd.Multiply(dst, dst, r.mask)
	r.plan.Apply(dst, dst, r.adjoint)
	simd.Axpby(dst, 1, dst, T(r.t), x)
}

func (r *refinement[T]) solve(channel int, x, pull []T, t float64) {
	if t != r.t {
		r.t, r.inverse = t, r.plan.RealFilter(func(i int) float64 { return 1 / (r.Symbol[i] + t) })
	}
	r.mask = r.masks[channel]
	r.plan.Apply(r.residual, x, r.forward)
	simd.Axpby(r.residual, 1, r.data[channel], -1, r.residual)
	simd.Multiply(r.residual, r.residual, r.mask)
	r.plan.Apply(r.residual, r.residual, r.adjoint)
	simd.Axpby(r.residual, 1, r.residual, 1, pull)
	simd.Axpby(r.residual, 1, r.residual, T(-t), x)
	r.system.Forget()
	r.system.Descend(x, r.residual, r.steps, 0)
}

// refine improves the tile that the worker has just solved.
func (k *worker[T]) refine(ctx context.Context, progress func(done float64)) (restore.Report, error) {
	if k.refinement == nil {
		k.refinement = k.newRefinement()
	}
	r, width := k.refinement, k.f.layout.Width
	r.steps = 1
	for c, plane := range k.f.planes {
		copy(r.P[c*len(plane):], plane)
		for y := range k.f.layout.Height {
			low, high := k.interval(c, y)
			for x := range low {
				if i := y*width + x; math.IsInf(float64(high[x]), 1) {
					r.data[c][i], r.masks[c][i], r.steps = 0, 0, maskedSteps
				} else {
					r.data[c][i], r.masks[c][i] = low[x]/T(k.fit), T(1/r.variance)
				}
			}
		}
	}
	report, err := r.Refine(ctx, k.MaxIterations, progress)
	for c, plane := range k.f.planes {
		copy(plane, r.P[c*len(plane):])
	}
	return report, err
}
