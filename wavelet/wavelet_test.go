package wavelet

import (
	"testing"

	"github.com/prslev/prslev/internal/testkit"
	"github.com/prslev/prslev/operators"
)

func TestOrthogonalAtAnySize(t *testing.T) {
	for _, name := range Names() {
		for _, size := range [][3]int{{32, 48, 3}, {37, 21, 4}, {1, 9, 2}, {4, 4, 9}} {
			w := testkit.Must(New[float64](name, size[0], size[1], size[2]))
			x := testkit.Normal[float64](size[0]*size[1], 1)
			back := make([]float64, len(x))
			w.Apply(back, x)
			w.Adjoint(back, back)
			testkit.Close(t, name+" round trip", back, x, 1e-9)
			if e := operators.AdjointError(w, 2); !(e < 1e-12) {
				t.Errorf("%s %v: adjoint error %g", name, size, e)
			}
		}
	}
}

// The figures are PyWavelets' coeffs_to_array(wavedec2(x, name, "periodization", 2)), row 1.
func TestEqualsPyWavelets(t *testing.T) {
	x := make([]float64, 8*8)
	for i := range x {
		x[i] = float64(i * i % 17)
	}
	for name, want := range map[string][]float64{
		"haar": {25.250000, 36.500000, -2.750000, -5.000000, 1.500000, -2.500000, -6.500000, 6.500000},
		"sym2": {35.783604, 27.945162, -0.535386, 11.211506, -0.554728, -2.794551, 8.608253, -6.600481},
		"sym5": {27.771747, 35.312018, -4.378971, -4.692910, 2.687680, -0.241782, -8.655152, 7.644631},
		"sym8": {34.512425, 28.976787, 7.376258, -0.888369, -2.911182, 0.415619, 7.493514, -6.903471},
	} {
		got := make([]float64, len(x))
		testkit.Must(New[float64](name, 8, 8, 2)).Apply(got, x)
		testkit.Close(t, name, got[8:16], want, 1e-6)
	}
}
