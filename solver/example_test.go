package solver_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/prslev/prslev/solver"
)

// fit is f(x) = Σ weight/2·(x − target)², with weights between 1 and 10.
type fit struct{ weight, target []float64 }

func (f fit) Prox(dst, v []float64, gamma float64) {
	for i, w := range f.weight {
		dst[i] = (v[i] + gamma*w*f.target[i]) / (1 + gamma*w)
	}
}

func (fit) Regularity() solver.Regularity {
	return solver.Regularity{Convexity: 1, Cocoercivity: 1.0 / 10}
}

// sparse is g(x) = ‖x‖₁, which is neither smooth nor strongly convex.
type sparse struct{}

func (sparse) Prox(dst, v []float64, gamma float64) {
	for i, value := range v {
		dst[i] = math.Copysign(max(math.Abs(value)-gamma, 0), value)
	}
}

func (sparse) Regularity() solver.Regularity { return solver.Regularity{} }

// Your own f and g need a prox and their regularity. The step sizes follow from those.
func ExampleSolve() {
	f := fit{weight: []float64{1, 4, 10}, target: []float64{3, -2, 1}}
	x, z := make([]float64, 3), make([]float64, 3)
	result, err := solver.Solve(context.Background(), x, z, f, sparse{}, solver.Settings{Tolerance: 1e-9})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f %s at rate %.2f\n", x, result.Stop, result.Rate)
	// Output: [2.000 -1.750 0.900] converged at rate 0.52
}
