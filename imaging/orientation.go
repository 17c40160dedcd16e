package imaging

import (
	"regexp"
	"slices"

	"github.com/prslev/prslev/imaging/internal/tiff"
	"github.com/prslev/prslev/internal/simd"
)

var xmpOrientation = regexp.MustCompile(`(tiff:Orientation(?:=["']|>))[2-8]`)

// upright turns the pixels as the EXIF orientation asks, and mends the metadata to match.
// It also takes the resolution from EXIF if the file gave no other.
func (m *Image[T]) upright() *Image[T] {
	exif := tiff.ParseEXIF(m.tags.EXIF)
	if !(min(m.tags.Density[0], m.tags.Density[1]) > 0) {
		if m.tags.Density, m.tags.Unit = exif.Resolution(); m.tags.Density[1] == 0 {
			m.tags.Density[0] = 0
		}
	}
	orientation := exif.Orientation()
	if orientation < 2 || orientation > 8 {
		return m
	}
	if width, height := m.Width, m.Height; orientation > 4 {
		m = m.remap(height, width, func(dst, src []T) { simd.TransposeMatrix(dst, height, src, width, height, width) })
		slices.Reverse(m.tags.Density[:])
	}
	// After that, 5 to 8 are as 1 to 4: left alone, mirrored, turned half round, and flipped.
	turn := (orientation - 1) % 4
	for _, plane := range append(slices.Clip(m.Planes), m.Alpha) {
		if turn >= 2 {
			slices.Reverse(plane)
		}
		for row := range slices.Chunk(plane, m.Width) {
			if turn%2 == 1 {
				slices.Reverse(row)
			}
		}
	}
	exif.Describe(m.Width, m.Height)
	m.tags.EXIF, m.tags.XMP = exif.Bytes, xmpOrientation.ReplaceAll(m.tags.XMP, []byte("${1}1"))
	return m
}
