package operators

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// fullEigenLimit is the most unknowns for which a full eigendecomposition is quicker than Lanczos iteration.
const fullEigenLimit = 500

// NewCholeskyLeastSquares forms AᵀA and factorises it. For n unknowns that takes 12n² bytes and n³/3 operations.
func NewCholeskyLeastSquares(a Linear[float64], b []float64) *LeastSquares[float64] {
	l := newLeastSquares(a, b)
	n := len(l.data)
	gram, unit := make([]float64, n*n), make([]float64, n)
	for i := range unit {
		unit[i] = 1
		l.normal(gram[i*n:][:n], unit)
		unit[i] = 0
	}
	var eigen mat.EigenSym
	small := n <= fullEigenLimit && eigen.Factorize(mat.NewSymDense(n, gram), false)
	// Only the upper triangle of the Gram matrix matters, so it is packed.
	packed := make([]float64, 0, n*(n+1)/2)
	for i := range n {
		packed = append(packed, gram[i*n+i:(i+1)*n]...)
	}
	l.factorise = func(gamma float64) func(dst, v []float64) {
		rest := packed
		for i := range n {
			floats.ScaleTo(gram[i*n+i:(i+1)*n], gamma, rest[:n-i])
			gram[i*n+i]++
			rest = rest[n-i:]
		}
		factor, ok := lapack64.Potrf(blas64.Symmetric{N: n, Stride: n, Data: gram, Uplo: blas.Upper})
		return func(dst, v []float64) {
			if copy(dst, v); !ok {
				dst[0] = math.NaN() // the solver reports it
			}
			blas64.Trsv(blas.Trans, factor, blas64.Vector{N: n, Data: dst, Inc: 1})
			blas64.Trsv(blas.NoTrans, factor, blas64.Vector{N: n, Data: dst, Inc: 1})
		}
	}
	if small {
		l.setSpectrum(eigen.RawValues()[0], eigen.RawValues()[n-1])
		return l
	}
	// The least eigenvalue lies in a crowd, but its reciprocal stands out.
	_, most := lanczosExtremes(l.normal, n, false)
	gamma := 1e10 / max(most, 1e-290)
	_, shrunk := lanczosExtremes(l.factorise(gamma), n, false)
	l.setSpectrum((1/shrunk-1.001)/gamma, most)
	return l
}
