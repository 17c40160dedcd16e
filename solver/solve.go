package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
)

// Settings choose a method and say when to stop. The zero value runs PRS-lev with δ*.
type Settings struct {
	Method Method
	// Delta picks the δ of PRS-lev, whose η and τ are then the optimal ones. Parameters picks all three.
	Delta      *float64
	Parameters *Parameters
	// Step is τ for Averaged, which theory does not tune. By default it follows the curvature.
	Step float64
	// Damping, from 0 up to 1, holds back that share of each step of a splitting method. A little ends the
	// slow swinging that a regularity which is only nominal leaves in some directions. Rates allow for it.
	Damping float64

	// Tolerance is the residual at which to stop. 0 means 1e-6, and a negative one is never met.
	Tolerance float64
	// MaxIterations of 0 means 1000.
	MaxIterations int
	// Callback runs after each iteration, and may read x and z. It returns false to stop.
	Callback func(Iteration) bool
	// Threads are for a Separable g. 0 means every core.
	Threads int
}

// An Iteration reports progress.
type Iteration struct {
	Number int // from 1
	// Residual is the distance between the outputs of f's and g's steps, which is 0 only at the
	// minimiser. It is relative to ‖x‖, or to the first iteration's ‖x‖ if that is larger.
	Residual float64
}

// A Stop is the reason that a run ended.
type Stop string

// The reasons to stop.
const (
	Converged      Stop = "converged"
	IterationLimit Stop = "iteration-limit"
	Halted         Stop = "halted" // by the callback
	Cancelled      Stop = "cancelled"
	Diverged       Stop = "diverged"
)

// A Result tells how a run went.
type Result struct {
	Tuning
	Iterations int
	Residual   float64
	Stop       Stop
}

// movement holds the squares of an iteration's absolute residual and of ‖x‖.
type movement struct{ gap, size float64 }

type stepper interface{ step() movement }

// Solve minimises f + g, and leaves the minimiser in x. The method's state z holds the starting point,
// and is updated in place, so a second call carries on. Iterations allocate nothing.
func Solve[T Float](ctx context.Context, x, z []T, f, g Function[T], s Settings) (Result, error) {
	if len(x) != len(z) || len(x) == 0 {
		return Result{}, fmt.Errorf("solver: x and z have %d and %d entries", len(x), len(z))
	}
	tuning, err := Constants{f.Regularity(), g.Regularity()}.Tune(s)
	if err != nil {
		return Result{}, err
	}
	var method stepper
	switch tuning.Method {
	case FISTA1:
		method, err = newFISTA(x, z, f, g, tuning)
	case FISTA2:
		method, err = newFISTA(x, z, g, f, tuning)
	default:
		method = newSplitting(x, z, f, g, tuning, s.Threads)
	}
	if err != nil {
		return Result{}, err
	}
	result := Result{Tuning: tuning}
	result.Stop, err = drive(ctx, method, s, &result)
	return result, err
}

func drive(ctx context.Context, method stepper, s Settings, result *Result) (Stop, error) {
	firstSize := 0.0
	for result.Iterations < cmp.Or(s.MaxIterations, 1000) {
		if err := ctx.Err(); err != nil {
			return Cancelled, err
		}
		moved := method.step()
		if math.IsNaN(moved.gap) || math.IsInf(moved.gap, 0) {
			return Diverged, errors.New("solver: the iterates are no longer finite")
		}
		if result.Iterations++; result.Iterations == 1 {
			firstSize = moved.size
		}
		result.Residual = math.Sqrt(moved.gap / cmp.Or(max(moved.size, firstSize), moved.gap, 1))
		carryOn := s.Callback == nil || s.Callback(Iteration{result.Iterations, result.Residual})
		if result.Residual <= cmp.Or(s.Tolerance, 1e-6) {
			return Converged, nil
		}
		if !carryOn {
			return Halted, nil
		}
	}
	return IterationLimit, nil
}
