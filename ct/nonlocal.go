package ct

import (
	"context"
	"math"

	"github.com/prslev/prslev/internal/cg"
	"github.com/prslev/prslev/internal/nonlocal"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/restore"
)

const (
	// refineSteps of conjugate gradients serve each stage. Twice as many gain nothing.
	refineSteps = 3
	// startShare is the part of a slice's time that goes into its start by total variation.
	startShare = 0.25
)

func (r *Reconstructor[T]) newRefiner() *nonlocal.Refiner[T] {
	f, size, precision := r.f, r.grid.Size, 1/(r.sigma*r.sigma)
	symbol := make([]float64, size*size)
	for i := range symbol {
		symbol[i] = precision * f.symbol(math.Pi*float64(i/size)/float64(size), math.Pi*float64(i%size)/float64(size))
	}
	var t float64
	var inverse []T
	system := cg.New(size*size, 1, func(dst, x []T) {
		f.normal(dst, x)
		simd.Axpby(dst, T(precision), dst, T(t), x)
	}, func(dst, x []T) { f.cosines.apply(dst, x, inverse) })
	return nonlocal.NewRefiner(nonlocal.Problem[T]{
		Width: size, Height: size, Channels: 1, Symbol: symbol, Strength: r.options.Smoothing, NonNegative: r.nonNegative(), Threads: r.options.Threads,
		Solve: func(_ int, x, pull []T, weight float64) {
			plan := f.cosines.plan
			t, inverse = weight, plan.RealFilter(func(i int) float64 { return 1 / (precision*f.symbol(plan.Frequency(i)) + weight) })
			f.misfit(f.residual, x)
			simd.Axpby(f.residual, T(precision), f.residual, 1, pull)
			simd.Axpby(f.residual, 1, f.residual, T(-t), x)
			system.Forget()
			system.Descend(x, f.residual, refineSteps, 0)
		},
	})
}

// refine takes the slice on from total variation to the non-local prior.
func (r *Reconstructor[T]) refine(ctx context.Context, progress func(done float64)) (restore.Report, error) {
	if r.refiner == nil {
		r.refiner = r.newRefiner()
	}
	copy(r.refiner.P, r.f.x)
	report, err := r.refiner.Refine(ctx, r.options.MaxIterations, progress)
	copy(r.f.x, r.refiner.P)
	return report, err
}
