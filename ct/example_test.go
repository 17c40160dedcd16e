package ct_test

import (
	"context"
	"fmt"
	"log"

	"github.com/prslev/prslev/ct"
	"github.com/prslev/prslev/radon"
	"github.com/prslev/prslev/sampledata"
)

func ExampleReconstruct() {
	geometry := radon.Geometry{
		Beam: radon.Parallel, Angles: radon.EvenAngles(60, 0, 3), Bins: 140, Pitch: 1, Axis: 71.2, Size: 128, Pixel: 1,
	}
	sinogram, _, err := ct.Simulate(sampledata.Phantom[float32](128).Planes[0], geometry, ct.Noise{Deviation: 0.1})
	if err != nil {
		log.Fatal(err)
	}

	// A measured scan's axis is not known.
	geometry.Axis, _ = ct.FindAxis([][]float32{sinogram}, geometry)
	slice, _, err := ct.Reconstruct(context.Background(), sinogram, geometry, ct.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("axis %.0f, attenuation at the centre %.2f\n", geometry.Axis, slice[64*128+64])
	// Output: axis 71, attenuation at the centre 0.20
}
