// Package wavelet holds orthogonal two-dimensional wavelet transforms: Haar, and Symmlets 2 to 8.
package wavelet

import (
	"fmt"
	"maps"
	"slices"

	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

// Names lists the wavelets: haar, and sym2 to sym8.
func Names() []string { return slices.Sorted(maps.Keys(lowPass)) }

// Known reports whether a wavelet has that name.
func Known(name string) bool { return lowPass[name] != nil }

// A Transform is an orthogonal operators.Linear. The coefficients fill a picture of the same size,
// with the coarsest band at the top left. It is not safe for concurrent use.
//
// Where 2^levels divides both sides, it equals PyWavelets' periodization mode. Where a band has an odd
// length, its last sample joins the low-pass half as it is, which keeps the transform orthogonal.
type Transform[T solver.Float] struct {
	width, height int
	bands         [][2]int // the width and height that each level splits
	low, high     []T
	a, b          []T
}

// New returns the transform of the given name, for pictures of one size.
func New[T solver.Float](name string, width, height, levels int) (*Transform[T], error) {
	filter, known := lowPass[name]
	if !known {
		return nil, fmt.Errorf("no wavelet is named %q", name)
	}
	if width < 1 || height < 1 || levels < 0 {
		return nil, fmt.Errorf("no wavelet transform has %d levels on %d×%d samples", levels, width, height)
	}
	t := &Transform[T]{width: width, height: height, a: make([]T, width*height), b: make([]T, width*height)}
	for j, tap := range filter {
		t.low = append(t.low, T(tap))
		t.high = append(t.high, T(filter[len(filter)-1-j])*T(j%2*2-1))
	}
	for ; len(t.bands) < levels && width*height > 1; width, height = (width+1)/2, (height+1)/2 {
		t.bands = append(t.bands, [2]int{width, height})
	}
	return t, nil
}

// Dims returns the number of samples, twice.
func (t *Transform[T]) Dims() (out, in int) { return len(t.a), len(t.a) }

// Apply sets dst to the coefficients of x. dst may be x.
func (t *Transform[T]) Apply(dst, x []T) {
	copy(dst, x)
	for _, band := range t.bands {
		t.level(dst, band[0], band[1], false)
	}
}

// Adjoint sets dst to the picture that has the coefficients y. dst may be y.
func (t *Transform[T]) Adjoint(dst, y []T) {
	copy(dst, y)
	for _, band := range slices.Backward(t.bands) {
		t.level(dst, band[0], band[1], true)
	}
}

// level transforms the top left corner down its columns and, transposed, along its rows.
func (t *Transform[T]) level(x []T, width, height int, inverse bool) {
	t.columns(t.a, x, t.width, width, height, inverse)
	simd.TransposeMatrix(t.b, height, t.a, width, height, width)
	t.columns(t.a, t.b, height, height, width, inverse)
	simd.TransposeMatrix(x, t.width, t.a, height, width, height)
}

// columns splits every column into its low and high halves, or merges them. dst's rows are packed.
func (t *Transform[T]) columns(dst, src []T, stride, width, height int, inverse bool) {
	clear(dst[:width*height])
	link := func(coefficient, sample int, weight T) {
		to, from := coefficient, sample
		if inverse {
			to, from = from, to
		}
		row := dst[to*width:][:width]
		simd.Axpby(row, 1, row, weight, src[from*stride:])
	}
	half := height / 2
	for k := range half {
		for j := range t.low {
			sample := fft.Wrap(2*k+len(t.low)/2-j, 2*half)
			link(k, sample, t.low[j])
			link(height-half+k, sample, t.high[j])
		}
	}
	if height%2 == 1 {
		link(half, height-1, 1)
	}
}
