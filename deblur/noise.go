package deblur

import (
	"math"

	"gonum.org/v1/gonum/floats"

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

// estimateJPEGNoise allows for what a JPEG's rounding does. It removes the finest detail, noise included,
// so the noise is sought at middle frequencies of the flattest blocks too. It also adds an error of its own.
func (s *scene[T]) estimateJPEGNoise(steps []uint16) float64 {
	// Only the coarse coefficients' steps count: a blurred picture has nothing in the others.
	var coarse []float64
	for i, step := range steps {
		if order := i/8 + i%8; order > 0 && order <= 3 {
			coarse = append(coarse, float64(step)/255)
		}
	}
	rounding := floats.Norm(coarse, 2) / math.Sqrt(12*float64(len(coarse)))
	return math.Hypot(max(s.estimateNoise(), 1.1*s.flatBlockNoise()), 1.2*rounding)
}

// flatBlockNoise returns the size of the cosine coefficients of orders 3 to 5, in the flatter of the 8×8 blocks.
func (s *scene[T]) flatBlockNoise() float64 {
	var cosines [6][8]float64
	for i := range 6 * 8 {
		if cosines[i/8][i%8] = math.Cos(float64((2*(i%8)+1)*(i/8))*math.Pi/16) / 2; i < 8 {
			cosines[0][i] = math.Sqrt2 / 4
		}
	}
	plane, step := s.planes[len(s.planes)/2], 8*(int(math.Sqrt(float64(s.width*s.height)/64/3000))+1)
	var sizes []float64
	for top := 0; top+8 <= s.height; top += step {
		for left := 0; left+8 <= s.width; left += step {
			var across [6][8]float64
			spoilt := false
			for i := range 64 {
				value := plane[(top+i/8)*s.width+left+i%8]
				spoilt = spoilt || value == 0 || value > s.white
				for u := range across {
					across[u][i/8] += cosines[u][i%8] * float64(value)
				}
			}
			var middle []float64
			for u := range across {
				for v := max(0, 3-u); u+v <= 5; v++ {
					middle = append(middle, floats.Dot(across[u][:], cosines[v][:]))
				}
			}
			if !spoilt {
				sizes = append(sizes, floats.Norm(middle, 2)/math.Sqrt(float64(len(middle))))
			}
		}
	}
	return stats.Quantile(sizes, 0.25)
}
