package ct

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/prslev/prslev/radon"
)

// A Scan is what the user knows of a scan, as in a geometry file. Zero values take the defaults.
// Lengths share one unit, and angles are in degrees.
type Scan struct {
	Beam                         radon.Beam // Fan by default
	SourceOrigin, SourceDetector float64
	Pitch                        float64 // 1 by default
	Pixel                        float64 // by default the pitch, as it is at the axis
	Size                         int     // by default the number of bins

	// The views are listed, or lie Step apart, or spread over Range with its end left out.
	// By default that is a full turn, or half a turn for parallel beams. Start is added to them all.
	Angles             []float64
	Step, Range, Start float64
	Radians            bool // the listed angles are in radians
	Clockwise          bool
	// Transposed says that the file has a column for each view. It is for the file's reader to act on.
	Transposed bool

	// Axis is the bin that the axis projects onto. If it is nil, Middle says to take the middle bin rather than to search.
	Axis   *float64
	Middle bool

	// Views and Bins are the sinogram's size, to simulate or to check against.
	Views, Bins int
	// Low and High are the line integrals that an integer file's black and white stand for.
	Low, High float64
}

// ErrNoDistances marks a fan beam whose distances are unknown.
var ErrNoDistances = errors.New("a fan beam needs --source-origin and --source-detector; for parallel rays, pass --beam parallel")

// Geometry completes the scan for a sinogram of the given size. If the axis is not known, it is put in the middle.
// Errors name the command's flag that mends them.
func (s Scan) Geometry(views, bins int) (radon.Geometry, error) {
	g := radon.Geometry{
		Beam: cmp.Or(s.Beam, radon.Fan), Bins: bins, Pitch: cmp.Or(s.Pitch, 1), Axis: float64(bins-1) / 2,
		SourceOrigin: s.SourceOrigin, SourceDetector: s.SourceDetector, Size: cmp.Or(s.Size, bins),
	}
	if s.Axis != nil {
		g.Axis = *s.Axis
	}
	hint := ""
	if views != bins && (len(s.Angles) == bins || s.Views == bins) {
		hint = "; --transpose exchanges rows and columns"
	}
	switch {
	case views < 1 || views > radon.MaxRays/max(bins, 1):
		return g, fmt.Errorf("%d views of %d bins: a sinogram holds 1 to %d readings", views, bins, radon.MaxRays)
	case g.Beam != radon.Parallel && (s.SourceOrigin == 0 || s.SourceDetector == 0):
		return g, ErrNoDistances
	case g.Beam != radon.Parallel && s.SourceDetector < s.SourceOrigin:
		return g, errors.New("--source-detector is less than --source-origin: both are measured from the source")
	case s.Angles != nil && len(s.Angles) != views:
		return g, fmt.Errorf("--angles lists %d angles, but the sinogram has %d views%s", len(s.Angles), views, hint)
	case cmp.Or(s.Views, views) != views || cmp.Or(s.Bins, bins) != bins:
		return g, fmt.Errorf("the geometry file is for %d views of %d bins, but the sinogram has %d of %d%s", cmp.Or(s.Views, views), cmp.Or(s.Bins, bins), views, bins, hint)
	case !s.Radians && len(s.Angles) > 7 && slices.Max(s.Angles)-slices.Min(s.Angles) < 2.02*math.Pi:
		return g, fmt.Errorf("--angles spans only %.3g degrees: if the list is in radians, pass --radians", slices.Max(s.Angles)-slices.Min(s.Angles))
	case g.Axis < -0.5 || g.Axis > float64(bins)-0.5:
		return g, fmt.Errorf("--axis %g is off the detector, whose bins are numbered from 0 to %d", g.Axis, bins-1)
	}
	g.Pixel, g.Angles = cmp.Or(s.Pixel, g.Pitch/g.Magnification()), s.angles(g.Beam, views)
	err := g.Validate()
	if errors.Is(err, radon.ErrSourceInside) {
		err = fmt.Errorf("%w: --source-origin, --pitch and --pixel must share one unit, or --size must be smaller", err)
	}
	return g, err
}

func (s Scan) angles(beam radon.Beam, views int) []float64 {
	sign, whole := 1.0, 360.0
	if s.Clockwise {
		sign = -1
	}
	if beam == radon.Parallel {
		whole = 180
	}
	angles := radon.EvenAngles(views, s.Start, sign*cmp.Or(s.Step, cmp.Or(s.Range, whole)/float64(views)))
	if s.Radians {
		sign *= 180 / math.Pi
	}
	for i, angle := range s.Angles {
		angles[i] = s.Start + sign*angle
	}
	return angles
}

// defaultViews is the number of views to simulate.
const defaultViews = 360

// Simulating returns the scan with its blanks filled for projecting a square picture: pixels of 1,
// a source well clear of it, and bins that cover it.
func (s Scan) Simulating(size int) Scan {
	s.Beam, s.Size, s.Pixel, s.Pitch = cmp.Or(s.Beam, radon.Fan), size, cmp.Or(s.Pixel, 1), cmp.Or(s.Pitch, 1)
	if s.Beam != radon.Parallel {
		s.SourceOrigin = cmp.Or(s.SourceOrigin, s.SourceDetector/1.5, max(800, 2*float64(size)*s.Pixel))
		s.SourceDetector = cmp.Or(s.SourceDetector, 1.5*s.SourceOrigin)
	}
	s.Views = cmp.Or(s.Views, len(s.Angles), defaultViews)
	g := radon.Geometry{Beam: s.Beam, Pitch: s.Pitch, SourceOrigin: s.SourceOrigin, SourceDetector: s.SourceDetector, Size: size, Pixel: s.Pixel}
	if shadow := g.Shadow(); shadow < radon.MaxRays {
		s.Bins = cmp.Or(s.Bins, 2*int(math.Ceil(shadow)))
	}
	s.Bins, s.Middle = max(s.Bins, 1), s.Axis == nil
	return s
}
