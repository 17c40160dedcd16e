package sampledata

import (
	"math"

	"github.com/prslev/prslev/imaging"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/solver"
)

type colour [3]float64

func (c colour) times(k float64) colour { return colour{k * c[0], k * c[1], k * c[2]} }

func (c colour) towards(d colour, share float64) colour {
	share = min(max(share, 0), 1)
	return colour{c[0] + share*(d[0]-c[0]), c[1] + share*(d[1]-c[1]), c[2] + share*(d[2]-c[2])}
}

// draw averages a few points in each pixel. Lengths are in heights of the picture, from its top left corner.
func draw[T solver.Float](width, height, channels int, shade func(x, y float64) colour) *imaging.Image[T] {
	const points = 2
	m := imaging.New[T](width, height, channels)
	parallel.For(0, height, func(_, row int) {
		for i := range width * points * points {
			column := i / (points * points)
			c := shade((float64(column)+(float64(i%points)+0.5)/points)/float64(height), (float64(row)+(float64(i/points%points)+0.5)/points)/float64(height))
			for channel, plane := range m.Planes {
				plane[row*width+column] += T(min(max(c[channel], 0.02), 0.95) / (points * points))
			}
		}
	})
	return m
}

// chance returns a fixed number in 0..1 for each point of the grid.
func chance(x, y float64) float64 {
	h := uint64(int64(math.Floor(x)))*0x9e3779b97f4a7c15 ^ uint64(int64(math.Floor(y)))*0xc2b2ae3d27d4eb4f
	h = (h ^ h>>29 + 1) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>32) * 0x94d049bb133111eb
	return float64(h>>11) / (1 << 53)
}

func fraction(x float64) float64 { return x - math.Floor(x) }

// mottle is smooth noise about 0, with detail at several scales.
func mottle(x, y float64, octaves int) (sum float64) {
	for weight := 1.0; octaves > 0; octaves, weight, x, y = octaves-1, weight*0.55, 2*x+17, 2*y+5 {
		u, v := fraction(x), fraction(y)
		u, v = u*u*(3-2*u), v*v*(3-2*v)
		top, bottom := chance(x, y)*(1-u)+chance(x+1, y)*u, chance(x, y+1)*(1-u)+chance(x+1, y+1)*u
		sum += weight * (top*(1-v) + bottom*v - 0.5)
	}
	return sum
}
