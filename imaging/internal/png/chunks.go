// Package png adds to image/png what it lacks: metadata, and an encoder that uses every core.
package png

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/prslev/prslev/imaging/internal/sample"
)

// Magic opens every file.
const Magic = "\x89PNG\r\n\x1a\n"

const (
	xmpKeyword     = "XML:com.adobe.xmp\x00"
	inchesPerMetre = 1 / 0.0254
)

var colourChunks = []string{"gAMA", "cHRM", "sRGB", "cICP"}

// Scan walks the chunks. It returns the metadata, and whether the pixels are stored as grey.
func Scan(file *io.SectionReader) (m sample.Metadata, grey bool, err error) {
	seen := map[string]bool{}
	for offset := uint64(len(Magic)); ; {
		head, err := sample.ReadAt(file, offset, 8)
		if err != nil {
			return m, grey, err
		}
		length, name := uint64(binary.BigEndian.Uint32(head)), string(head[4:])
		if name == "IEND" {
			return m, grey, nil
		}
		if name != "IDAT" && !seen[name] && length <= sample.MaxMetadata {
			data, err := sample.ReadAt(file, offset+8, length)
			if err != nil {
				return m, grey, err
			}
			if name == "IHDR" && length == 13 {
				grey = data[9]&2 == 0
			}
			seen[name] = absorb(&m, name, data)
		}
		offset += 12 + length
	}
}

// absorb takes what a chunk says into m, and reports whether it had anything to take.
func absorb(m *sample.Metadata, name string, data []byte) bool {
	switch {
	case name == "eXIf":
		m.EXIF = bytes.TrimPrefix(data, []byte("Exif\x00\x00"))
	case name == "iCCP":
		_, packed, _ := bytes.Cut(data, []byte{0, 0})
		m.ICC = inflate(packed)
	case name == "iTXt" && bytes.HasPrefix(data, []byte(xmpKeyword)) && len(data) > len(xmpKeyword)+2:
		// A flag and a method of compression come first, and then two names.
		if parts := bytes.SplitN(data[len(xmpKeyword)+2:], []byte{0}, 3); len(parts) == 3 {
			if m.XMP = parts[2]; data[len(xmpKeyword)] == 1 {
				m.XMP = inflate(m.XMP)
			}
		}
	case name == "pHYs" && len(data) == 9:
		m.Density, m.Unit = [2]float64{float64(binary.BigEndian.Uint32(data)), float64(binary.BigEndian.Uint32(data[4:]))}, sample.AspectOnly
		if data[8] == 1 {
			m.Density, m.Unit = perMetre(m.Density)
		}
	case slices.Contains(colourChunks, name):
		m.Colour = append(m.Colour, append([]byte(name), data...))
	default:
		return false
	}
	return true
}

// perMetre reads a density as whole dots an inch, if it is one, since that is what its author typed.
func perMetre(density [2]float64) ([2]float64, sample.Unit) {
	dots := [2]float64{math.Round(density[0] / inchesPerMetre), math.Round(density[1] / inchesPerMetre)}
	if math.Abs(dots[0]*inchesPerMetre-density[0]) <= 0.5 && math.Abs(dots[1]*inchesPerMetre-density[1]) <= 0.5 {
		return dots, sample.Inch
	}
	return [2]float64{density[0] / 100, density[1] / 100}, sample.Centimetre
}

func inflate(packed []byte) []byte {
	in, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil
	}
	data, err := io.ReadAll(io.LimitReader(in, sample.MaxMetadata))
	if err != nil {
		return nil
	}
	return data
}

func appendChunk(b []byte, name string, parts ...[]byte) []byte {
	start := len(b)
	b = append(append(b, 0, 0, 0, 0), name...)
	for _, part := range parts {
		b = append(b, part...)
	}
	binary.BigEndian.PutUint32(b[start:], uint32(len(b)-start-8))
	return binary.BigEndian.AppendUint32(b, crc32.ChecksumIEEE(b[start+4:]))
}

func words(a, b float64) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(math.Round(a))), uint32(math.Round(b)))
}

// header returns all that comes before the pixels.
func header(shape sample.Shape, m sample.Metadata) []byte {
	colourType := []byte{1: 0, 2: 4, 3: 2, 4: 6}[shape.Channels]
	b := appendChunk([]byte(Magic), "IHDR", words(float64(shape.Width), float64(shape.Height)), []byte{byte(shape.Type.Bits), colourType, 0, 0, 0})
	if len(m.ICC) > 0 {
		var packed bytes.Buffer
		w := zlib.NewWriter(&packed)
		w.Write(m.ICC) // a buffer cannot fail
		w.Close()
		b = appendChunk(b, "iCCP", []byte("ICC profile\x00\x00"), packed.Bytes())
	}
	for _, chunk := range m.Colour {
		b = appendChunk(b, string(chunk[:4]), chunk[4:])
	}
	if m.Density[0] > 0 {
		scale, metres := 1.0, byte(1)
		switch m.Unit {
		case sample.Inch:
			scale = inchesPerMetre
		case sample.Centimetre:
			scale = 100
		default:
			metres = 0
		}
		if x, y := scale*m.Density[0], scale*m.Density[1]; min(x, y) >= 1 && max(x, y) < 1<<31 {
			b = appendChunk(b, "pHYs", words(x, y), []byte{metres})
		}
	}
	if len(m.EXIF) > 0 {
		b = appendChunk(b, "eXIf", m.EXIF)
	}
	if len(m.XMP) > 0 {
		b = appendChunk(b, "iTXt", []byte(xmpKeyword+"\x00\x00\x00\x00"), m.XMP)
	}
	return b
}
