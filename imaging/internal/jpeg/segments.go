// Package jpeg adds to image/jpeg what it lacks: metadata, and an encoder that keeps colour
// at full resolution and uses every core.
package jpeg

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/prslev/prslev/imaging/internal/sample"
	"github.com/prslev/prslev/imaging/internal/tiff"
)

const (
	markerFrame    = 0xc0
	markerHuffman  = 0xc4
	markerRestart  = 0xd0
	markerStart    = 0xd8
	markerEnd      = 0xd9
	markerScan     = 0xda
	markerSteps    = 0xdb
	markerInterval = 0xdd
	markerApp0     = 0xe0
	markerApp1     = 0xe1
	markerApp2     = 0xe2

	segmentLimit = 1<<16 - 3

	jfifName = "JFIF\x00"
	exifName = "Exif\x00\x00"
	xmpName  = "http://ns.adobe.com/xap/1.0/\x00"
	iccName  = "ICC_PROFILE\x00"
)

// jfifUnits lists the units by their number in JFIF.
var jfifUnits = []sample.Unit{sample.AspectOnly, sample.Inch, sample.Centimetre}

// zigzag gives the place, in row order, of each coefficient of a block as it is stored.
var zigzag = func() (order [64]int) {
	for i := range order {
		order[i] = i
	}
	rank := func(i int) int { // along the antidiagonals, up and down in turn
		diagonal := i/8 + i%8
		return 8*diagonal + []int{i % 8, i / 8}[diagonal%2]
	}
	slices.SortFunc(order[:], func(a, b int) int { return rank(a) - rank(b) })
	return order
}()

// eachSegment visits the segments that come before the first scan.
func eachSegment(file io.Reader, visit func(marker byte, data []byte)) error {
	in := bufio.NewReader(file)
	for total := 0; total < 2*sample.MaxMetadata; {
		lead, err := in.Peek(4)
		if err != nil {
			return sample.ErrCut
		}
		marker, length := lead[1], int(binary.BigEndian.Uint16(lead[2:]))
		if lead[0] != 0xff || marker == 0xff || marker < markerFrame || marker >= markerRestart && marker <= markerEnd || length < 2 {
			in.Discard(1) // padding, or a marker with no data
			total++
			continue
		}
		if marker == markerScan {
			return nil
		}
		data := make([]byte, 2+length)
		if _, err := io.ReadFull(in, data); err != nil {
			return sample.ErrCut
		}
		visit(marker, data[4:])
		total += length
	}
	return errors.New("the JPEG has no picture after its tags")
}

// eachTable visits the quantisation tables of a segment, with their steps in row order.
func eachTable(data []byte, visit func(id byte, steps []uint16)) {
	for len(data) > 0 {
		t := sample.Type{Kind: sample.Unsigned, Bits: 8 << min(data[0]>>4, 1), BigEndian: true}
		if len(data) <= 8*t.Bits {
			return
		}
		steps := make([]uint16, 64)
		for i, place := range zigzag {
			steps[place] = uint16(t.Word(data[1:], i))
		}
		visit(data[0]&15, steps)
		data = data[1+8*t.Bits:]
	}
}

// Scan returns the metadata.
func Scan(file io.Reader) (m sample.Metadata, err error) {
	var profile [256][]byte
	err = eachSegment(file, func(marker byte, data []byte) {
		named := func(want byte, name string, least int) (found bool) {
			if found = marker == want && len(data) >= len(name)+least && bytes.HasPrefix(data, []byte(name)); found {
				data = data[len(name):]
			}
			return found
		}
		switch {
		case named(markerApp0, jfifName, 7):
			x, y := float64(binary.BigEndian.Uint16(data[3:])), float64(binary.BigEndian.Uint16(data[5:]))
			if unit := int(data[2]); unit < len(jfifUnits) && (unit > 0 || x != y) {
				m.Density, m.Unit = [2]float64{x, y}, jfifUnits[unit]
			}
		case m.EXIF == nil && named(markerApp1, exifName, 8):
			m.EXIF = data
		case named(markerApp1, xmpName, 1):
			m.XMP = data
		case named(markerApp2, iccName, 2):
			profile[data[0]] = data[2:]
		case marker == markerSteps:
			eachTable(data, func(id byte, steps []uint16) {
				if id == 0 {
					m.Quantisation = steps
				}
			})
		}
	})
	m.ICC = slices.Concat(profile[:]...)
	return m, err
}

func appendSegment(b []byte, marker byte, parts ...[]byte) []byte {
	data := slices.Concat(parts...)
	return append(binary.BigEndian.AppendUint16(append(b, 0xff, marker), uint16(2+len(data))), data...)
}

func shorts(values ...int) (b []byte) {
	for _, value := range values {
		b = binary.BigEndian.AppendUint16(b, uint16(value))
	}
	return b
}

func appendMetadata(b []byte, m sample.Metadata) []byte {
	unit, x, y := slices.Index(jfifUnits, m.Unit), int(math.Round(m.Density[0])), int(math.Round(m.Density[1]))
	if unit < 0 || min(x, y) < 1 || max(x, y) > math.MaxUint16 {
		unit, x, y = 0, 1, 1
	}
	b = appendSegment(b, markerApp0, []byte(jfifName), []byte{1, 2, byte(unit)}, shorts(x, y, 0))
	if exif := tiff.ParseEXIF(m.EXIF).Within(segmentLimit - len(exifName)); len(exif) > 0 {
		b = appendSegment(b, markerApp1, []byte(exifName), exif)
	}
	if len(m.XMP) > 0 && len(m.XMP) <= segmentLimit-len(xmpName) {
		b = appendSegment(b, markerApp1, []byte(xmpName), m.XMP)
	}
	if parts := slices.Collect(slices.Chunk(m.ICC, segmentLimit-len(iccName)-2)); len(parts) < 256 {
		for i, part := range parts {
			b = appendSegment(b, markerApp2, []byte(iccName), []byte{byte(i + 1), byte(len(parts))}, part)
		}
	}
	return b
}
