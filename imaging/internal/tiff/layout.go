package tiff

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/prslev/prslev/imaging/internal/sample"
)

// A layout says how a page is cut into chunks: strips or tiles, of all samples or of one.
type layout struct {
	*directory
	width, height, samples int
	stored                 sample.Type
	photometric            int
	compression, predictor int
	planar, tiled          bool
	chunkWidth, chunkRows  int
	offsets, lengths       []uint64
}

func (l *layout) across() int { return (l.width + l.chunkWidth - 1) / l.chunkWidth }
func (l *layout) down() int   { return (l.height + l.chunkRows - 1) / l.chunkRows }

// chunkSamples returns how many samples of each pixel one chunk holds.
func (l *layout) chunkSamples() int {
	if l.planar {
		return 1
	}
	return l.samples
}

func (l *layout) rowBytes() int { return (l.chunkWidth*l.chunkSamples()*l.stored.Bits + 7) / 8 }

// rows returns how many of a chunk's rows lie in the picture.
func (l *layout) rows(chunk int) int {
	return min(l.chunkRows, l.height-chunk/l.across()%l.down()*l.chunkRows)
}

func (l *layout) shape() sample.Shape {
	shape := sample.Shape{Width: l.width, Height: l.height, Channels: l.samples, Type: l.stored}
	switch l.photometric {
	case palette:
		shape.Channels, shape.Type = l.samples+2, sample.Type{Kind: sample.Unsigned, Bits: min(max(l.stored.Bits, 8), 16)}
	case cmyk:
		shape.Channels--
	}
	return shape
}

func (f *File) layout(index int) (*layout, error) {
	d, err := f.source.directory(f.offsets[min(index, len(f.offsets)-1)])
	if err != nil {
		return nil, err
	}
	l := &layout{
		directory: d, width: d.value(tagWidth, 0), height: d.value(tagHeight, 0), samples: d.value(tagSamplesPerPixel, 1),
		photometric: d.value(tagPhotometric, blackIsZero), compression: d.value(tagCompression, 1), predictor: d.value(tagPredictor, 1),
		planar: d.value(tagPlanar, 1) == 2, tiled: d.has(tagTileWidth),
	}
	kinds := map[int]sample.Kind{1: sample.Unsigned, 2: sample.Signed, 3: sample.Float, 4: sample.Unsigned}
	l.stored = sample.Type{Kind: kinds[d.value(tagSampleFormat, 1)], Bits: d.value(tagBitsPerSample, 1), BigEndian: d.bigEndian}
	l.chunkWidth, l.chunkRows = l.width, min(cmp.Or(d.value(tagRowsPerStrip, 0), l.height), l.height)
	l.offsets, l.lengths = d.numbers(tagStripOffsets), d.numbers(tagStripByteCounts)
	if l.tiled {
		l.chunkWidth, l.chunkRows = d.value(tagTileWidth, 0), d.value(tagTileHeight, 0)
	}
	if d.has(tagTileOffsets) {
		l.offsets, l.lengths = d.numbers(tagTileOffsets), d.numbers(tagTileByteCounts)
	}
	if err := cmp.Or(l.checkSamples(), l.checkChunks(index-min(index, len(f.offsets)-1))); err != nil || d.err != nil {
		return nil, cmp.Or(d.err, err)
	}
	return l, nil
}

func (l *layout) checkSamples() error {
	colours, known := map[int]int{whiteIsZero: 1, blackIsZero: 1, rgb: 3, palette: 1, cmyk: 4, yCbCr: 3}[l.photometric]
	bits := l.numbers(tagBitsPerSample)
	if l.photometric == blackIsZero && l.samples >= 3 {
		colours = 3
	}
	const advice = "convert it with `magick INPUT -colorspace sRGB -compress zip OUTPUT.tif`"
	switch {
	case !l.stored.Valid() || len(slices.Compact(bits)) > 1:
		return fmt.Errorf("the TIFF's samples (format %d, %d bits) cannot be read: %s", l.value(tagSampleFormat, 1), l.stored.Bits, advice)
	case !known || l.photometric == yCbCr && l.compression != compressionJPEG:
		return fmt.Errorf("the TIFF's colour space (%d) cannot be read: %s", l.photometric, advice)
	case l.samples < colours || l.samples > colours+1:
		return fmt.Errorf("the TIFF has %d samples a pixel: save each channel as a page of its own", l.samples)
	case !slices.Contains(compressions, l.compression):
		return fmt.Errorf("the TIFF's compression (%d) cannot be read: %s", l.compression, advice)
	case l.predictor < 1 || l.predictor > 3 || l.predictor > 1 && l.stored.Bits%8 != 0:
		return fmt.Errorf("the TIFF's predictor (%d) cannot be read: %s", l.predictor, advice)
	case l.photometric == palette && (l.stored.Kind != sample.Unsigned || l.stored.Bits > 16 || l.entries[tagColourMap].count != 3<<l.stored.Bits):
		return errors.New("the TIFF's palette does not fit its samples")
	}
	return nil
}

// checkChunks makes sure that the file holds the whole page, before any memory is taken for it.
// The page lies skipped pages after the one that the directory describes.
func (l *layout) checkChunks(skipped int) error {
	if err := sample.CheckSize(l.width, l.height); err != nil {
		return err
	}
	if l.samples < 1 || l.samples > 5 || !l.stored.Valid() || sample.CheckSize(l.chunkWidth, l.chunkRows) != nil || l.chunkWidth > max(2*l.width, 4096) {
		return errCorrupt
	}
	chunks := l.across() * l.down() * l.samples / l.chunkSamples()
	if l.compression == compressionNone && len(l.offsets) >= chunks {
		given := l.lengths
		l.lengths = make([]uint64, chunks)
		for i := range l.lengths {
			if i >= len(given) || given[i] > 0 || l.offsets[i] > 0 {
				l.lengths[i] = uint64(l.rows(i) * l.rowBytes())
			}
			l.offsets[i] += uint64(skipped) * uint64(l.height*l.rowBytes()*l.samples/l.chunkSamples())
		}
	}
	if len(l.offsets) < chunks || len(l.lengths) < chunks {
		return errCorrupt
	}
	l.offsets, l.lengths = l.offsets[:chunks], l.lengths[:chunks]
	for i, offset := range l.offsets {
		if size := uint64(l.file.Size()); offset > size || l.lengths[i] > size-offset {
			return sample.ErrCut
		}
	}
	return nil
}
