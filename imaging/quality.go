package imaging

import (
	"fmt"
	"math"

	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

func sameShape[T solver.Float](a, b *Image[T]) error {
	if a.Width != b.Width || a.Height != b.Height || len(a.Planes) != len(b.Planes) {
		return fmt.Errorf("the pictures differ in shape: %d×%d×%d and %d×%d×%d", a.Width, a.Height, len(a.Planes), b.Width, b.Height, len(b.Planes))
	}
	return nil
}

// PSNR returns the peak signal-to-noise ratio in decibels, for a peak of 1. Equal pictures give +Inf.
func PSNR[T solver.Float](a, b *Image[T]) (float64, error) {
	if err := sameShape(a, b); err != nil {
		return 0, err
	}
	squares := 0.0
	for c, plane := range a.Planes {
		for i, value := range plane {
			gap := float64(value) - float64(b.Planes[c][i])
			squares += gap * gap
		}
	}
	return -10 * math.Log10(squares/float64(len(a.Planes)*a.Width*a.Height)), nil
}

// SSIM returns the mean structural similarity of Wang, Bovik, Sheikh and Simoncelli (2004), for a range of 1.
// Its Gaussian window has σ = 1.5 and 11 taps, or as many as fit.
func SSIM[T solver.Float](a, b *Image[T]) (float64, error) {
	if err := sameShape(a, b); err != nil {
		return 0, err
	}
	const c1, c2 = 0.01 * 0.01, 0.03 * 0.03
	across, down := window(min(11, a.Width)), window(min(11, a.Height))
	width, height := a.Width-len(across)+1, a.Height-len(down)+1
	total := 0.0
	for c := range a.Planes {
		// The moments are x, y, x² + y² and xy. Each row of them is smoothed across, and kept while the window covers it.
		moments, means := make([]float64, 4*a.Width), make([]float64, 4*width)
		recent := make([]float64, len(down)*4*width)
		for row := range a.Height {
			for i := range a.Width {
				x, y := float64(a.Planes[c][row*a.Width+i]), float64(b.Planes[c][row*a.Width+i])
				*(*[4]float64)(moments[4*i:]) = [4]float64{x, y, x*x + y*y, x * y}
			}
			weigh(recent[row%len(down)*4*width:][:4*width], across, func(j int) []float64 { return moments[4*j:] })
			if row+1 < len(down) {
				continue
			}
			weigh(means, down, func(j int) []float64 { return recent[(row+1+j)%len(down)*4*width:] })
			for i := range width {
				m := means[4*i:]
				product, squares := m[0]*m[1], m[0]*m[0]+m[1]*m[1]
				total += (2*product + c1) * (2*(m[3]-product) + c2) / ((squares + c1) * (m[2] - squares + c2))
			}
		}
	}
	return total / float64(len(a.Planes)*width*height), nil
}

func window(taps int) []float64 {
	weights, sum := make([]float64, taps), 0.0
	for i := range weights {
		t := (float64(i) - float64(taps-1)/2) / 1.5
		weights[i] = math.Exp(-t * t / 2)
		sum += weights[i]
	}
	simd.Scale(weights, 1/sum, weights)
	return weights
}

// weigh sets dst to a weighted sum of lines.
func weigh(dst, weights []float64, line func(j int) []float64) {
	clear(dst)
	for j, weight := range weights {
		simd.Axpby(dst, 1, dst, weight, line(j))
	}
}
