package estimate

import (
	"math"

	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/internal/simd"
)

// A plane is a grey picture.
type plane struct {
	width, height int
	samples       []float32
}

func newPlane(width, height int) plane { return plane{width, height, make([]float32, width*height)} }

func (p plane) row(y int) []float32 { return p.samples[y*p.width:][:p.width] }

// shrink scales a picture down, by averaging over areas.
func (p plane) shrink(scale float64) plane {
	if scale >= 1 {
		return p
	}
	for range 2 {
		rows := newPlane(p.width, max(1, int(float64(p.height)*scale)))
		for y := range rows.height {
			from, to := float64(y)/scale, float64(y+1)/scale
			for source := int(from); source < min(p.height, int(math.Ceil(to))); source++ {
				share := scale * (min(to, float64(source+1)) - max(from, float64(source)))
				simd.Axpby(rows.row(y), 1, rows.row(y), float32(share), p.row(source))
			}
		}
		p = newPlane(rows.height, rows.width)
		simd.TransposeMatrix(p.samples, p.width, rows.samples, rows.width, rows.height, rows.width)
	}
	return p
}

// pad puts the picture in the top left corner of a larger periodic one, and blends its opposite edges.
func (p plane) pad(width, height int) plane {
	padded := newPlane(width, height)
	for y := range p.height {
		copy(padded.row(y), p.row(y))
	}
	fft.Blend(padded.samples, width, width, height, p.width, p.height)
	return padded
}
