package ct

import (
	"math"
	"slices"

	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/solver"
)

// RemoveRings mends the columns of a sinogram that are dead or that read too high or low, in place.
// Each would leave a ring round the axis. A thin ring that really is centred there is taken for a fault too.
func RemoveRings[T solver.Float](sinogram []T, bins int) {
	views := len(sinogram) / bins
	if views < 8 || bins < 16 {
		return
	}
	noise := estimateNoise(sinogram, bins)
	dead := findDead(sinogram, bins)
	replace(sinogram, dead)

	// A stripe stands off its neighbours in most views, which the object's own detail does not.
	striped := dead
	for j, gap := range columnGaps(sinogram, bins, medianFilter[T](2)) {
		striped[j] = striped[j] || math.Abs(gap) > 0.5*noise
	}
	for i := 0; i < 3 && slices.Contains(striped, false); i++ {
		subtract(sinogram, columnGaps(sinogram, bins, func(dst, row []T) { blank(dst, row, striped) }))
	}
	replace(sinogram, findErratic(sinogram, bins, noise))

	// What is left is faint, and in every column. The limit spares the object's own round features.
	faint := columnGaps(sinogram, bins, medianFilter[T](5))
	for j, gap := range faint {
		faint[j] = min(max(gap, -noise), noise)
	}
	subtract(sinogram, faint)
}

// replace interpolates the marked columns from the others.
func replace[T solver.Float](sinogram []T, marked []bool) {
	if slices.Contains(marked, true) && slices.Contains(marked, false) {
		for row := range slices.Chunk(sinogram, len(marked)) {
			blank(row, row, marked)
		}
	}
}

// findErratic marks the columns whose error changes with the signal: those that spike, alone or
// with one neighbour, in a tenth of the views.
func findErratic[T solver.Float](sinogram []T, bins int, noise float64) []bool {
	spikes, erratic := make([]int, bins), make([]bool, bins)
	for row := range slices.Chunk(sinogram, bins) {
		for j := 3; j < bins-3; j++ {
			low, high := min(row[j-3], row[j-2], row[j+2], row[j+3]), max(row[j-3], row[j-2], row[j+2], row[j+3])
			if max(row[j]-high, low-row[j]) > (high-low)/2+T(4*noise) {
				spikes[j]++
			}
		}
	}
	for j, count := range spikes {
		erratic[j] = 10*count > len(sinogram)/bins
	}
	return erratic
}

func subtract[T solver.Float](sinogram []T, offsets []float64) {
	converted := stats.Convert[T](offsets)
	for row := range slices.Chunk(sinogram, len(offsets)) {
		simd.Axpby(row, 1, row, -1, converted)
	}
}

// blank copies a row, with the marked bins interpolated from the others.
func blank[T solver.Float](dst, row []T, marked []bool) {
	for j, value := range row {
		if dst[j] = value; marked[j] {
			dst[j] = T(math.NaN())
		}
	}
	bridge(dst, 1, len(dst))
}

// findDead sorts each column over the views. Sound neighbours then agree closely, wherever the object was.
func findDead[T solver.Float](sinogram []T, bins int) []bool {
	views := len(sinogram) / bins
	columns, ranked := make([]T, len(sinogram)), make([]T, len(sinogram))
	simd.TransposeMatrix(columns, views, sinogram, bins, views, bins)
	for column := range slices.Chunk(columns, views) {
		slices.Sort(column)
	}
	simd.TransposeMatrix(ranked, bins, columns, views, bins, views)
	dead, limit := make([]bool, bins), 0.15*stats.Quantile(sinogram, 0.95)
	for j, gap := range columnGaps(ranked, bins, medianFilter[T](3)) {
		dead[j] = math.Abs(gap) > limit
	}
	return dead
}

// columnGaps returns, for each column, the median over the rows of its distance from a prediction.
func columnGaps[T solver.Float](sinogram []T, bins int, predict func(dst, row []T)) []float64 {
	views := len(sinogram) / bins
	columns, predicted, gaps := make([]T, len(sinogram)), make([]T, bins), make([]float64, bins)
	for v := range views {
		row := sinogram[v*bins:][:bins]
		predict(predicted, row)
		for j, value := range row {
			columns[j*views+v] = value - predicted[j]
		}
	}
	for j := range gaps {
		gaps[j] = stats.Median(columns[j*views:][:views])
	}
	return gaps
}

func medianFilter[T solver.Float](reach int) func(dst, row []T) {
	window := make([]T, 2*reach+1)
	return func(dst, row []T) {
		for j := range row {
			if j >= reach && j+reach < len(row) {
				copy(window, row[j-reach:])
			} else {
				for k := range window {
					window[k] = row[fft.Mirror(j+k-reach, len(row))]
				}
			}
			dst[j] = stats.Select(window, reach)
		}
	}
}
