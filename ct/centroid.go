package ct

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/prslev/prslev/radon"
	"github.com/prslev/prslev/solver"
)

const (
	// massTolerance is how much the views' sums may differ, as a share, for the whole object to be in each.
	massTolerance = 0.005
	// airTolerance is how far, in bins, the level of the air may pull a centroid.
	airTolerance = 0.08
)

// centroidAxis fits axis + a·cos t + b·sin t to the centroids of parallel views. That uses every view, where
// matching a half turn uses only its ends. It says how far off the axis may be, and
// reports false unless the data is clean enough for centroids.
func centroidAxis[T solver.Float](sinograms [][]T, g radon.Geometry) (axis, doubt float64, ok bool) {
	views, bins := len(g.Angles), float64(g.Bins)
	masses, centroids := make([]float64, views), make([]float64, views)
	var airLevel, airSlope float64
	for _, sinogram := range sinograms {
		for v := range views {
			for j, value := range sinogram[v*g.Bins:][:g.Bins] {
				masses[v] += float64(value)
				centroids[v] += float64(value) * float64(j)
			}
		}
		left, right := edgeLevels(sinogram, g.Bins)
		airLevel, airSlope = airLevel+(left+right)/2, airSlope+right-left
	}
	mass, deviation := stat.MeanStdDev(masses, nil)
	if views < 8 || !(deviation < massTolerance*mass) {
		return 0, 0, false
	}
	terms := mat.NewDense(views, 3, nil)
	for v, degrees := range g.Angles {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		terms.SetRow(v, []float64{1, cos, sin})
		centroids[v] /= masses[v]
	}
	var normal mat.Dense
	var moments, fit mat.VecDense
	normal.Mul(terms.T(), terms)
	moments.MulVec(terms.T(), mat.NewVecDense(views, centroids))
	if fit.SolveVec(&normal, &moments) != nil {
		return 0, 0, false
	}
	axis = fit.AtVec(0)
	pull := (math.Abs(airLevel*(axis-bins/2))*bins + math.Abs(airSlope)*bins*bins/12) / mass
	var misses mat.VecDense
	misses.MulVec(terms, &fit)
	// Over half a turn, the constant's standard error is 2.3 times that of a plain mean.
	standardError := 2.3 * floats.Distance(misses.RawVector().Data, centroids, 2) / float64(views)
	return axis, pull + 2*standardError, pull < airTolerance
}
