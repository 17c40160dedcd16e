package ct

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/prslev/prslev/internal/coverage"
	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/radon"
	"github.com/prslev/prslev/solver"
)

// Doubts returns warnings about what a sinogram of line integrals, or its geometry, seems to be instead.
// Each names the command's flag that mends it. fromCounts says that FromCounts made the sinogram.
func Doubts[T solver.Float](sinogram []T, g radon.Geometry, fromCounts bool) (warnings []string) {
	views := len(g.Angles)
	if span := coverage.Of(g.Angles).Span; views > 7 && span < 2.05*math.Pi {
		warnings = append(warnings, fmt.Sprintf("the views span only %.3g degrees: --range and --step are in degrees, not radians", span))
	}
	if min(views, g.Bins) < 8 {
		return warnings
	}
	// Every view sees the whole object, so the views' sums agree better than the bins' sums do.
	ofViews, ofBins := make([]float64, views), make([]float64, g.Bins)
	for v := range ofViews {
		for j, value := range sinogram[v*g.Bins:][:g.Bins] {
			ofViews[v] += float64(value) / float64(g.Bins)
			ofBins[j] += float64(value) / float64(views)
		}
	}
	if spread := stat.StdDev(ofViews, nil); spread > 3*stat.StdDev(ofBins, nil) && spread > 0.05*math.Abs(stats.Mean(ofViews)) {
		return append(warnings, "the sinogram looks transposed: each row should be a view; if its views are columns, pass --transpose")
	}
	// Air attenuates least, so edges that read more than the rest are light, not attenuation.
	left, right := edgeLevels(sinogram, g.Bins)
	darkest, noise := slices.Min(ofBins[g.Bins/8:g.Bins-g.Bins/8]), estimateNoise(sinogram, g.Bins)
	edges, middle := min(left, right), stats.Mean(ofBins[g.Bins/4:g.Bins-g.Bins/4])
	if edges-middle > noise/2 && edges-darkest > 0.05*math.Abs(edges) {
		if fromCounts {
			return append(warnings, "the object is brighter than the open beam: if the input holds line integrals, leave out --counts")
		}
		return append(warnings, "the edges read more than the object, as raw intensities do: if the input holds counts, pass --counts or --flats")
	}
	return warnings
}
