package estimate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/operators"
)

// A sharp picture's power is exp(Σ θᵢ·termᵢ(ω)). These number the terms.
const (
	level    = iota
	slope               // the power falls as |ω|^−θ
	softness            // θ is the variance of the slight blur that even a sharp picture has
	lean                // this and the next three make some directions stronger than others
	noise    = lean + 4 // not a term: the logarithm of the noise's power
	unknowns = noise + 1
)

type parameters [unknowns]float64

// usual holds the parameters of ordinary sharp pictures, and stiffness the cost of straying from them.
var (
	usual     = parameters{slope: 2.55, softness: 0.22}
	stiffness = parameters{slope: 0.3, softness: 1, lean: 0.05, lean + 1: 0.05, lean + 2: 0.002, lean + 3: 0.002}
)

// A spectrum is the mean power of windowed tiles. It judges a kernel by Whittle's likelihood,
// under the model power = |K|²·sharp + noise.
type spectrum struct {
	side    int
	entries []int // of a symbol: one of each pair ±ω, and none near 0
	power   []float64
	terms   [][noise]float64
	// taper is the window's autocorrelation, by which the window smooths any spectrum.
	taper []float32
}

func terms(down, across float64) [noise]float64 {
	square := down*down + across*across
	cos, sin := (across*across-down*down)/square, 2*across*down/square
	return [noise]float64{1, -math.Log(4-2*math.Cos(down)-2*math.Cos(across)) / 2, -square, cos, sin, cos*cos - sin*sin, 2 * sin * cos}
}

func (p *parameters) sharp(terms *[noise]float64) float64 {
	sum := 0.0
	for i, term := range terms {
		sum += p[i] * term
	}
	return math.Exp(sum)
}

// measureSpectrum returns the mean power of tiles that overlap by half or more, and each tile's own.
func measureSpectrum(regions []plane, side int) (s *spectrum, tiles [][]float64) {
	s = &spectrum{side: side, taper: make([]float32, side*side)}
	plan, window, tile := fft.NewPlan[float32](side, side, 1), make([]float32, side*side), make([]float32, side*side)
	hann := func(i int) float64 { return math.Pow(math.Sin(math.Pi*float64(i+1)/float64(side+1)), 2) }
	var weight, energy float32
	for i := range window {
		window[i] = float32(hann(i/side) * hann(i%side))
		weight, energy = weight+window[i], energy+window[i]*window[i]
	}
	response := plan.DFT(window)
	plan.Inverse(s.taper, side, plan.RealFilter(func(i int) float64 { return 2 * fft.Power(response[i]) / float64(energy) }))
	for i := range plan.SymbolLength() {
		down, across := plan.Frequency(i)
		if math.Hypot(down, across) > 5*math.Pi/float64(side) && (across > 0 || down > 0 && down < 3.14) {
			s.entries = append(s.entries, i)
		}
	}
	// From low frequencies to high, so that a band is a prefix.
	slices.SortStableFunc(s.entries, func(a, b int) int { return cmp.Compare(math.Hypot(plan.Frequency(a)), math.Hypot(plan.Frequency(b))) })
	for _, i := range s.entries {
		s.terms = append(s.terms, terms(plan.Frequency(i)))
	}
	for _, r := range regions {
		columns, rows := 2*(r.width-1)/side, 2*(r.height-1)/side
		for n := range columns * rows {
			left, top := n%columns*(r.width-side)/max(columns-1, 1), n/columns*(r.height-side)/max(rows-1, 1)
			var mean float32
			for i, w := range window {
				tile[i] = r.samples[(top+i/side)*r.width+left+i%side]
				mean += w * tile[i] / weight
			}
			for i, w := range window {
				tile[i] = w * (tile[i] - mean)
			}
			transform, power := plan.DFT(tile), make([]float64, len(s.entries))
			for j, i := range s.entries {
				power[j] = fft.Power(transform[i])/float64(energy) + 1e-12
			}
			tiles = append(tiles, power)
		}
	}
	s.power = make([]float64, len(s.entries))
	for _, tile := range tiles {
		floats.AddScaled(s.power, 1/float64(len(tiles)), tile)
	}
	return s, tiles
}

// with returns the spectrum of another power.
func (s spectrum) with(power []float64) *spectrum {
	s.power = power[:len(s.entries)]
	return &s
}

// below returns the part of the spectrum under an angular frequency.
func (s spectrum) below(frequency float64) *spectrum {
	n := slices.IndexFunc(s.terms, func(t [noise]float64) bool { return -t[softness] > frequency*frequency })
	s.entries, s.terms, s.power = s.entries[:n], s.terms[:n], s.power[:n]
	return &s
}

// gains returns |K|², as the window shows it.
func (s *spectrum) gains(plan *fft.Plan[float32], k operators.Kernel) []float64 {
	response, lags := plan.Response(k.Taps, k.Width), make([]float32, len(s.taper))
	plan.Inverse(lags, s.side, plan.RealFilter(func(i int) float64 { return 2 * fft.Power(response[i]) }))
	for i, taper := range s.taper {
		lags[i] *= taper
	}
	smoothed, gains := plan.DFT(lags), make([]float64, len(s.entries))
	for j, i := range s.entries {
		gains[j] = max(real(smoothed[i]), 0) + 1e-9
	}
	return gains
}

// A fit is the best that the model can do with one kernel. Its cost is minus the log-likelihood of a frequency.
type fit struct {
	parameters
	cost float64
}

// fit finds the parameters by Fisher scoring.
func (s *spectrum) fit(gains []float64) fit {
	p := usual
	var logs []float64
	for j, t := range s.terms {
		if -t[softness] < max(0.2, 400/float64(s.side*s.side)) {
			logs = append(logs, math.Log(s.power[j]/gains[j]/p.sharp(&t)))
		}
	}
	p[level], p[noise] = stats.Median(logs), math.Log(stats.Quantile(s.power, 0.15))
	best, step := fit{p, math.Inf(1)}, parameters{}
	for range 8 {
		cost, next := s.score(gains, &p)
		if gain := best.cost - cost; gain > 0 {
			if best, step = (fit{p, cost}), next; gain < 2e-4 {
				break
			}
		}
		for i := range p {
			p[i] = best.parameters[i] + step[i]
			step[i] /= 2 // should this step fail
		}
	}
	return best
}

// score returns the cost of the parameters, and a Newton step.
func (s *spectrum) score(gains []float64, p *parameters) (cost float64, step parameters) {
	var downhill, shares parameters
	var curvature [unknowns * unknowns]float64
	floor, each, product := math.Exp(p[noise]), 1/float64(len(gains)), 1.0
	for j, gain := range gains {
		signal := gain * p.sharp(&s.terms[j])
		inverse := 1 / (signal + floor)
		ratio := s.power[j] * inverse
		// One logarithm serves for eight frequencies.
		if cost, product = cost+ratio, product*inverse; j%8 == 7 || j == len(gains)-1 {
			cost, product = cost-math.Log(product), 1
		}
		for a, term := range &s.terms[j] {
			shares[a] = term * signal * inverse
		}
		shares[noise] = floor * inverse
		for a, share := range &shares {
			downhill[a] += share * (ratio - 1)
		}
		for a := 0; j%3 == 0 && a < unknowns; a++ { // a sample is enough to steer by
			for b := a; b < unknowns; b++ {
				curvature[a*unknowns+b] += 3 * each * shares[a] * shares[b]
			}
		}
	}
	cost *= each
	for a, stiff := range stiffness {
		cost += stiff * (p[a] - usual[a]) * (p[a] - usual[a])
		downhill[a] = downhill[a]*each - 2*stiff*(p[a]-usual[a])
		curvature[a*unknowns+a] += 2*stiff + 1e-4
	}
	var factors mat.Cholesky
	if factors.Factorize(mat.NewSymDense(unknowns, curvature[:])) && factors.SolveVecTo(mat.NewVecDense(unknowns, step[:]), mat.NewVecDense(unknowns, downhill[:])) == nil {
		longest := 1.0
		for _, length := range step {
			longest = max(longest, math.Abs(length)/1.5)
		}
		for a := range step {
			step[a] /= longest
		}
	}
	return cost, step
}
