package ct

import (
	"errors"
	"math"
	"slices"

	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/solver"
)

// FromCounts turns a sinogram of intensities into line integrals, in place. flat and dark hold the mean
// readings of each bin with the beam on and off. A nil dark is 0, and a nil flat is estimated from the edge bins.
// Readings at or below the dark level become NaN, for Repair to mend.
func FromCounts[T solver.Float](sinogram []T, bins int, flat, dark []T) error {
	if dark == nil {
		dark = make([]T, bins)
	}
	if len(dark) != bins || flat != nil && len(flat) != bins {
		return errors.New("the flats and darks must have as many bins as the sinogram")
	}
	for i := range sinogram {
		sinogram[i] -= dark[i%bins]
	}
	open := make([]T, bins)
	if flat == nil {
		left, right := edgeLevels(sinogram, bins)
		open = slices.Repeat([]T{T(max(left, right))}, bins)
	}
	for j := range flat {
		open[j] = flat[j] - dark[j]
	}
	for i, count := range sinogram {
		if sinogram[i] = T(math.NaN()); count > 0 && open[i%bins] > 0 {
			sinogram[i] = T(math.Log(float64(open[i%bins] / count)))
		}
	}
	return nil
}

// band returns the finite readings of bins from..to.
func band[T solver.Float](sinogram []T, bins, from, to int) (values []T) {
	for view := range slices.Chunk(sinogram, bins) {
		for _, value := range view[from:to] {
			if stats.Finite(value) {
				values = append(values, value)
			}
		}
	}
	return values
}

// edgeLevels returns the usual reading near each end of the detector.
func edgeLevels[T solver.Float](sinogram []T, bins int) (left, right float64) {
	width := min(max(bins/40, 1), 16)
	return stats.Median(band(sinogram, bins, 0, width)), stats.Median(band(sinogram, bins, bins-width, bins))
}

// Repair replaces readings that are not finite from their neighbours, and returns how many there were.
func Repair[T solver.Float](sinogram []T, bins int) (repaired int, err error) {
	views, blankViews := len(sinogram)/bins, 0
	for view := range slices.Chunk(sinogram, bins) {
		count := bridge(view, 1, bins)
		if repaired += count; count == bins {
			blankViews++
		}
	}
	if blankViews == views {
		return repaired, errors.New("the sinogram holds no usable readings")
	}
	for j := 0; blankViews > 0 && j < bins; j++ {
		bridge(sinogram[j:], bins, views)
	}
	return repaired, nil
}

// bridge interpolates the gaps in n values that lie a stride apart, and returns how many were missing.
func bridge[T solver.Float](values []T, stride, n int) (missing int) {
	last := -1
	for i := 0; i <= n; i++ {
		if i < n && !stats.Finite(values[i*stride]) {
			missing++
			continue
		}
		for k := last + 1; k < i && missing < n; k++ {
			switch {
			case last < 0:
				values[k*stride] = values[i*stride]
			case i == n:
				values[k*stride] = values[last*stride]
			default:
				values[k*stride] = values[last*stride] + (values[i*stride]-values[last*stride])*T(k-last)/T(i-last)
			}
		}
		last = i
	}
	return missing
}

// estimateNoise takes the median of second differences in both directions, which smooth data leaves to noise.
func estimateNoise[T solver.Float](sinogram []T, bins int) float64 {
	views := len(sinogram) / bins
	bend := func(i int) float64 { return float64(sinogram[i-1] - 2*sinogram[i] + sinogram[i+1]) }
	var details []float64
	for v := 1; v < views-1; v += len(sinogram)/50_000 + 1 {
		for i := v*bins + 1; i < (v+1)*bins-1; i++ {
			details = append(details, (bend(i-bins)-2*bend(i)+bend(i+bins))/6)
		}
	}
	return stats.Deviation(details)
}
