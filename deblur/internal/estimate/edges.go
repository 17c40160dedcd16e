package estimate

import (
	"math"
	"slices"

	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/operators"
)

// faintestEdge is the least step in the cartoon that the kernel is fitted to.
const faintestEdge = 0.025

// A canvas is one region at one scale, on a periodic domain.
type canvas struct {
	plane    // the region, without its padding
	plan     *fft.Plan[float32]
	gradient operators.Gradient[float32]

	// Spectra, in the plan's layout.
	blurred, laplacian, response, data, power, work []float32
	blurredSlopes                                   [2][]float32

	picture, field []float32
}

func newCanvas(p plane, margin int) *canvas {
	padded := p.pad(fft.FastLength(p.width+margin, 16), fft.FastLength(p.height+margin, 2))
	plan := fft.NewPlan[float32](padded.height, padded.width, 1)
	c := &canvas{
		plane: p, plan: plan, gradient: operators.Gradient[float32]{Width: padded.width, Height: padded.height, Periodic: true},
		picture: padded.samples, field: memory.Make[float32](2 * len(padded.samples)),
	}
	for _, spectrum := range []*[]float32{&c.blurred, &c.response, &c.data, &c.power, &c.work, &c.blurredSlopes[0], &c.blurredSlopes[1]} {
		*spectrum = plan.NewSpectrum()
	}
	laplacian := plan.Laplacian()
	c.laplacian = plan.Gain(func(i int) complex128 { return complex(laplacian(i), laplacian(i)) })
	plan.Forward(c.blurred, c.picture, plan.Columns)
	c.gradient.Apply(c.field, c.picture)
	for way, slopes := range c.blurredSlopes {
		plan.Forward(slopes, c.field[way*plan.Columns:], 2*plan.Columns)
	}
	return c
}

// correlate adds conj(a)·b to cross, and |a|² to both the real and the imaginary parts of power.
func correlate(cross, power, a, b []float32) {
	for i := 0; i < len(a); i += simd.Cell {
		cross, power := (*[simd.Cell]float32)(cross[i:]), (*[simd.Cell]float32)(power[i:])
		a, b := (*[simd.Cell]float32)(a[i:]), (*[simd.Cell]float32)(b[i:])
		for re := range simd.Lanes {
			im := re + simd.Lanes
			cross[re] += a[re]*b[re] + a[im]*b[im]
			cross[im] += a[re]*b[im] - a[im]*b[re]
			power[re] += a[re]*a[re] + a[im]*a[im]
			power[im] = power[re]
		}
	}
}

// setKernel sets data to conj(K)·B and power to |K|², for restore.
func (c *canvas) setKernel(k operators.Kernel) {
	c.plan.Spread(c.field, k.Taps, k.Width)
	simd.Scale(c.field[:len(c.picture)], 0.5, c.field) // Forward doubles
	c.plan.Forward(c.response, c.field, c.plan.Columns)
	clear(c.data)
	clear(c.power)
	correlate(c.data, c.power, c.response, c.blurred)
}

// restore sets picture to the x that minimises ‖Kx − b‖² + weight·‖∇x − v‖², given the transform of ∇ᵀv in work.
func (c *canvas) restore(weight float32) {
	scale := float32(2 * len(c.picture))
	simd.Axpby(c.work, 1/scale, c.data, weight/scale, c.work)
	simd.Axpby(c.response, 1, c.power, weight, c.laplacian)
	simd.Divide(c.work, c.work, c.response, 1e-12)
	c.plan.Inverse(c.picture, c.plan.Columns, c.work)
}

// follow is restore, for the v in field.
func (c *canvas) follow(weight float32) {
	c.gradient.Adjoint(c.picture, c.field)
	c.plan.Forward(c.work, c.picture, c.plan.Columns)
	c.restore(weight)
}

// keepSteep sets field to the picture's gradient, less those whose square is under the limit.
func (c *canvas) keepSteep(limit float32) {
	c.gradient.Apply(c.field, c.picture)
	for row := range slices.Chunk(c.field, 2*c.plan.Columns) {
		simd.Threshold(row[:len(row)/2], row[len(row)/2:], limit)
	}
}

// findEdges sets picture to a cartoon of the sharp scene: one that fits the kernel with few gradients
// that are not 0, each of which costs lambda. Half-quadratic splitting does it, with a weight that doubles.
func (c *canvas) findEdges(k operators.Kernel, lambda float32) {
	c.setKernel(k)
	simd.Scale(c.work, 1/float32(2*len(c.picture)), c.blurred)
	c.plan.Inverse(c.picture, c.plan.Columns, c.work)
	for weight := 2 * lambda; weight < 4; weight *= 2 {
		c.keepSteep(lambda / weight)
		c.follow(weight)
	}
}

// addEquations adds the normal equations for an n×n kernel that blurs the cartoon's edges into the region's:
// their autocorrelation, over 2n−1 lags each way, and their correlation with the region's gradient.
func (c *canvas) addEquations(auto, cross plane) {
	c.keepSteep(faintestEdge * faintestEdge)
	columns, margin := c.plan.Columns, cross.width/2
	for i, row := range slices.Collect(slices.Chunk(c.field, columns)) {
		if y := i / 2; y < margin || y >= c.height-margin || c.width <= 2*margin {
			clear(row)
		} else {
			clear(row[:margin])
			clear(row[c.width-margin:])
		}
	}
	clear(c.data)
	clear(c.power)
	for way, slopes := range c.blurredSlopes {
		c.plan.Forward(c.work, c.field[way*columns:], 2*columns)
		correlate(c.data, c.power, c.work, slopes)
	}
	for cell := range slices.Chunk(c.power, simd.Cell) {
		clear(cell[simd.Lanes:])
	}
	c.addLags(auto, c.power)
	c.addLags(cross, c.data)
}

func (c *canvas) addLags(lags plane, spectrum []float32) {
	c.plan.Inverse(c.picture, c.plan.Columns, spectrum)
	for y := range lags.height {
		row := c.picture[fft.Wrap(y-lags.height/2, c.plan.Rows)*c.plan.Columns:]
		for x := range lags.width {
			lags.samples[y*lags.width+x] += row[fft.Wrap(x-lags.width/2, c.plan.Columns)] / float32(len(c.picture))
		}
	}
}

// gradientSums hold the sum of gradients' sizes, and of their squares. A wrong kernel rings, which raises the first against the second.
type gradientSums struct{ sizes, squares float64 }

// restoredGradients makes a quick restoration that favours sparse gradients, and sums them away from the borders.
func (c *canvas) restoredGradients(k operators.Kernel, weight float32) (sums gradientSums) {
	const iterations, cut = 5, 0.03
	c.setKernel(k)
	clear(c.work)
	c.restore(weight)
	for range iterations {
		c.gradient.Apply(c.field, c.picture)
		for row := range slices.Chunk(c.field, 2*c.plan.Columns) {
			simd.Shrink(row, row, 2, 1, cut, cut, 0)
		}
		c.follow(weight)
	}
	c.gradient.Apply(c.field, c.picture)
	margin := min(c.width, c.height) / 12
	for y := margin; y < c.height-margin; y++ {
		row := c.field[2*y*c.plan.Columns:]
		for x := margin; x < c.width-margin; x++ {
			square := float64(row[x]*row[x] + row[x+c.plan.Columns]*row[x+c.plan.Columns])
			sums.sizes, sums.squares = sums.sizes+math.Sqrt(square), sums.squares+square
		}
	}
	return sums
}
