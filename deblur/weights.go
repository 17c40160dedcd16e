package deblur

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/prslev/prslev/operators"
	"github.com/prslev/prslev/restore"
)

// noiseFloor stands for the errors that any real picture has besides noise. A lower one rings on real captures.
const noiseFloor = 0.004

// A recipe holds a prior's constants, for a scene of scale 1.
type recipe struct {
	weight  float64 // of σ^1.5·‖k‖, in λ
	epsilon float64
	// ridge is μ/(λ/ε). It buys the linear rate, and smooths edges a little.
	ridge float64
	// fitShare is c²/τ. Lower fills the padding sooner and fits the data more slowly. Below √ridge it would void the rate.
	fitShare float64
}

var (
	tvRecipe      = recipe{weight: 4, epsilon: 0.005, ridge: 0.002, fitShare: 0.05}
	waveletRecipe = recipe{weight: 6.5, epsilon: 0.03, fitShare: 0.2}
)

// weights are the numbers of the objective and of its splitting, for a scene of scale 1.
type weights struct {
	noise                  float64
	lambda, epsilon, ridge float64
	step                   float64 // τ
	fit                    float64 // c
}

func chooseWeights(s restore.Settings, noise, scale float64, kernel operators.Kernel, channels int) weights {
	r, together := tvRecipe, math.Sqrt(float64(channels))
	if s.Prior.IsWavelet() {
		r, together = waveletRecipe, 1
	}
	automatic := r.weight * math.Pow(max(noise/scale, noiseFloor), 1.5) * floats.Norm(kernel.Taps, 2) * together
	w := weights{noise: noise / scale, lambda: cmp.Or(s.Lambda/scale, automatic*cmp.Or(s.Smoothing, 1)), epsilon: cmp.Or(s.Epsilon/scale, r.epsilon)}
	curvature := w.lambda / w.epsilon
	if w.ridge, w.step = r.ridge*curvature, 3/curvature; w.ridge > 0 {
		w.step = 1 / math.Sqrt((curvature+w.ridge)*w.ridge) // √(β/μ), as the solver will find
	}
	w.fit = math.Sqrt(r.fitShare * w.step)
	return w
}
