package deblur

import (
	"cmp"
	"math/rand/v2"

	"github.com/prslev/prslev/imaging"
	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/operators"
	"github.com/prslev/prslev/solver"
)

// Simulate blurs a picture, and adds normal noise of the given standard deviation. The result has the same size.
// Nobody knows what lies past an Open border, so the edge pixels are carried on there.
func Simulate[T solver.Float](m *imaging.Image[T], kernel operators.Kernel, border Border, noise float64, seed uint64) (*imaging.Image[T], error) {
	if err := cmp.Or(m.Validate(), border.validate()); err != nil {
		return nil, err
	}
	kernel, err := fitKernel(kernel, m.Width, m.Height)
	if err != nil {
		return nil, err
	}
	s, err := newScene(m, false, 0)
	if err != nil {
		return nil, err
	}
	source := func(i, n int) int {
		if cmp.Or(border, Open) == Open {
			return min(max(i, 0), n-1)
		}
		return border.fold(i, n)
	}
	// Tiles overlap by the kernel's size, and their wrapped margins are thrown away.
	side := func(length, taps int) int { return fft.FastLength(min(length, max(512, 2*taps))+2*(taps/2), 16) }
	width, height, left, top := side(m.Width, kernel.Width), side(m.Height, kernel.Height), kernel.Width/2, kernel.Height/2
	blur, tile := operators.NewConvolution[T](kernel, width, height, 0), memory.Make[T](width*height)
	result, random := blankResult(m, m.Bounds()), rand.New(rand.NewPCG(seed, 0))
	for c, plane := range result.Planes {
		for y0 := 0; y0 < m.Height; y0 += height - 2*top {
			for x0 := 0; x0 < m.Width; x0 += width - 2*left {
				for y := range height {
					row := s.planes[c][source(y0+y-top, m.Height)*m.Width:]
					for x := range width {
						tile[y*width+x] = row[source(x0+x-left, m.Width)]
					}
				}
				blur.Apply(tile, tile)
				for y := range min(height-2*top, m.Height-y0) {
					copy(plane[(y0+y)*m.Width+x0:][:min(width-2*left, m.Width-x0)], tile[(top+y)*width+left:])
				}
			}
		}
		stats.AddNoise(plane, noise, random)
	}
	return result, nil
}
