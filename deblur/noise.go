package deblur

import (
	"math"

	"github.com/prslev/prslev/internal/stats"
)

// detailFilter is the high-pass filter of Daubechies' wavelet with four vanishing moments. It has unit norm.
var detailFilter = []float64{
	-0.2303778133088965, 0.7148465705529157, -0.6308807679298589, -0.027983769416859854,
	0.18703481171909309, 0.030841381835560764, -0.0328830116668852, -0.010597401785069032,
}

// noiseSamples is enough for an estimate within 1%.
const noiseSamples = 30_000

// estimateNoise takes the median of the finest diagonal detail, which a blurred picture leaves to noise.
// Clipped and hidden places hold too little noise, so they count only if there is little else.
func (s *scene[T]) estimateNoise() float64 {
	filter := func(length int) []float64 {
		if length < len(detailFilter) {
			return []float64{1}
		}
		return detailFilter
	}
	across, down := filter(s.width), filter(s.height)
	if len(across)*len(down) == 1 {
		return 0
	}
	// An odd step visits every position within JPEG's blocks.
	step := int(math.Sqrt(float64(s.width*s.height*len(s.planes))/noiseSamples)) | 1
	integer := !math.IsInf(float64(s.white), 1)
	var sound, all []float64
	for _, plane := range s.planes {
		for top := 0; top+len(down) <= s.height; top += step {
			for left := 0; left+len(across) <= s.width; left += step {
				detail, spoilt := 0.0, false
				for y, weight := range down {
					start, sum := (top+y)*s.width+left, 0.0
					for x, value := range plane[start:][:len(across)] {
						sum += across[x] * float64(value)
						spoilt = spoilt || integer && (value == 0 || value > s.white) || s.hidden != nil && s.hidden[start+x]
					}
					detail += weight * sum
				}
				if all = append(all, detail); !spoilt {
					sound = append(sound, detail)
				}
			}
		}
	}
	if len(sound) < 100 {
		sound = all
	}
	return stats.Deviation(sound)
}

// compressionNoise returns the error that a JPEG's rounding added, as the noise that would do as much harm.
// The rounding removes fine detail, noise included, so estimateNoise cannot see it.
// Only the coarse coefficients count: a blurred picture has nothing in the others.
func compressionNoise(steps []uint16) float64 {
	squares, count := 0.0, 0
	for i, step := range steps {
		if order := i/8 + i%8; order > 0 && order <= 3 {
			squares += float64(step) * float64(step)
			count++
		}
	}
	if count == 0 {
		return 0
	}
	return tune("jq", 1) * math.Sqrt(squares/float64(count)/12) / 255
}
