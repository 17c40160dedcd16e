package solver

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/prslev/prslev/internal/testkit"
)

// bowl is Σ curvature/2·(x − centre)².
type bowl struct {
	curvature, centre []float64
	claim             *Regularity
}

func (b bowl) Prox(dst, v []float64, gamma float64) { b.ProxBlock(dst, v, gamma, 0) }

func (b bowl) ProxBlock(dst, v []float64, gamma float64, block int) {
	for i := range dst {
		k, c := b.curvature[block*len(dst)+i], b.centre[block*len(dst)+i]
		dst[i] = (v[i] + gamma*k*c) / (1 + gamma*k)
	}
}

func (b bowl) Gradient(dst, x []float64) {
	floats.SubTo(dst, x, b.centre)
	floats.Mul(dst, b.curvature)
}

func (b bowl) Regularity() Regularity {
	if b.claim != nil {
		return *b.claim
	}
	return Regularity{slices.Min(b.curvature), 1 / slices.Max(b.curvature)}
}

type blockBowl struct{ bowl }

func (blockBowl) BlockLength() int { return 2 }

func randomBowl(random *rand.Rand) bowl {
	b, scale := bowl{centre: testkit.Normal[float64](6, random.Uint64())}, math.Exp(random.NormFloat64())
	for range b.centre {
		b.curvature = append(b.curvature, scale*math.Exp(random.NormFloat64()))
	}
	return b
}

func minimiser(f, g bowl) (x []float64) {
	for i, a := range f.curvature {
		b := g.curvature[i]
		x = append(x, (a*f.centre[i]+b*g.centre[i])/(a+b))
	}
	return x
}

// ratios returns ‖zₙ₊₁ − z*‖/‖zₙ − z*‖ for the first iterations.
func ratios(f, g bowl, s Settings) (list []float64, rate float64) {
	tuning := testkit.Must(Constants{f.Regularity(), g.Regularity()}.Tune(s))
	best, fixed := minimiser(f, g), make([]float64, len(f.centre))
	f.Gradient(fixed, best)
	floats.Scale(tuning.Tau+tuning.Eta, fixed)
	floats.AddScaled(fixed, 1+tuning.Delta*(tuning.Tau+tuning.Eta), best)
	x, z := make([]float64, len(best)), testkit.Normal[float64](len(best), 3)
	last := floats.Distance(z, fixed, 2)
	s.MaxIterations, s.Tolerance, s.Callback = 8, -1, func(Iteration) bool {
		now := floats.Distance(z, fixed, 2)
		list, last = append(list, now/last), now
		return now > 1e-6
	}
	testkit.Must(Solve(context.Background(), x, z, f, g, s))
	return list, tuning.Rate
}

func TestTightExampleContractsAtExactlyTheOptimalRate(t *testing.T) {
	const rho, alpha, mu, beta = 0.2, 0.1, 0.05, 0.3
	f := bowl{curvature: []float64{rho, 1 / alpha}, centre: []float64{0, 0}}
	g := bowl{curvature: []float64{mu, 1 / beta}, centre: []float64{0, 0}}
	a, b := math.Sqrt((1+beta*rho)*(1+alpha*mu)), math.Sqrt((alpha+beta)*(rho+mu))
	for _, delta := range []float64{-rho, -0.1, 0, 0.02, mu} {
		list, rate := ratios(f, g, Settings{Delta: &delta})
		testkit.Close(t, "ratios and rate", append(list, rate), slices.Repeat([]float64{(a - b) / (a + b)}, 9), 1e-10)
	}
}

func TestNoStepExceedsItsBound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		f, g := randomBowl(random), randomBowl(random)
		c := Constants{f.Regularity(), g.Regularity()}
		rho, alpha, mu, beta := c.letters()
		between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
		p := Parameters{Delta: between(-rho, mu), Tau: math.Exp(random.NormFloat64())}
		p.Eta = between(-alpha/(1+alpha*p.Delta), beta/(1-beta*p.Delta))
		runs := []Settings{{}, {Delta: &p.Delta}, {Method: PRS1}, {Method: PRS2}, {Method: DRS}}
		if c.Admit(p) == nil {
			runs = append(runs, Settings{Parameters: &p})
		}
		for _, s := range runs {
			if list, rate := ratios(f, g, s); slices.Max(list) > rate+1e-8 || rate < c.OptimalRate()-1e-12 {
				t.Fatalf("%+v on %+v: ratios %v, rate %g, r* %g", s, c, list, rate, c.OptimalRate())
			}
		}
		for _, method := range []Method{FISTA1, FISTA2} {
			if rate := testkit.Must(c.Tune(Settings{Method: method})).Rate; rate < c.OptimalRate() {
				t.Fatalf("%s has rate %g, below r* = %g", method, rate, c.OptimalRate())
			}
		}
	}
}

func TestEveryMethodFindsTheMinimiserWithinItsBudget(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	f, g := randomBowl(random), randomBowl(random)
	for method, budget := range map[Method]int{PRSLev: 30, PRS: 50, PRS1: 60, PRS2: 60, DRS: 90, FISTA1: 120, FISTA2: 120, Averaged: 300} {
		for _, second := range []Function[float64]{g, blockBowl{g}} {
			x := make([]float64, 6)
			result := testkit.Must(Solve(t.Context(), x, make([]float64, 6), f, second, Settings{Method: method, Tolerance: 1e-10, MaxIterations: budget}))
			if result.Stop != Converged {
				t.Errorf("%s: %+v", method, result)
			}
			testkit.Close(t, string(method), x, minimiser(f, g), 1e-8)
		}
	}
}

func TestEdgesOfTheTheorem(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	f, g := randomBowl(random), randomBowl(random)
	round := bowl{curvature: slices.Repeat([]float64{3}, 6), centre: f.centre}
	claiming := func(b bowl, r Regularity) bowl { b.claim = &r; return b }
	for name, c := range map[string]struct {
		f, g       bowl
		method     Method
		iterations int
	}{
		"quadratic f":   {round, g, PRSLev, 2},
		"quadratic g":   {g, round, PRSLev, 2},
		"no convexity":  {claiming(f, Regularity{0, f.Regularity().Cocoercivity}), claiming(g, Regularity{}), Averaged, 1000},
		"no smoothness": {claiming(f, Regularity{f.Regularity().Convexity, 0}), claiming(g, Regularity{}), Averaged, 1000},
	} {
		x := make([]float64, 6)
		result := testkit.Must(Solve(t.Context(), x, make([]float64, 6), c.f, c.g, Settings{Tolerance: 1e-11}))
		if result.Method != c.method || result.Stop != Converged || result.Iterations > c.iterations || (result.Rate == 1) != (c.method == Averaged) {
			t.Errorf("%s: %+v", name, result)
		}
		testkit.Close(t, name, x, minimiser(c.f, c.g), 1e-8)
	}
}

func TestUnmetConditionsAreReported(t *testing.T) {
	onlyG, tooLarge := Constants{G: Regularity{0.1, 1}}, 0.2
	for _, s := range []Settings{{Method: PRS1}, {Method: DRS}, {Method: FISTA1}, {Delta: &tooLarge}, {Parameters: &Parameters{Eta: 0.5, Tau: 0.4}}} {
		if _, err := onlyG.Tune(s); !errors.Is(err, ErrNotApplicable) {
			t.Errorf("%+v: got %v", s, err)
		}
	}
}

func TestTheResultSaysWhyItStopped(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	f, g := randomBowl(random), randomBowl(random)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, c := range map[Stop]struct {
		ctx   context.Context
		s     Settings
		start float64
	}{
		IterationLimit: {t.Context(), Settings{MaxIterations: 2}, 0},
		Halted:         {t.Context(), Settings{Callback: func(i Iteration) bool { return i.Number < 2 }}, 0},
		Cancelled:      {cancelled, Settings{}, 0},
		Diverged:       {t.Context(), Settings{}, math.NaN()},
	} {
		result, err := Solve(c.ctx, make([]float64, 6), slices.Repeat([]float64{c.start}, 6), f, g, c.s)
		if result.Stop != want || (err != nil) != (want == Cancelled || want == Diverged) {
			t.Errorf("want %s, got %+v, %v", want, result, err)
		}
	}
}

func TestIterationsAllocateNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 12))
	f, g := randomBowl(random), randomBowl(random)
	tuning := testkit.Must(Constants{f.Regularity(), g.Regularity()}.Tune(Settings{}))
	s := newSplitting(make([]float64, 6), make([]float64, 6), f, blockBowl{g}, tuning, 2)
	if n := testing.AllocsPerRun(100, func() { s.step() }); n != 0 {
		t.Errorf("%g allocations an iteration", n)
	}
}
