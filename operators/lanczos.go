package operators

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/solver"
)

// lanczosExtremes returns the least and greatest eigenvalues of a positive semidefinite map.
// The least is sought only if both is set. It is given as 0 if it has not settled, since too high a claim would void the rate.
func lanczosExtremes[T solver.Float](apply func(dst, x []T), n int, both bool) (least, most float64) {
	const maxSteps, settled = 1 << 13, 1e-4
	previous, current, next := make([]T, n), make([]T, n), make([]T, n)
	stats.AddNoise(current, 1, rand.New(rand.NewPCG(1, 1)))
	simd.Scale(current, T(1/math.Sqrt(simd.Dot(current, current))), current)
	var diagonal, beside []float64
	norm, check := 0.0, 16
	for step := 1; step <= maxSteps; step++ {
		apply(next, current)
		simd.Axpby(next, 1, next, T(-norm), previous)
		along := simd.Dot(next, current)
		simd.Axpby(next, 1, next, T(-along), current)
		norm = math.Sqrt(simd.Dot(next, next))
		diagonal, beside = append(diagonal, along), append(beside, norm)
		if exhausted := norm <= 1e-12*diagonal[0]; exhausted || step == check {
			values := slices.Clone(diagonal)
			gonum.Implementation{}.Dsterf(step, values, slices.Clone(beside))
			if exhausted || (!both || math.Abs(values[0]-least) <= settled*least) && values[step-1] <= (1+settled)*most {
				return values[0], values[step-1]
			}
			least, most, check = values[0], values[step-1], check*3/2
			if both && least < 1e-13*most {
				break
			}
		}
		simd.Scale(next, T(1/norm), next)
		previous, current, next = current, next, previous
	}
	return 0, most
}
