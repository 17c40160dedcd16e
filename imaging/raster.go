package imaging

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	stdjpeg "image/jpeg"
	stdpng "image/png"
	"io"

	bmp "github.com/jsummers/gobmp"
	"golang.org/x/image/webp"

	"github.com/prslev/prslev/imaging/internal/jpeg"
	"github.com/prslev/prslev/imaging/internal/png"
	"github.com/prslev/prslev/imaging/internal/sample"
	"github.com/prslev/prslev/solver"
)

// rasters are the formats that libraries decode to an image.Image.
var rasters = map[Format]struct {
	config func(io.Reader) (image.Config, error)
	decode func(io.Reader) (image.Image, error)
}{
	PNG:  {stdpng.DecodeConfig, stdpng.Decode},
	JPEG: {stdjpeg.DecodeConfig, stdjpeg.Decode},
	BMP:  {bmp.DecodeConfig, bmp.Decode},
	WebP: {webp.DecodeConfig, webp.Decode},
}

func fromStart(content *io.SectionReader) io.Reader {
	return bufio.NewReaderSize(io.NewSectionReader(content, 0, content.Size()), int(min(content.Size(), 1<<16)))
}

// guarded runs a library's decoder. It words the errors for users, and turns a panic on a damaged file into one.
func guarded[V any](decode func(io.Reader) (V, error), content *io.SectionReader) (value V, err error) {
	defer func() {
		if problem := recover(); problem != nil {
			err = fmt.Errorf("the file is corrupt (%v)", problem)
		}
	}()
	value, err = decode(fromStart(content))
	switch {
	case errors.As(err, new(stdjpeg.UnsupportedError)) || errors.As(err, new(bmp.UnsupportedError)):
		err = fmt.Errorf("%w: convert it with `magick FILE OUTPUT.png`", err)
	case err != nil:
		err = fmt.Errorf("the file is corrupt or cut short (%w)", err)
	}
	return value, err
}

func rasterShape(format Format, content *io.SectionReader) (sample.Shape, error) {
	config, err := guarded(rasters[format].config, content)
	if err != nil {
		return sample.Shape{}, err
	}
	shape := sample.Shape{Width: config.Width, Height: config.Height, Channels: 3}
	switch config.ColorModel {
	case color.GrayModel, color.Gray16Model:
		shape.Channels = 1
	case color.NRGBAModel, color.NRGBA64Model, color.NYCbCrAModel:
		shape.Channels = 4
	}
	return shape, sample.CheckSize(config.Width, config.Height)
}

func readRaster[T solver.Float](format Format, content *io.SectionReader) (page sample.Page[T], tags sample.Metadata, err error) {
	grey := false
	switch format {
	case PNG:
		tags, grey, err = png.Scan(content)
	case JPEG:
		tags, err = jpeg.Scan(fromStart(content))
	case WebP:
		tags = webPMetadata(content)
	}
	if err != nil {
		return page, tags, err
	}
	picture, err := guarded(rasters[format].decode, content)
	if err != nil {
		return page, tags, err
	}
	if _, inks := picture.(*image.CMYK); inks {
		tags.ICC = nil // it describes the inks, not the RGB that they become
	}
	return toPlanes[T](picture, format, grey, len(tags.ICC) > 0), tags, sample.CheckSize(picture.Bounds().Dx(), picture.Bounds().Dy())
}

func webPMetadata(content *io.SectionReader) (tags sample.Metadata) {
	wanted := map[string]*[]byte{"ICCP": &tags.ICC, "EXIF": &tags.EXIF, "XMP ": &tags.XMP}
	for offset := uint64(12); ; {
		head, err := sample.ReadAt(content, offset, 8)
		if err != nil {
			tags.EXIF = bytes.TrimPrefix(tags.EXIF, []byte("Exif\x00\x00"))
			return tags
		}
		length := uint64(binary.LittleEndian.Uint32(head[4:]))
		if place := wanted[string(head[:4])]; place != nil && length <= sample.MaxMetadata {
			*place, _ = sample.ReadAt(content, offset+8, length)
		}
		offset += 8 + length + length%2
	}
}
