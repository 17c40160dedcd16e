// Package split holds the splitting that both jobs solve with.
//
// The variable is w = (Lx, c·Mx): the features that the prior penalises, and a scaled image of x that is to fit
// given intervals. A job supplies f, which ties w to some x. The function g, a Penalty, acts pixel by pixel.
//
// Each row of w holds that row of every feature of every channel, and then of every channel's fit.
// So a row is one block for the solver, and stays in cache for the whole of g's step.
package split

import (
	"cmp"

	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/operators"
	"github.com/prslev/prslev/restore"
	"github.com/prslev/prslev/solver"
	"github.com/prslev/prslev/wavelet"
)

// DefaultLevels is the number of wavelet levels unless one is given.
const DefaultLevels = 3

// A Layout places the planes of w, and applies L.
type Layout[T solver.Float] struct {
	Width, Height, Channels int
	// Differential says that LᵀL is the Laplacian. Otherwise it is the identity.
	Differential bool

	parts    int // feature planes of a channel
	features operators.Linear[T]
}

// NewLayout returns the layout for a prior. Differences wrap round if periodic is set.
func NewLayout[T solver.Float](s restore.Settings, width, height, channels int, periodic bool) (*Layout[T], error) {
	l := &Layout[T]{Width: width, Height: height, Channels: channels, parts: 1}
	if s.Prior.IsWavelet() {
		transform, err := wavelet.New[T](string(s.Prior), width, height, cmp.Or(s.Levels, DefaultLevels))
		l.features = &spaced[T]{transform, width, l.Stride(), make([]T, width*height)}
		return l, err
	}
	l.Differential, l.parts = true, 2
	l.features = operators.Gradient[T]{Width: width, Height: height, Periodic: periodic, Stride: l.Stride()}
	return l, nil
}

// Stride returns the length of a row of w.
func (l *Layout[T]) Stride() int { return l.Width * l.Channels * (l.parts + 1) }

// Length returns the length of w.
func (l *Layout[T]) Length() int { return l.Stride() * l.Height }

// Fit returns w from the start of a channel's fit, whose rows lie Stride apart.
func (l *Layout[T]) Fit(w []T, channel int) []T { return w[(l.Channels*l.parts+channel)*l.Width:] }

// FitRow returns one row of a channel's fit.
func (l *Layout[T]) FitRow(w []T, channel, y int) []T {
	return l.Fit(w, channel)[y*l.Stride():][:l.Width]
}

// Symbol returns that of LᵀL.
func (l *Layout[T]) Symbol(plan *fft.Plan[T]) func(i int) float64 {
	if l.Differential {
		return plan.Laplacian()
	}
	return func(int) float64 { return 1 }
}

// Analyse sets a channel's features in w to Lx.
func (l *Layout[T]) Analyse(w []T, channel int, x []T) {
	l.features.Apply(w[channel*l.parts*l.Width:], x)
}

// Synthesise sets x to Lᵀ of a channel's features.
func (l *Layout[T]) Synthesise(x, w []T, channel int) {
	l.features.Adjoint(x, w[channel*l.parts*l.Width:])
}

// spaced spreads the rows of a square map's output a stride apart.
type spaced[T solver.Float] struct {
	operators.Linear[T]
	width, stride int
	packed        []T
}

func (s *spaced[T]) Apply(dst, x []T) {
	s.Linear.Apply(s.packed, x)
	for y := range len(s.packed) / s.width {
		copy(dst[y*s.stride:][:s.width], s.packed[y*s.width:])
	}
}

func (s *spaced[T]) Adjoint(dst, rows []T) {
	for y := range len(s.packed) / s.width {
		copy(s.packed[y*s.width:][:s.width], rows[y*s.stride:])
	}
	s.Linear.Adjoint(dst, s.packed)
}
