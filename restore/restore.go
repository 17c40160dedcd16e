// Package restore holds the settings and the report that deblurring and reconstruction share.
package restore

import (
	"fmt"

	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/solver"
	"github.com/prslev/prslev/wavelet"
)

// A Prior is the penalty that tells picture from noise: one of these, or a name from wavelet.Names.
type Prior string

const (
	// TV is total variation with a Huber threshold. It is quick and keeps edges, but flattens fine texture.
	TV Prior = "tv"
	// Nonlocal learns from the picture's repeated patches. It is slower, and keeps texture.
	Nonlocal Prior = "nonlocal"
)

// IsWavelet reports whether the prior is the Huber function of wavelet coefficients.
func (p Prior) IsWavelet() bool { return wavelet.Known(string(p)) }

// MaxLevels limits the wavelet levels, since pictures are padded to a multiple of 2^levels.
const MaxLevels = 10

// Settings say how to solve. The zero value tunes everything from the data.
type Settings struct {
	Prior Prior // TV by default
	// Smoothing multiplies the automatic weight.
	Smoothing float64
	// Noise is the standard deviation of the noise, in the data's units.
	Noise *float64
	// Lambda and Epsilon are the weight and the Huber threshold, in the data's units. With both given,
	// a wavelet prior minimises exactly ½‖Tx − b‖² + λ·Huber_ε(Wx).
	Lambda, Epsilon float64
	Levels          int // of a wavelet prior; 3 by default

	Method solver.Method
	Delta  *float64
	// Tolerance and MaxIterations are as in solver.Settings. By default a run stops when it is good to the eye.
	Tolerance     float64
	MaxIterations int

	// Threads of 0 means every core. Results do not depend on it.
	Threads int
	// Progress is told the share of the work that is done, from one goroutine at a time.
	Progress func(done float64)
}

// Validate returns an error if a setting is out of range.
func (s Settings) Validate() error {
	noise := 0.0
	if s.Noise != nil {
		noise = *s.Noise
	}
	for i, value := range []float64{s.Smoothing, noise, s.Lambda, s.Epsilon, s.Tolerance, float64(s.MaxIterations), float64(s.Threads)} {
		if !(value >= 0) || !stats.Finite(value) {
			name := []string{"smoothing", "noise", "lambda", "epsilon", "tolerance", "iteration limit", "thread count"}[i]
			return fmt.Errorf("the %s is %g", name, value)
		}
	}
	switch {
	case s.Prior != "" && s.Prior != TV && s.Prior != Nonlocal && !s.Prior.IsWavelet():
		return fmt.Errorf("no prior is named %q", s.Prior)
	case s.Levels < 0 || s.Levels > MaxLevels:
		return fmt.Errorf("a wavelet prior has 1 to %d levels", MaxLevels)
	}
	return nil
}

// A Report tells what was estimated, and how the solver fared.
type Report struct {
	Noise, Lambda float64 // in the data's units
	Method        solver.Method
	// Iterations and Stop are those of the slowest part, where a picture is solved in parts.
	Iterations int
	Stop       solver.Stop
	// Rate is the linear rate that the theorem guarantees, or 0 where it guarantees none.
	Rate float64
	// Residuals holds each iteration's solver.Iteration.Residual: the largest among the parts.
	Residuals []float64
	Warnings  []string
}
