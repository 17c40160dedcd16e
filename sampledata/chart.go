package sampledata

import (
	"math"

	"github.com/prslev/prslev/imaging"
	"github.com/prslev/prslev/solver"
)

// Chart returns a grey test chart: a star of spokes, bars that narrow, dots that shrink, a slanted square and a step wedge.
func Chart[T solver.Float](size int) *imaging.Image[T] {
	return draw[T](size, size, 1, func(x, y float64) colour {
		const paper, ink = 0.85, 0.12
		inked := false
		switch radius := math.Hypot(x-0.28, y-0.28); {
		case x < 0.05 || x > 0.95 || y > 0.95:
		case y > 0.84:
			return colour{0.05 + math.Floor((x-0.05)*10)/10}
		case radius < 0.23:
			inked = math.Sin(18*math.Atan2(y-0.28, x-0.28)) > 0
		case x > 0.57 && y > 0.05 && y < 0.26:
			inked = fraction(3*math.Exp(5*(x-0.57))) < 0.5
		case x > 0.57 && y > 0.30 && y < 0.51:
			inked = fraction(2*math.Exp(8*(y-0.30))) < 0.5
		case x > 0.35 && y > 0.58 && y < 0.78:
			inked = math.Hypot(fraction(x*20)-0.5, fraction((y-0.58)*20)-0.5) < 0.45-0.03*math.Floor((x-0.35)*20)
		default:
			u, v := x-0.18, y-0.68
			inked = max(math.Abs(u+0.09*v), math.Abs(v-0.09*u)) < 0.1
		}
		if inked {
			return colour{ink}
		}
		return colour{paper}
	})
}
