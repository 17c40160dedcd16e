package deblur

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/prslev/prslev/imaging"
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/internal/simd"
	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/solver"
)

// clipLevel is the share of white above which an integer sample may have been clipped.
// It allows for the noise and compression that were added afterwards.
const clipLevel = 0.98

// A scene is the picture as the solver sees it.
type scene[T solver.Float] struct {
	width, height int
	planes        [][]T
	// hidden marks the pixels that say nothing: transparent, or not finite. It is nil if there are none.
	// Their samples in planes are filled from their surroundings.
	hidden []bool
	// white is the level above which a sample is clipped, or +Inf.
	white T
	// nonNegative says that the file could hold no negative light.
	nonNegative bool
	// scale is the size of the bright samples. The weights are tuned for a scale of 1.
	scale float64
}

func newScene[T solver.Float](m *imaging.Image[T], linear bool, threads int) (*scene[T], error) {
	s := &scene[T]{width: m.Width, height: m.Height, planes: m.Planes, white: T(math.Inf(1))}
	if m.Levels > 0 {
		s.white, s.nonNegative = clipLevel, m.Depth <= imaging.Uint32
	}
	s.findHidden(m)
	if s.hidden != nil && !slices.Contains(s.hidden, false) && m.Alpha == nil {
		return nil, errors.New("the picture holds no finite samples")
	}
	if linear || s.hidden != nil {
		s.planes = memory.Planes[T](len(m.Planes), m.Width*m.Height)
		for c, plane := range s.planes {
			if copy(plane, m.Planes[c]); linear {
				mapSamples(plane, toLinear, threads)
			}
			if s.hidden != nil {
				fillHidden(plane, s.hidden, s.width, s.height)
			}
		}
	}
	if linear {
		s.white = T(toLinear(float64(s.white)))
	}
	s.scale = s.brightLevel()
	return s, nil
}

func (s *scene[T]) findHidden(m *imaging.Image[T]) {
	hide := func(plane []T, unseen func(T) bool) {
		for i, value := range plane {
			if unseen(value) {
				if s.hidden == nil {
					s.hidden = make([]bool, len(plane))
				}
				s.hidden[i] = true
			}
		}
	}
	hide(m.Alpha, func(alpha T) bool { return !(alpha > 0) })
	for _, plane := range m.Planes {
		if m.Levels == 0 && !stats.Finite(simd.Dot(plane, plane)) {
			hide(plane, func(value T) bool { return !stats.Finite(value) })
		}
	}
}

// brightLevel passes over a few hot pixels, unless they are all that is lit, as in a field of stars.
func (s *scene[T]) brightLevel() float64 {
	var sample []T
	for _, plane := range s.planes {
		sample = append(sample, stats.Sample(plane, 1<<14)...)
	}
	level := max(stats.Quantile(sample, 0.999), -stats.Quantile(sample, 0.001))
	for _, plane := range s.planes {
		if level == 0 {
			level = float64(max(slices.Max(plane), -slices.Min(plane)))
		}
	}
	return cmp.Or(level, 1)
}

// fillHidden sets the hidden samples from ever coarser averages of the others.
func fillHidden[T solver.Float](plane []T, hidden []bool, width, height int) {
	if !slices.Contains(hidden, true) {
		return
	}
	if len(plane) == 1 {
		plane[0] = 0
		return
	}
	half := (width + 1) / 2
	parent := func(i int) int { return i/width/2*half + i%width/2 }
	n := half * ((height + 1) / 2)
	coarse, counts, empty := make([]T, n), make([]uint8, n), make([]bool, n)
	for i, value := range plane {
		if !hidden[i] {
			coarse[parent(i)] += value
			counts[parent(i)]++
		}
	}
	for i, count := range counts {
		coarse[i], empty[i] = coarse[i]/T(max(count, 1)), count == 0
	}
	fillHidden(coarse, empty, half, (height+1)/2)
	for i := range plane {
		if hidden[i] {
			plane[i] = coarse[parent(i)]
		}
	}
}

// clipped reports whether a sample lies in a 2×2 block of white. A lone white sample is more likely noise.
func (s *scene[T]) clipped(plane []T, x, y int) bool {
	bright := func(x, y int) bool {
		return x >= 0 && y >= 0 && x < s.width && y < s.height && plane[y*s.width+x] > s.white
	}
	for _, d := range [][2]int{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		if bright(x+d[0], y) && bright(x, y+d[1]) && bright(x+d[0], y+d[1]) {
			return bright(x, y)
		}
	}
	return false
}

func mapSamples[T solver.Float](plane []T, curve func(float64) float64, threads int) {
	parallel.Spans(threads, len(plane), 1<<16, func(from, to int) {
		for i := from; i < to; i++ {
			plane[i] = T(curve(float64(plane[i])))
		}
	})
}

// toLinear undoes the sRGB curve, and toSRGB applies it. Both carry on past 0 and 1.
func toLinear(v float64) float64 {
	if v <= 0.04045 || math.IsInf(v, 1) {
		return v / 12.92
	}
	return math.Exp(2.4 * math.Log((v+0.055)/1.055))
}

func toSRGB(v float64) float64 {
	if v <= 0.04045/12.92 {
		return v * 12.92
	}
	return 1.055*math.Exp(math.Log(v)/2.4) - 0.055
}
