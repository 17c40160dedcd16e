package split

import (
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/operators"
	"github.com/prslev/prslev/solver"
)

// A Penalty is g: the Huber function of the features, plus Stiffness/2 times the squared distance
// of each fitted sample from its interval.
type Penalty[T solver.Float] struct {
	Layout *Layout[T]
	Huber  operators.Huber[T]
	// Low and High bound the fits. They hold a row for each row of w, or one row that serves for all.
	Low, High []T
	Stiffness float64
}

// NewPenalty returns a penalty without intervals. A gradient's norm is taken over both directions and all
// channels, so that their edges agree. Wavelet coefficients are penalised one by one.
func NewPenalty[T solver.Float](l *Layout[T], lambda, epsilon, ridge float64) *Penalty[T] {
	huber := operators.Huber[T]{Weight: lambda, Threshold: epsilon, Ridge: ridge}
	if l.Differential {
		huber.Parts = l.parts * l.Channels
	}
	return &Penalty[T]{Layout: l, Huber: huber}
}

// Regularity is that of the Huber term. It is only nominal if an interval is more than a point.
func (p *Penalty[T]) Regularity() solver.Regularity { return p.Huber.Regularity() }

// BlockLength implements solver.Separable.
func (p *Penalty[T]) BlockLength() int { return p.Layout.Stride() }

func (p *Penalty[T]) intervals(row int) (features int, low, high []T) {
	fits := p.Layout.Width * p.Layout.Channels
	start := row * fits % len(p.Low)
	return p.Layout.Stride() - fits, p.Low[start:][:fits], p.High[start:][:fits]
}

// ProxBlock implements solver.Separable.
func (p *Penalty[T]) ProxBlock(dst, v []T, gamma float64, row int) {
	n := p.ProxFits(dst, v, gamma, row)
	p.Huber.Prox(dst[:n], v[:n], gamma)
}

// ProxFits is ProxBlock for the fits alone. It returns the number of features that come before them.
func (p *Penalty[T]) ProxFits(dst, v []T, gamma float64, row int) (features int) {
	n, low, high := p.intervals(row)
	simd.Pull(dst[n:], v[n:], low, high, T(gamma*p.Stiffness/(1+gamma*p.Stiffness)))
	return n
}

// Prox implements solver.Function.
func (p *Penalty[T]) Prox(dst, v []T, gamma float64) {
	stride := p.Layout.Stride()
	for row := range p.Layout.Height {
		p.ProxBlock(dst[row*stride:][:stride], v[row*stride:][:stride], gamma, row)
	}
}

// Gradient implements solver.Smooth.
func (p *Penalty[T]) Gradient(dst, w []T) {
	stride := p.Layout.Stride()
	for row := range p.Layout.Height {
		n, low, high := p.intervals(row)
		slope, at := dst[row*stride:][:stride], w[row*stride:][:stride]
		p.Huber.Gradient(slope[:n], at[:n])
		simd.Pull(slope[n:], at[n:], low, high, 1)
		simd.Axpby(slope[n:], T(p.Stiffness), at[n:], T(-p.Stiffness), slope[n:])
	}
}
