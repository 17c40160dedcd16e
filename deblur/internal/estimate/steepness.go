package estimate

import (
	"math"
	"slices"

	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/operators"
)

// impliedStep returns how high the sharp scene's edges would have to be, in its own contrast, for the
// picture's steepest slopes to have survived the kernel. It takes the worst of four directions.
func (s *study) impliedStep(k operators.Kernel) (highest float64) {
	for _, way := range [][2]int{{2, 0}, {0, 2}, {2, 2}, {-2, 2}} {
		var rises []float32
		for _, r := range s.regions {
			for y := 0; y+2 < r.height; y += 2 {
				for x := 2; x+2 < r.width; x += 2 {
					rise := r.samples[(y+way[1])*r.width+x+way[0]] - r.samples[y*r.width+x]
					rises = append(rises, max(rise, -rise))
				}
			}
		}
		// An edge of height 1 rises, over that distance, by the kernel's mass within a band of that width.
		offset := k.Width + k.Height
		bands := make([]float64, 2*offset+4)
		for i, tap := range k.Taps {
			place := offset + (i%k.Width*way[0]+i/k.Width*way[1])/2
			for j := range (way[0]*way[0] + way[1]*way[1]) / 2 {
				bands[place+j] += tap
			}
		}
		highest = math.Max(highest, (stats.Quantile(rises, 0.998)-3*s.Noise)/slices.Max(bands))
	}
	return highest
}
