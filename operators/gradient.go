package operators

import (
	"cmp"

	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

// A Gradient takes forward differences. Each row of its output holds a row of differences
// to the right, and then a row of differences downward.
type Gradient[T solver.Float] struct {
	Width, Height int
	// Periodic differences wrap round. Otherwise those that would leave the picture are 0.
	Periodic bool
	// Stride is the distance between rows of the output, if more than 2·Width. The gaps are not touched.
	Stride int
}

func (g Gradient[T]) stride() int { return cmp.Or(g.Stride, 2*g.Width) }

func (g Gradient[T]) rows(field []T, y int) (right, down []T) {
	return field[y*g.stride():][:g.Width], field[y*g.stride()+g.Width:][:g.Width]
}

// Dims implements Linear.
func (g Gradient[T]) Dims() (out, in int) { return g.stride() * g.Height, g.Width * g.Height }

// Apply implements Linear.
func (g Gradient[T]) Apply(dst, x []T) {
	last := g.Width - 1
	for y := range g.Height {
		right, down := g.rows(dst, y)
		row, below := x[y*g.Width:], x[(y+1)%g.Height*g.Width:]
		if len(row) > g.Width { // a whole row is quicker, and its last entry is mended below
			simd.Axpby(right, 1, row[1:], -1, row)
		} else {
			simd.Axpby(right[:last], 1, row[1:], -1, row)
		}
		if right[last] = 0; g.Periodic {
			right[last] = row[0] - row[last]
		} else if y == g.Height-1 {
			below = row
		}
		simd.Axpby(down, 1, below, -1, row)
	}
}

// Adjoint implements Linear.
func (g Gradient[T]) Adjoint(dst, field []T) {
	last := g.Width - 1
	for y := range g.Height {
		row := dst[y*g.Width:][:g.Width]
		right, down := g.rows(field, y)
		_, above := g.rows(field, (y+g.Height-1)%g.Height)
		if y > 0 { // as in Apply
			simd.Differences(row, field[y*g.stride()-1:], right, above, down)
		} else {
			simd.Differences(row[1:], right, right[1:], above[1:], down[1:])
		}
		row[0] = (right[last] - right[0]) + (above[0] - down[0])
		if g.Periodic {
			continue
		}
		row[0] -= right[last]
		row[last] += right[last]
		if y == 0 {
			simd.Axpby(row, 1, row, -1, above)
		}
		if y == g.Height-1 {
			simd.Axpby(row, 1, row, 1, down)
		}
	}
}
