package operators

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/prslev/prslev/internal/stats"
)

// A Kernel is the picture that a point of light leaves. Its centre is at (Height/2, Width/2), rounded down.
type Kernel struct {
	Width, Height int
	Taps          []float64 // row by row, with sum 1
}

// NewKernel scales a copy of the taps to sum 1.
func NewKernel(width, height int, taps []float64) (Kernel, error) {
	sum, size := floats.Sum(taps), floats.Norm(taps, 1)
	switch {
	case len(taps) == 0:
		return Kernel{}, errors.New("the kernel is empty")
	case width < 1 || len(taps) != width*height:
		return Kernel{}, fmt.Errorf("a kernel of %d×%d cannot hold %d numbers", width, height, len(taps))
	case !stats.Finite(size):
		return Kernel{}, errors.New("the kernel holds a number that is not finite")
	case math.Abs(sum) <= 1e-6*size:
		return Kernel{}, errors.New("the kernel sums to zero, so it is not a blur")
	}
	return Kernel{width, height, floats.ScaleTo(make([]float64, len(taps)), 1/sum, taps)}, nil
}

// square builds a kernel from its value at each offset from the centre, with y down.
func square(width int, value func(x, y float64) float64) Kernel {
	taps := make([]float64, width*width)
	for i := range taps {
		taps[i] = value(float64(i%width-width/2), float64(i/width-width/2))
	}
	floats.Scale(1/floats.Sum(taps), taps)
	return Kernel{width, width, taps}
}

// Identity returns the kernel of no blur.
func Identity() Kernel { return Kernel{1, 1, []float64{1}} }

// Gaussian returns a Gaussian of standard deviation sigma > 0, sampled on width taps across.
// A width of 0 means 2⌈4σ⌉+1.
func Gaussian(sigma float64, width int) Kernel {
	if width == 0 {
		width = 2*int(math.Ceil(4*sigma)) + 1
	}
	return square(width, func(x, y float64) float64 {
		r := math.Hypot(x, y) / sigma
		return math.Exp(-r * r / 2)
	})
}

// overlap returns how much of the pixel at offset t lies within reach of 0.
func overlap(t, reach float64) float64 { return max(0, min(t+0.5, reach)-max(t-0.5, -reach)) }

// oddWidth returns the fewest pixels, centred on one, that cover ±reach.
func oddWidth(reach float64) int { return 2*int(math.Ceil(reach-0.5-1e-9)) + 1 }

// Disk returns the blur of a lens out of focus. Each tap is its pixel's area within the radius, which is above 0.
func Disk(radius float64) Kernel {
	if radius <= 0.5 {
		return Identity()
	}
	const slices = 32
	return square(oddWidth(radius), func(x, y float64) (area float64) {
		for i := range slices {
			t := x + (float64(i)+0.5)/slices - 0.5
			area += overlap(y, math.Sqrt(max(0, radius*radius-t*t)))
		}
		return area
	})
}

// Box returns the mean over a centred square. Unless the width is odd, its outer pixels are covered in part.
func Box(width float64) Kernel {
	reach := max(width, 1) / 2
	return square(oddWidth(reach), func(x, y float64) float64 { return overlap(x, reach) * overlap(y, reach) })
}

// Motion returns a straight streak, at an angle anticlockwise from horizontal.
// Each tap is the streak's length within its pixel.
func Motion(length, degrees float64) Kernel {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	reach := max(length, 1) / 2
	return square(oddWidth(reach*max(math.Abs(sin), math.Abs(cos))), func(x, y float64) float64 {
		from, to := -reach, reach
		for _, axis := range [][2]float64{{x, cos}, {y, -sin}} {
			a, b := (axis[0]-0.5)/axis[1], (axis[0]+0.5)/axis[1]
			from, to = max(from, min(a, b)), min(to, max(a, b))
		}
		return max(0, to-from)
	}).Trim()
}

// Trim drops outer rows and columns of zeros, in pairs so that the centre stays in place.
func (k Kernel) Trim() Kernel {
	reachX, reachY := 0, 0
	for i, tap := range k.Taps {
		if x, y := i%k.Width-k.Width/2, i/k.Width-k.Height/2; tap != 0 {
			reachX, reachY = max(reachX, x, -x), max(reachY, y, -y)
		}
	}
	trimmed := Kernel{Width: min(k.Width, 2*reachX+1), Height: min(k.Height, 2*reachY+1)}
	left, top := k.Width/2-trimmed.Width/2, k.Height/2-trimmed.Height/2
	for y := range trimmed.Height {
		trimmed.Taps = append(trimmed.Taps, k.Taps[(top+y)*k.Width+left:][:trimmed.Width]...)
	}
	return trimmed
}
