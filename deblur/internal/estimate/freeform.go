package estimate

import (
	"context"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/operators"
)

const (
	// The cartoon's price for an edge falls from first to last. A lower start lets the kernel soak up texture.
	firstPrice, lastPrice = 0.03, 1e-3
	// polishPrice gives a finer kernel where the picture's detail can be trusted, and a noisy one elsewhere.
	polishPrice = 2.5e-4
	// coarsestTaps is the width of the kernel at the first scale.
	coarsestTaps = 9
	// Each scale takes mostRounds, or leastRounds if it has manyPixels: those cost more, and settle sooner.
	mostRounds, leastRounds, manyPixels = 7, 4, 200_000
	// faintShare of the largest tap, and speckShare of the whole mass, are what tidy takes for noise.
	faintShare, speckShare = 0.04, 0.03
	// brightestShare, over the root of the width, caps that tap, so that one bright pause does not erase a faint trail.
	brightestShare = 0.3
)

// freeForm fits a kernel of up to bound taps across, and returns it before and after a polish. From coarse to
// fine, in steps of √2, it alternates between a cartoon of the sharp scene and the kernel that blurs the
// cartoon's edges into the picture's. It gives up on a kernel that turns out to be under least taps across.
func freeForm(ctx context.Context, regions []region, least, bound int) []operators.Kernel {
	coarsest := int(math.Round(2 * math.Log2(max(1, float64(bound)/coarsestTaps))))
	kernel, canvases := operators.Gaussian(0.5, 0), make([]*canvas, len(regions))
	improve := func(from, to float64) {
		rounds := mostRounds
		if len(canvases)*len(canvases[0].samples) > manyPixels {
			rounds = leastRounds
		}
		for round := 0; round < rounds && ctx.Err() == nil; round++ {
			auto, cross := newPlane(2*kernel.Width-1, 2*kernel.Width-1), newPlane(kernel.Width, kernel.Width)
			for _, c := range canvases {
				c.findEdges(kernel, float32(from*math.Pow(to/from, float64(round)/float64(rounds))))
				c.addEquations(auto, cross)
			}
			if next, err := operators.NewKernel(kernel.Width, kernel.Width, tidy(solveKernel(auto, cross, kernel), kernel.Width)); err == nil {
				kernel = next
			}
		}
	}
	price := func(step int) float64 {
		return lastPrice * math.Pow(firstPrice/lastPrice, float64(step+1)/float64(coarsest+1))
	}
	for step := coarsest; step >= 0; step-- {
		scale := math.Pow(2, -float64(step)/2)
		n, zoom := int(float64(bound)*scale)|1, 1.0
		if trimmed := kernel.Trim(); step < coarsest {
			// A support that hugs the kernel leaves less room for noise.
			zoom = math.Sqrt2
			width := zoom * float64(max(trimmed.Width, trimmed.Height))
			if n = min(n, int(width+6)|1); step <= 2 && width < scale*float64(least) {
				return nil
			}
		}
		kernel = resample(kernel, max(n, 3), zoom)
		for i, r := range regions {
			canvases[i] = newCanvas(r.at(scale, 7*bound), kernel.Width+8)
		}
		improve(price(step), price(step-1))
	}
	rough := centred(kernel)
	improve(lastPrice/2, polishPrice)
	return []operators.Kernel{rough, centred(kernel)}
}

// centred moves a kernel's centre of mass to its middle, so that undoing it does not shift the picture.
func centred(k operators.Kernel) operators.Kernel {
	x, y, _ := moments(k)
	n := 2*k.Width + 1
	taps := make([]float64, n*n)
	for row := range k.Height {
		copy(taps[(row+n/2-int(math.Round(y)))*n+n/2-int(math.Round(x)):], k.Taps[row*k.Width:][:k.Width])
	}
	return operators.Kernel{Width: n, Height: n, Taps: taps}.Trim()
}

// moments returns a kernel's centre of mass, and its root mean square distance from there.
func moments(k operators.Kernel) (x, y, spread float64) {
	squares := 0.0
	for i, tap := range k.Taps {
		column, row := float64(i%k.Width), float64(i/k.Width)
		x, y, squares = x+tap*column, y+tap*row, squares+tap*(column*column+row*row)
	}
	return x, y, math.Sqrt(max(0, squares-x*x-y*y))
}

// resample magnifies a kernel about its centre, onto n×n taps.
func resample(k operators.Kernel, n int, zoom float64) operators.Kernel {
	taps := make([]float64, n*n)
	for i := range taps {
		x, y := float64(i%n-n/2)/zoom+float64(k.Width/2), float64(i/n-n/2)/zoom+float64(k.Height/2)
		for corner := range 4 {
			column, row := int(math.Floor(x))+corner%2, int(math.Floor(y))+corner/2
			if column >= 0 && row >= 0 && column < k.Width && row < k.Height {
				taps[i] += (1 - math.Abs(x-float64(column))) * (1 - math.Abs(y-float64(row))) * k.Taps[row*k.Width+column]
			}
		}
	}
	taps[len(taps)/2] += 1e-12 // so that the sum is never 0
	resampled, _ := operators.NewKernel(n, n, taps)
	return resampled
}

// solveKernel solves the normal equations over taps that are not negative, by accelerated projected gradients.
func solveKernel(auto, cross plane, start operators.Kernel) []float64 {
	n, side := cross.width, fft.FastLength(auto.width, 16)
	plan := fft.NewPlan[float32](side, side, 1)
	response := plan.Response(stats.Convert[float64](auto.samples), auto.width)
	ridge, steepest := 2e-3*float64(slices.Max(auto.samples)), 0.0
	for _, value := range response {
		steepest = max(steepest, real(value)+ridge)
	}
	if !(steepest > 0) {
		return start.Taps
	}
	descend := plan.RealFilter(func(i int) float64 { return 1 - (real(response[i])+ridge)/steepest })
	taps, ahead, moved := stats.Convert[float32](start.Taps), newPlane(side, side), newPlane(side, side)
	for y := range n {
		copy(ahead.row(y), taps[y*n:][:n])
	}
	for iteration := range 50 {
		plan.Apply(moved.samples, ahead.samples, descend)
		momentum := float32(iteration) / float32(iteration+3)
		for y := range n {
			row, old, next := moved.row(y)[:n], taps[y*n:][:n], ahead.row(y)
			simd.Axpby(row, 1, row, float32(1/steepest), cross.row(y))
			for x, value := range row {
				value = max(value, 0)
				next[x], old[x] = value+momentum*(value-old[x]), value
			}
		}
	}
	return stats.Convert[float64](taps)
}

// tidy drops faint taps and small specks, and moves what is left to the middle, where it has most room to grow.
func tidy(taps []float64, n int) []float64 {
	faint, total := faintShare*min(slices.Max(taps), brightestShare*floats.Sum(taps)/math.Sqrt(float64(n))), 0.0
	var specks [][]int
	var masses []float64
	seen := make([]bool, len(taps))
	for first := range taps {
		var speck []int
		mass := 0.0
		for queue := []int{first}; len(queue) > 0; queue = queue[1:] {
			i := queue[0]
			if seen[i] || taps[i] <= faint {
				continue
			}
			seen[i], speck, mass = true, append(speck, i), mass+taps[i]
			for d := range 9 {
				if x, y := i%n+d%3-1, i/n+d/3-1; x >= 0 && y >= 0 && x < n && y < n {
					queue = append(queue, y*n+x)
				}
			}
		}
		if mass > 0 {
			specks, masses, total = append(specks, speck), append(masses, mass), total+mass
		}
	}
	var kept []int
	var box image.Rectangle
	for s, speck := range specks {
		if masses[s] > speckShare*total {
			kept = append(kept, speck...)
		}
	}
	for _, i := range kept {
		box = box.Union(image.Rect(i%n, i/n, i%n+1, i/n+1))
	}
	tidied := make([]float64, len(taps))
	for _, i := range kept {
		tidied[i+((n-box.Dy())/2-box.Min.Y)*n+(n-box.Dx())/2-box.Min.X] = taps[i]
	}
	return tidied
}
