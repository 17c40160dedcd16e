package ct

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/internal/stats"
	"github.com/prslev/prslev/radon"
	"github.com/prslev/prslev/solver"
)

// Noise describes the noise of a simulated scan. The zero value is none.
type Noise struct {
	// Photons is the mean count of a bin with nothing in the way. Counts are drawn from Poisson's
	// distribution, and turned back into line integrals.
	Photons float64
	// Deviation is that of normal noise on the line integrals.
	Deviation float64
	Seed      uint64
}

// Simulate scans a slice of g.Size pixels a side. It also returns how many readings got no photon;
// those are counted as half of one.
func Simulate[T solver.Float](slice []T, g radon.Geometry, noise Noise) (sinogram []T, starved int, err error) {
	if len(slice) != g.Size*g.Size {
		return nil, 0, fmt.Errorf("the slice has %d pixels, not %d a side", len(slice), g.Size)
	}
	projector, err := radon.NewProjector[T](g, 0)
	if err != nil {
		return nil, 0, err
	}
	sinogram = memory.Make[T](len(g.Angles) * g.Bins)
	projector.Apply(sinogram, slice)
	source := rand.NewPCG(noise.Seed, 0)
	for i := 0; noise.Photons > 0 && i < len(sinogram); i++ {
		count := distuv.Poisson{Lambda: min(noise.Photons*math.Exp(-float64(sinogram[i])), 1e15), Src: source}.Rand()
		if count == 0 {
			starved++
		}
		sinogram[i] = T(math.Log(noise.Photons / max(count, 0.5)))
	}
	stats.AddNoise(sinogram, noise.Deviation, rand.New(source))
	return sinogram, starved, nil
}
