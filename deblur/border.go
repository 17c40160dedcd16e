package deblur

import (
	"fmt"
	"slices"

	"github.com/prslev/prslev/internal/fft"
	"github.com/prslev/prslev/operators"
)

// A Border says what lies outside the frame.
type Border string

// The borders. The empty one means Open.
const (
	Open   Border = "open" // unknown, as in any real photo
	Mirror Border = "mirror"
	Wrap   Border = "wrap"
)

func (b Border) validate() error {
	if !slices.Contains([]Border{"", Open, Mirror, Wrap}, b) {
		return fmt.Errorf("the border is %q, not open, mirror or wrap", b)
	}
	return nil
}

// fold returns the sample of 0..n−1 that shows at position i.
func (b Border) fold(i, n int) int {
	switch {
	case i >= 0 && i < n:
		return i
	case b == Wrap:
		return fft.Wrap(i, n)
	}
	return fft.Mirror(i, n)
}

// given returns the border that the blurred picture itself obeys. A mirrored scene
// stays mirrored only under a symmetric kernel; under another, nothing is assumed.
func (b Border) given(k operators.Kernel) Border {
	if b == "" || b == Mirror && !symmetric(k) {
		return Open
	}
	return b
}

func symmetric(k operators.Kernel) bool {
	near := func(a, b float64) bool { return max(a-b, b-a) < 1e-6 }
	for i, tap := range k.Taps {
		x, y := i%k.Width, i/k.Width
		if !near(tap, k.Taps[y*k.Width+k.Width-1-x]) || !near(tap, k.Taps[(k.Height-1-y)*k.Width+x]) {
			return false
		}
	}
	return k.Width%2 == 1 && k.Height%2 == 1
}
