// Package sampledata draws test pictures, at any size. The same size always gives the same picture.
package sampledata

import (
	"math"

	"github.com/prslev/prslev/imaging"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/solver"
)

// head is the phantom of Shepp and Logan (1974), with the higher contrast of Toft (1996).
var head = []struct{ density, a, b, x, y, degrees float64 }{
	{1, 0.69, 0.92, 0, 0, 0}, {-0.8, 0.6624, 0.874, 0, -0.0184, 0},
	{-0.2, 0.11, 0.31, 0.22, 0, -18}, {-0.2, 0.16, 0.41, -0.22, 0, 18},
	{0.1, 0.21, 0.25, 0, 0.35, 0}, {0.1, 0.046, 0.046, 0, 0.1, 0}, {0.1, 0.046, 0.046, 0, -0.1, 0},
	{0.1, 0.046, 0.023, -0.08, -0.605, 0}, {0.1, 0.023, 0.023, 0, -0.606, 0}, {0.1, 0.023, 0.046, 0.06, -0.605, 0},
}

// Phantom returns the modified Shepp-Logan phantom, sampled at points from −1 to 1 as MATLAB's is.
func Phantom[T solver.Float](size int) *imaging.Image[T] {
	m := imaging.New[T](size, size, 1)
	half := max(float64(size-1)/2, 0.5)
	parallel.For(0, size, func(_, row int) {
		y, sums := (float64(size-1)/2-float64(row))/half, make([]float64, size)
		for _, e := range head {
			sin, cos := math.Sincos(e.degrees * math.Pi / 180)
			for column := range sums {
				dx, dy := (float64(column)-float64(size-1)/2)/half-e.x, y-e.y
				if u, v := (dx*cos+dy*sin)/e.a, (dy*cos-dx*sin)/e.b; u*u+v*v <= 1 {
					sums[column] += e.density
				}
			}
		}
		for column, sum := range sums {
			m.Planes[0][row*size+column] = T(math.Round(sum*10) / 10)
		}
	})
	return m
}
