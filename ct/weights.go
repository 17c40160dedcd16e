package ct

import (
	"cmp"
	"math"

	"github.com/prslev/prslev/internal/coverage"
	"github.com/prslev/prslev/radon"
	"github.com/prslev/prslev/restore"
)

// The solver works with lengths in pixels, and with densities near 1.
const (
	// chordShare is the usual length of the longest chords through matter of density 1, over the object's width.
	chordShare = 0.4
	// modelError is what pixels and thin rays get wrong about a real object, as a share of the largest readings.
	modelError = 0.002
	// negativeScale is c, the scale of the copy of x that is kept from going negative.
	negativeScale = 1
)

// A recipe holds a prior's constants.
type recipe struct {
	weight  float64 // of σ·√(views/spacing), in λ
	epsilon float64
	// ridge is μ/(λ/ε), which sets the step. Without one, step is τ·λ/ε.
	ridge, step float64
	cgSteps     int
}

var (
	tvRecipe      = recipe{weight: 1.15, epsilon: 0.001, ridge: 0.0001, cgSteps: 1}
	waveletRecipe = recipe{weight: 1.5, epsilon: 0.004, step: 12, cgSteps: 2}
)

// weights are the numbers of the objective, in the solver's units.
type weights struct {
	recipe
	unit   float64 // the line integral, in the data's units, of one pixel of density 1
	sigma  float64 // the noise and the model's error together
	lambda float64
}

// chooseWeights takes the size of the large readings, the noise, and the object's width in pixels.
func chooseWeights(s restore.Settings, g radon.Geometry, level, noise, width float64) weights {
	w := weights{recipe: tvRecipe, unit: level / (chordShare * width)}
	if s.Prior.IsWavelet() {
		w.recipe = waveletRecipe
	}
	w.sigma = math.Hypot(noise, modelError*level) / w.unit
	views := float64(len(g.Angles))
	// Below half a turn the prior must fill in the missing directions, and needs more weight to do it.
	missing := max(0, 1-coverage.Of(g.Angles).Span/180)
	automatic := w.weight * w.sigma * math.Sqrt(views/g.Spacing()) * (1 + 2.5*missing)
	w.lambda = cmp.Or(s.Lambda/(w.unit*g.Pixel), automatic*cmp.Or(s.Smoothing, 1))
	w.epsilon = cmp.Or(s.Epsilon*g.Pixel/w.unit, w.epsilon)
	return w
}
