package radon

import (
	"context"
	"fmt"
	"math"

	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/solver"
)

// A Filter is the window on the ramp of filtered back-projection. The empty one means Ramp.
type Filter string

// The filters, from sharpest to smoothest.
const (
	Ramp       Filter = "ramp"
	SheppLogan Filter = "shepp-logan"
	Hann       Filter = "hann"
)

// Validate returns an error for an unknown filter.
func (f Filter) Validate() error {
	if f != "" && f != Ramp && f != SheppLogan && f != Hann {
		return fmt.Errorf("the filter is %q, not ramp, shepp-logan or hann", f)
	}
	return nil
}

func (f Filter) window(frequency float64) float64 {
	switch {
	case f == SheppLogan && frequency != 0:
		return math.Sin(frequency/2) / (frequency / 2)
	case f == Hann:
		return (1 + math.Cos(frequency)) / 2
	}
	return 1
}

// filterBatch is how many views are filtered in one piece, and blockRows how many rows of the slice
// take a view before the next view, so that both stay in cache.
const filterBatch, blockRows = 30, 16

// FBP sets slice to the filtered back-projection of a sinogram. It takes any angles, weighs the rays
// that a short scan or an offset detector sees twice, and carries on rows that the object overfills.
func FBP[T solver.Float](ctx context.Context, slice, sinogram []T, g Geometry, filter Filter, threads int) error {
	if err := g.Validate(); err != nil {
		return err
	}
	if err := filter.Validate(); err != nil {
		return err
	}
	if len(slice) != g.Size*g.Size || len(sinogram) != len(g.Angles)*g.Bins {
		return fmt.Errorf("%d pixels and %d readings do not fit the geometry", len(slice), len(sinogram))
	}
	wide := widen(g)
	rows, err := filterViews(ctx, sinogram, wide, filter, threads)
	if err != nil {
		return err
	}
	flat := wide.Geometry
	if g.Beam == Arc {
		rows, flat = flatten(rows, flat, threads)
	}
	return smear(ctx, slice, rows, flat, threads)
}

// filterViews returns the weighted, filtered rows of the wide detector, each with a zero at both ends.
func filterViews[T solver.Float](ctx context.Context, sinogram []T, d detector, filter Filter, threads int) ([][]T, error) {
	views, length := len(d.Angles), fft.FastLength(2*d.Bins, 32)
	rows := splitRows[T](views, d.Bins)
	plans, batches := make([]*fft.Plan[T], parallel.Workers(threads)), make([][]T, parallel.Workers(threads))
	response := rampResponse(d.Geometry, length)
	plans[0] = fft.NewPlan[T](filterBatch, length, 1)
	ramp := plans[0].RealFilter(func(i int) float64 {
		_, across := plans[0].Frequency(i)
		return real(response[i%length]) * filter.window(across)
	})
	return rows, parallel.Try(threads, (views+filterBatch-1)/filterBatch, func(worker, step int) error {
		if batches[worker] == nil {
			if batches[worker] = memory.Make[T](filterBatch * length); worker > 0 {
				plans[worker] = fft.NewPlan[T](filterBatch, length, 1)
			}
		}
		batch, first := batches[worker], step*filterBatch
		clear(batch)
		for v := first; v < min(views, first+filterBatch); v++ {
			prepareView(batch[(v-first)*length:][:d.Bins], sinogram[v*d.measured:][:d.measured], d, v)
		}
		plans[worker].Apply(batch, batch, ramp)
		for v := first; v < min(views, first+filterBatch); v++ {
			copy(rows[v][1:d.Bins-1], batch[(v-first)*length+1:])
		}
		return ctx.Err()
	})
}

// splitRows returns rows of zeros with the margin that simd.Smear needs.
func splitRows[T solver.Float](views, bins int) [][]T {
	stride := bins + simd.SmearMargin
	all, rows := memory.Make[T](views*stride), make([][]T, views)
	for v := range rows {
		rows[v] = all[v*stride:][:stride]
	}
	return rows
}

// rampResponse transforms the band-limited ramp's samples. Sampling |ω| itself would lose the mean.
func rampResponse(g Geometry, length int) []complex128 {
	taps, spacing := make([]float64, length), g.Pitch/g.Magnification()
	taps[0] = 1 / (4 * spacing)
	for k := 1; k < g.Bins; k += 2 {
		distance := float64(k)
		if step := g.Pitch / g.SourceDetector; g.Beam == Arc {
			distance = math.Sin(distance*step) / step
		}
		taps[k] = -1 / (math.Pi * math.Pi * distance * distance * spacing)
		taps[length-k] = taps[k]
	}
	return fft.NewPlan[float64](1, length, 1).DFT(taps)
}

// flatten resamples a curved detector's filtered rows onto a flat one, finely enough to blur them no further.
func flatten[T solver.Float](rows [][]T, arc Geometry, threads int) ([][]T, Geometry) {
	const finer = 2
	flat := arc
	flat.Beam, flat.Pitch = Fan, arc.Pitch/finer
	flat.Axis = finer * min(arc.Shadow()+2, 4*float64(arc.Bins))
	flat.Axis = math.Ceil(max(flat.Axis, min(flat.Shadow()+2, 2*flat.Axis))) + finer*(arc.Axis-math.Floor(arc.Axis))
	flat.Bins = 2 * int(flat.Axis+1)
	places, gains := make([]float64, flat.Bins), make([]T, flat.Bins)
	for j := 1; j < flat.Bins-1; j++ {
		angle := flat.FanAngle(float64(j))
		places[j] = min(max(arc.Axis+angle*arc.SourceDetector/arc.Pitch, 0), float64(arc.Bins-1))
		gains[j] = T(math.Pow(math.Cos(angle), 2)) // from the distance along the ray to that along the central ray
	}
	out := splitRows[T](len(rows), flat.Bins)
	parallel.For(threads, len(rows), func(_, v int) {
		for j, place := range places {
			i := int(place)
			out[v][j] = gains[j] * (rows[v][i] + T(place-float64(i))*(rows[v][i+1]-rows[v][i]))
		}
	})
	return out, flat
}

// smear adds each view to every pixel, interpolating on a flat detector.
func smear[T solver.Float](ctx context.Context, slice []T, rows [][]T, g Geometry, threads int) error {
	sines, cosines := make([]float64, len(rows)), make([]float64, len(rows))
	for v, degrees := range g.Angles {
		sines[v], cosines[v] = math.Sincos(degrees * math.Pi / 180)
	}
	perBin, perDepth, middle := 1/g.Spacing(), g.Pixel/g.SourceOrigin, float64(g.Size-1)/2
	if g.Beam == Parallel {
		perDepth = 0
	}
	clear(slice)
	return parallel.Try(threads, (g.Size+blockRows-1)/blockRows, func(_, block int) error {
		for v, samples := range rows {
			sin, cos := sines[v], cosines[v]
			for row := block * blockRows; row < min(g.Size, (block+1)*blockRows); row++ {
				// The row's first pixel is at (x, y). Its depth is its distance from the source, over the axis's.
				x, y := -middle, middle-float64(row)
				depth, tilt := 1+perDepth*(y*cos-x*sin), -perDepth*sin
				start, slope := perBin*(x*cos+y*sin)+g.Axis*depth, perBin*cos+g.Axis*tilt
				simd.Smear(slice[row*g.Size:][:g.Size], samples, T(start), T(slope), T(depth), T(tilt))
			}
		}
		return ctx.Err()
	})
}
