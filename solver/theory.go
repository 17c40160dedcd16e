package solver

import (
	"fmt"
	"math"
)

// Parameters are those of PRS-lev. Delta moves strong convexity from g to f, Eta moves smoothness
// likewise, and Tau is the step. With Delta and Eta at 0 the method is plain PRS.
type Parameters struct{ Delta, Eta, Tau float64 }

// Constants hold the regularity of both functions.
type Constants struct{ F, G Regularity }

func (c Constants) letters() (rho, alpha, mu, beta float64) {
	return c.F.Convexity, c.F.Cocoercivity, c.G.Convexity, c.G.Cocoercivity
}

// slack forgives rounding where a bound is met with equality.
const slack = 1e-9

func (r Regularity) valid() bool {
	return r.Convexity >= 0 && r.Cocoercivity >= 0 && r.Convexity*r.Cocoercivity <= 1+slack
}

// quadratic reports whether the curvature is the same in every direction.
func (r Regularity) quadratic() bool { return r.Convexity*r.Cocoercivity >= 1-slack }

// linear reports whether the problem has both the strong convexity and the smoothness for a linear rate.
func (c Constants) linear() bool {
	rho, alpha, mu, beta := c.letters()
	return rho+mu > 0 && alpha+beta > 0
}

// OptimalRate returns r*, the factor by which PRS-lev shrinks ‖z − z*‖ at each iteration, or better.
func (c Constants) OptimalRate() float64 {
	rho, alpha, mu, beta := c.letters()
	return contraction((alpha + beta) * (rho + mu) / ((1 + beta*rho) * (1 + alpha*mu)))
}

func contraction(q float64) float64 { return max(0, (1-math.Sqrt(q))/(1+math.Sqrt(q))) }

// OptimalDelta returns δ*, for which the optimal η is 0. It needs α + β > 0.
func (c Constants) OptimalDelta() float64 {
	rho, alpha, mu, beta := c.letters()
	delta := (alpha*mu - beta*rho) / (beta*(1+alpha*mu) + alpha*(1+beta*rho))
	return min(max(delta, -rho), mu)
}

// Optimal returns the η and τ that reach r* for a δ between −ρ and μ.
func (c Constants) Optimal(delta float64) Parameters {
	rho, alpha, mu, beta := c.letters()
	divisor := (rho+delta)*(mu-delta)*(alpha+beta) + (1+alpha*delta)*(1-beta*delta)*(rho+mu)
	return Parameters{
		Delta: delta,
		Eta:   (beta*rho - alpha*mu + delta*(alpha*(1+beta*mu)+beta*(1+alpha*rho))) / divisor,
		Tau:   math.Sqrt((alpha+beta)*(rho+mu)*(1+alpha*mu)*(1+beta*rho)) / divisor,
	}
}

// Rate returns r₁·r₂, the rate of PRS-lev with any admissible parameters.
func (c Constants) Rate(p Parameters) float64 {
	return reflectionRate(c.F, p.Delta, p.Eta, p.Tau) * reflectionRate(c.G, -p.Delta, -p.Eta, p.Tau)
}

func reflectionRate(r Regularity, delta, eta, tau float64) float64 {
	rho, alpha := r.Convexity+delta, r.Cocoercivity
	steep := ((tau-eta)*(1+alpha*delta) - alpha) / ((tau+eta)*(1+alpha*delta) + alpha)
	flat := (1 - (tau-eta)*rho) / (1 + (tau+eta)*rho)
	return max(steep, flat)
}

// Admit returns an error if the parameters lie outside the theorem's ranges. The ends of η's are allowed.
func (c Constants) Admit(p Parameters) error {
	rho, alpha, mu, beta := c.letters()
	low, high, margin := -alpha/(1+alpha*p.Delta), beta/(1-beta*p.Delta), slack*p.Tau
	switch {
	case !(-rho <= p.Delta && p.Delta <= mu):
		return fmt.Errorf("%w: δ = %g is not between −ρ = %.4g and μ = %.4g", ErrNotApplicable, p.Delta, 0-rho, mu)
	case !(low-margin <= p.Eta && p.Eta <= high+margin):
		return fmt.Errorf("%w: η = %g is not between %.4g and %.4g", ErrNotApplicable, p.Eta, low, high)
	case !(p.Tau > math.Abs(p.Eta) && p.Tau*math.Abs(p.Delta) < 1+p.Delta*p.Eta):
		return fmt.Errorf("%w: τ = %g needs |η| < τ and τ|δ| < 1 + δη", ErrNotApplicable, p.Tau)
	}
	return nil
}
