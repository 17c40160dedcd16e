package radon

import (
	"math"
	"slices"

	"github.com/prslev/prslev/internal/simd"
)

// A symmetry of the square maps a view onto another. The other view of a slice equals the first view of the slice
// turned or mirrored, so up to simd.RayLanes views can share their rays, each in a vector lane.
type symmetry struct {
	sign, degrees float64 // the other view is at sign·t + degrees
	// The changed slice's pixel (row, column) is the slice's with these done to it, in this order.
	transpose, flipRows, flipColumns bool
}

var (
	identity    = symmetry{sign: 1}
	quarterTurn = symmetry{1, 90, true, true, false}

	// turns serve any beam, in a full turn.
	turns = []symmetry{identity, quarterTurn, {1, 180, false, true, true}, {1, 270, true, false, true}}
	// mirrors serve half a turn. They would reverse a fan.
	mirrors = []symmetry{identity, quarterTurn, {-1, 90, true, true, true}, {-1, 180, false, false, true}}
)

// Lanes make the tables four times as large. That pays from this many views, and up to this size.
const leastLaneViews, largestLaneSize = 96, 2048

// A family lists the view in each lane, or −1. The rays are those of the first.
type family [simd.RayLanes]int32

// findFamilies returns the symmetries that suit a scan, which may be only the identity, and its views in families.
func findFamilies(g Geometry) ([]symmetry, []family) {
	choices := [][]symmetry{turns}
	if g.Beam == Parallel {
		choices = append(choices, mirrors)
	}
	for _, symmetries := range choices {
		if len(g.Angles) >= leastLaneViews && g.Size <= largestLaneSize {
			if families := group(g.Angles, symmetries); 3*len(families) <= len(g.Angles) {
				return symmetries, families
			}
		}
	}
	return turns[:1], group(g.Angles, turns[:1])
}

func group(angles []float64, symmetries []symmetry) (families []family) {
	// Angles this close move no ray by more than 1e-8 of the slice's width.
	const perDegree = 1e6
	key := func(degrees float64) int64 {
		return (int64(math.Round(math.Mod(degrees, 360)*perDegree)) + 360*perDegree) % (360 * perDegree)
	}
	waiting := map[int64][]int32{}
	for v, angle := range angles {
		waiting[key(angle)] = append(waiting[key(angle)], int32(v))
	}
	// Whole families are picked first, and then what is left.
	for _, least := range []int{len(symmetries), 1} {
		for _, angle := range angles {
			lanes := map[int64]int{} // by angle, since two symmetries can lead to the same one
			for lane, s := range slices.Backward(symmetries) {
				// A view along the grid stays alone, so that the rule for rays on grid lines is not turned with it.
				if other := key(s.sign*angle + s.degrees); len(waiting[other]) > 0 && (lane == 0 || other%(90*perDegree) != 0) {
					lanes[other] = lane
				}
			}
			if len(waiting[key(angle)]) == 0 || len(lanes) < least {
				continue
			}
			f := family{-1, -1, -1, -1}
			for other, lane := range lanes {
				f[lane], waiting[other] = waiting[other][0], waiting[other][1:]
			}
			families = append(families, f)
		}
	}
	return families
}
