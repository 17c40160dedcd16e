package estimate

import (
	"cmp"
	"image"
	"math"
	"slices"

	"github.com/prslev/prslev/internal/parallel"
	"github.com/prslev/prslev/solver"
)

const (
	// wholeLimit is the most pixels that are studied whole. Of more, regionCount regions are.
	wholeLimit, regionCount = 500_000, 3
	// regionSide must leave room for a few widths of the widest shake.
	regionSide = 400
	// probesAcross is how many points of a cell, a quarter of a region's side, are read each way to score it.
	probesAcross = 24
)

// A Picture is what the blur is estimated from.
type Picture[T solver.Float] struct {
	Width, Height int
	Planes        [][]T
	// Scale is the size of the bright samples, and White the level above which they are clipped.
	Scale float64
	White T
}

func (p Picture[T]) grey(r image.Rectangle) plane {
	out, gain := newPlane(r.Dx(), r.Dy()), T(1/p.Scale/float64(len(p.Planes)))
	for _, source := range p.Planes {
		for y := range out.height {
			row := out.row(y)
			for x, value := range source[(r.Min.Y+y)*p.Width+r.Min.X:][:out.width] {
				row[x] += float32(gain * value)
			}
		}
	}
	return out
}

// A region is a part of the picture to study, within its surroundings.
type region struct {
	around plane
	core   image.Rectangle
}

// at returns the region scaled down. As it shrinks it takes in its surroundings, up to the given side,
// since a wide shake needs more edges than the core has at a coarse scale.
func (r region) at(scale float64, side int) plane {
	short := min(r.core.Dx(), r.core.Dy())
	margin := max(0, min(side, int(float64(short)/scale))-short) / 2
	area := r.core.Inset(-margin).Intersect(image.Rect(0, 0, r.around.width, r.around.height))
	part := newPlane(area.Dx(), area.Dy())
	for y := range part.height {
		copy(part.row(y), r.around.row(area.Min.Y + y)[area.Min.X:])
	}
	return part.shrink(scale)
}

// structure sums the products of gradients over an area.
type structure struct{ xx, xy, yy, clipped float64 }

// score is high for strong edges in every direction. Clipped edges are sharper than the blur, and mislead.
func (s structure) score(cells int) float64 {
	weakest := (s.xx+s.yy)/2 - math.Hypot((s.xx-s.yy)/2, s.xy)
	return weakest / (1 + 30*s.clipped/float64(cells*probesAcross*probesAcross))
}

func (p Picture[T]) probe(cell image.Rectangle) (s structure) {
	const reach = 2 // differences over a few pixels rise above the noise
	samples := p.Planes[len(p.Planes)/2]
	for i := range probesAcross * probesAcross {
		x, y := cell.Min.X+i%probesAcross*cell.Dx()/probesAcross, cell.Min.Y+i/probesAcross*cell.Dy()/probesAcross
		here := samples[y*p.Width+x]
		dx, dy := float64(samples[y*p.Width+min(x+reach, p.Width-1)]-here), float64(samples[min(y+reach, p.Height-1)*p.Width+x]-here)
		if s.xx, s.xy, s.yy = s.xx+dx*dx, s.xy+dx*dy, s.yy+dy*dy; here > p.White {
			s.clipped++
		}
	}
	return s
}

// regions returns the parts of the picture to study: those with the most edges, which are also the sharpest.
func (p Picture[T]) regions(bound, threads int) (chosen []region) {
	side, whole := max(regionSide, 3*bound), image.Rect(0, 0, p.Width, p.Height)
	if p.Width*p.Height <= max(wholeLimit, 2*side*side) || min(p.Width, p.Height) < 32 {
		return []region{{p.grey(whole), whole}}
	}
	const span = 4 // cells across a region
	cell := image.Pt(min(side, p.Width)/span, min(side, p.Height)/span)
	columns, rows := p.Width/cell.X, p.Height/cell.Y
	area := func(i, cells int) image.Rectangle {
		corner := image.Pt(i%columns*cell.X, i/columns*cell.Y)
		return image.Rectangle{corner, corner.Add(cell.Mul(cells))}
	}
	cells := make([]structure, columns*rows)
	parallel.For(threads, len(cells), func(_, i int) { cells[i] = p.probe(area(i, 1)) })
	scores := make([]float64, len(cells))
	var corners []int
	for i := range cells {
		if i%columns+span > columns || i/columns+span > rows {
			continue
		}
		var sum structure
		for j := range span * span {
			c := cells[i+j/span*columns+j%span]
			sum = structure{sum.xx + c.xx, sum.xy + c.xy, sum.yy + c.yy, sum.clipped + c.clipped}
		}
		scores[i], corners = sum.score(span*span), append(corners, i)
	}
	slices.SortStableFunc(corners, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	var taken []image.Rectangle
	for _, i := range corners {
		if r := area(i, span); len(taken) < regionCount && !slices.ContainsFunc(taken, r.Overlaps) {
			around := r.Inset(-side / 2).Intersect(whole)
			taken, chosen = append(taken, r), append(chosen, region{p.grey(around), r.Sub(around.Min)})
		}
	}
	return chosen
}
