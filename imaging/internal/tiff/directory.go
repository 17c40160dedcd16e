// Package tiff reads TIFF as scanners and scientific programs write it, and writes it uncompressed.
// EXIF blocks have the same structure, and are handled here too.
package tiff

import (
	"errors"
	"io"
	"strings"

	"github.com/prslev/prslev/imaging/internal/sample"
)

// A source is a file of directories.
type source struct {
	file      *io.SectionReader
	bigEndian bool
	wordSize  uint64 // of an offset: 4, or 8 in BigTIFF
}

// An entry says where a tag's values are. They are read only when asked for.
type entry struct {
	kind          uint16
	count, offset uint64
}

// A directory is a list of tags. Its getters record the first failure in err.
type directory struct {
	*source
	entries map[uint16]entry
	nextAt  uint64 // where the link to the next directory is stored
	next    uint64
	err     error
}

var errCorrupt = errors.New("the TIFF's tags are corrupt")

func openSource(file *io.SectionReader) (s *source, first uint64, err error) {
	head, err := sample.ReadAt(file, 0, 8)
	if err != nil {
		return nil, 0, err
	}
	s = &source{file: file, bigEndian: head[0] == 'M', wordSize: 4}
	switch string(head[:4]) {
	case "II*\x00", "MM\x00*":
		return s, s.number(head[4:]), nil
	case "II+\x00", "MM\x00+":
		s.wordSize = 8
		head, err = sample.ReadAt(file, 8, 8)
		return s, s.number(head), err
	}
	return nil, 0, errCorrupt
}

func (s *source) integer(size int) sample.Type {
	return sample.Type{Kind: sample.Unsigned, Bits: 8 * size, BigEndian: s.bigEndian}
}

func (s *source) number(b []byte) uint64 { return s.integer(len(b)).Word(b, 0) }

func (s *source) directory(offset uint64) (*directory, error) {
	countSize, entrySize := uint64(2), 4+2*s.wordSize
	if s.wordSize == 8 {
		countSize = 8
	}
	head, err := sample.ReadAt(s.file, offset, countSize)
	if err != nil {
		return nil, err
	}
	count := s.number(head)
	if count > 4096 {
		return nil, errCorrupt
	}
	offset += countSize
	table, err := sample.ReadAt(s.file, offset, count*entrySize+s.wordSize)
	if err != nil {
		return nil, err
	}
	d := &directory{source: s, entries: map[uint16]entry{}, nextAt: offset + count*entrySize, next: s.number(table[count*entrySize:])}
	for i := range count {
		raw := table[i*entrySize:][:entrySize]
		e := entry{kind: uint16(s.number(raw[2:4])), count: s.number(raw[4 : 4+s.wordSize]), offset: offset + i*entrySize + 4 + s.wordSize}
		size := typeSizes[e.kind]
		if size == 0 || e.count == 0 || e.count > 1<<40 {
			continue
		}
		if e.count*size > s.wordSize {
			e.offset = s.number(raw[4+s.wordSize:])
		}
		d.entries[uint16(s.number(raw[:2]))] = e
	}
	return d, nil
}

func (d *directory) has(tag uint16) bool { return d.entries[tag].count > 0 }

// bytes returns a tag's values as they are stored, or nil.
func (d *directory) bytes(tag uint16) []byte {
	e := d.entries[tag]
	if e.count == 0 || d.err != nil {
		return nil
	}
	if e.count*typeSizes[e.kind] > sample.MaxMetadata {
		d.err = errCorrupt
		return nil
	}
	data, err := sample.ReadAt(d.file, e.offset, e.count*typeSizes[e.kind])
	d.err = err
	return data
}

func (d *directory) numbers(tag uint16) (values []uint64) {
	data, size := d.bytes(tag), int(typeSizes[d.entries[tag].kind])
	for ; len(data) > 0; data = data[size:] {
		values = append(values, d.number(data[:size]))
	}
	return values
}

// value returns a tag's first number, capped so that products of a few cannot overflow.
func (d *directory) value(tag uint16, otherwise int) int {
	e := d.entries[tag]
	if e.count == 0 || d.err != nil {
		return otherwise
	}
	data, err := sample.ReadAt(d.file, e.offset, typeSizes[e.kind])
	d.err = err
	return int(min(d.number(data), 1<<30))
}

func (d *directory) text(tag uint16) string { return strings.TrimRight(string(d.bytes(tag)), "\x00") }

func (d *directory) ratio(tag uint16) float64 {
	if data := d.bytes(tag); d.entries[tag].kind == typeRational && data != nil && d.number(data[4:8]) != 0 {
		return float64(d.number(data[:4])) / float64(d.number(data[4:8]))
	}
	return 0
}
