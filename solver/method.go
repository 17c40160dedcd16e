package solver

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// A Method names an algorithm. The empty name means PRSLev.
type Method string

// The methods, with what each needs.
const (
	PRSLev Method = "prs-lev" // nothing: with no linear rate to be had, it runs as Averaged
	PRS    Method = "prs"     // PRS1 or PRS2, whichever has the better rate
	PRS1   Method = "prs1"    // ρ, α > 0
	PRS2   Method = "prs2"    // μ, β > 0
	DRS    Method = "drs"     // ρ, β > 0
	FISTA1 Method = "fista1"  // α, ρ+μ > 0 and a Smooth f
	FISTA2 Method = "fista2"  // β, ρ+μ > 0 and a Smooth g

	// Averaged is Douglas–Rachford splitting, which converges on any convex problem but has no linear rate.
	Averaged Method = "averaged"
)

// ErrNotApplicable marks a method or parameters whose conditions the problem does not meet.
var ErrNotApplicable = errors.New("not applicable")

// averagedRelaxation must stay below 1 for convergence, and is quicker the nearer it is.
const averagedRelaxation = 0.9

// A Tuning is a method with its step sizes worked out.
type Tuning struct {
	Method Method
	Parameters
	// Rate is the guaranteed factor an iteration, or 1 if there is none. It bounds ‖z − z*‖ for
	// the splitting methods, and the objective's excess for FISTA.
	Rate float64

	relaxation, momentum float64
}

// Tune works out the step sizes that Solve would use.
func (c Constants) Tune(s Settings) (Tuning, error) {
	if !(s.Damping >= 0 && s.Damping < 1) {
		return Tuning{}, fmt.Errorf("solver: the damping is %g, not from 0 up to 1", s.Damping)
	}
	tuning, err := c.tune(s)
	if tuning.relaxation == 1 { // the others are damped already, or do not split
		tuning.relaxation, tuning.Rate = 1-s.Damping, tuning.Rate+s.Damping*(1-tuning.Rate)
	}
	return tuning, err
}

func (c Constants) tune(s Settings) (Tuning, error) {
	if !c.F.valid() || !c.G.valid() {
		return Tuning{}, fmt.Errorf("solver: impossible regularity %+v", c)
	}
	rho, alpha, mu, beta := c.letters()
	method := cmp.Or(s.Method, PRSLev)
	if method != PRSLev && (s.Delta != nil || s.Parameters != nil) {
		return Tuning{}, fmt.Errorf("%w: δ belongs to %s, not to %s", ErrNotApplicable, PRSLev, method)
	}
	if method == PRS {
		if method = PRS1; beta*mu > alpha*rho {
			method = PRS2
		}
	}
	var tuning Tuning
	var needs string
	switch method {
	case PRSLev:
		return c.tuneLeveraged(s)
	case Averaged:
		return c.tuneAveraged(s), nil
	case PRS1:
		tuning, needs = tunePlain(c.F), "a strongly convex, smooth f"
	case PRS2:
		tuning, needs = tunePlain(c.G), "a strongly convex, smooth g"
	case DRS:
		root := math.Sqrt(beta * rho)
		tuning = Tuning{Parameters: Parameters{Tau: math.Sqrt(beta / rho)}, Rate: 1 / (1 + root), relaxation: (1 + root/2) / (1 + root)}
		needs = "a strongly convex f and a smooth g"
	case FISTA1:
		tuning, needs = tuneFISTA(c.F, c.G), "a smooth f and some strong convexity"
	case FISTA2:
		tuning, needs = tuneFISTA(c.G, c.F), "a smooth g and some strong convexity"
	default:
		return Tuning{}, fmt.Errorf("solver: no method is named %q", method)
	}
	if !(tuning.Rate < 1) {
		return Tuning{}, fmt.Errorf("%w: %s needs %s", ErrNotApplicable, cmp.Or(s.Method, method), needs)
	}
	tuning.Method = method
	return tuning, nil
}

func (c Constants) tuneLeveraged(s Settings) (Tuning, error) {
	var p Parameters
	if s.Delta != nil {
		if err := c.Admit(Parameters{Delta: *s.Delta, Tau: math.SmallestNonzeroFloat64}); err != nil {
			return Tuning{}, err
		}
	}
	switch {
	case s.Parameters != nil:
		p = *s.Parameters
	case !c.linear():
		return c.tuneAveraged(s), nil
	case c.F.quadratic(): // its reflection is constant, so one prox of g gives the answer
		p.Tau = c.F.Cocoercivity
	case c.G.quadratic():
		p.Tau = c.G.Cocoercivity
	case s.Delta != nil:
		p = c.Optimal(*s.Delta)
	default:
		p = c.Optimal(c.OptimalDelta())
		p.Eta = 0 // but for rounding
	}
	return Tuning{Method: PRSLev, Parameters: p, Rate: min(1, c.Rate(p)), relaxation: 1}, c.Admit(p)
}

func (c Constants) tuneAveraged(s Settings) Tuning {
	rho, alpha, mu, beta := c.letters()
	tau := cmp.Or(s.Step, alpha+beta, 1/cmp.Or(rho+mu, 1))
	return Tuning{Method: Averaged, Parameters: Parameters{Tau: tau}, Rate: 1, relaxation: averagedRelaxation}
}

func tunePlain(r Regularity) Tuning {
	return Tuning{
		Parameters: Parameters{Tau: math.Sqrt(r.Cocoercivity / r.Convexity)},
		Rate:       contraction(r.Cocoercivity * r.Convexity), relaxation: 1,
	}
}

func tuneFISTA(forward, backward Regularity) Tuning {
	step := forward.Cocoercivity
	q := step * (forward.Convexity + backward.Convexity) / (1 + step*backward.Convexity)
	return Tuning{Parameters: Parameters{Tau: step}, Rate: max(0, 1-math.Sqrt(q)), momentum: contraction(q)}
}
