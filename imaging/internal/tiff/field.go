package tiff

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"github.com/prslev/prslev/imaging/internal/sample"
)

// A field is a tag's content in memory: little-endian values, or a directory of its own.
type field struct {
	kind     uint16
	data     []byte
	children fields
}

type fields map[uint16]field

func appendWord(b []byte, size, word uint64) []byte {
	return binary.LittleEndian.AppendUint64(b, word)[:len(b)+int(size)]
}

func integers(kind uint16, values ...int) field {
	f := field{kind: kind}
	for _, value := range values {
		f.data = appendWord(f.data, typeSizes[kind], uint64(value))
	}
	return f
}

func rational(value float64) field {
	divisor := 1.0
	for value*divisor != math.Round(value*divisor) && value*divisor < 1e8 && divisor < 1e9 {
		divisor *= 10
	}
	f := integers(typeLong, int(math.Round(value*divisor)), int(divisor))
	f.kind = typeRational
	return f
}

// load reads the given tags, and the directories that they point to. Damaged ones are left out.
func (d *directory) load(tags []uint16, depth int, budget *uint64) fields {
	loaded := fields{}
	for _, tag := range tags {
		e := d.entries[tag]
		size := typeSizes[e.kind]
		if e.count == 0 || e.count*size > *budget {
			continue
		}
		*budget -= e.count * size
		data, err := sample.ReadAt(d.file, e.offset, e.count*size)
		if err != nil {
			continue
		}
		if tag == tagEXIF || tag == tagGPS || tag == tagInterop {
			if child, err := d.directory(d.number(data[:size])); err == nil && depth < 2 {
				loaded[tag] = field{children: child.load(slices.Sorted(maps.Keys(child.entries)), depth+1, budget)}
			}
			continue
		}
		if e.kind == typeRational || e.kind == typeSignedRational {
			size = 4
		}
		for i := uint64(0); d.bigEndian && i < uint64(len(data)); i += size {
			slices.Reverse(data[i : i+size])
		}
		loaded[tag] = field{kind: e.kind, data: data}
	}
	return loaded
}

// descriptiveFields returns the camera data and captions of a main directory.
func (d *directory) descriptiveFields() fields {
	budget := uint64(sample.MaxMetadata)
	return d.load(descriptive, 0, &budget)
}

// appendTo adds the directory and its values to b, which starts at base in its file.
// It returns the place in b of the link to the next directory.
func (list fields) appendTo(b []byte, base, wordSize uint64) (longer []byte, link int) {
	countSize, pointer := uint64(2), uint16(typeLong)
	if wordSize == 8 {
		countSize, pointer = 8, typeLong8
	}
	b = appendWord(b, countSize, uint64(len(list)))
	place := len(b)
	link = place + len(list)*int(4+2*wordSize)
	b = append(b, make([]byte, link+int(wordSize)-place)...)
	for _, tag := range slices.Sorted(maps.Keys(list)) {
		f, offset := list[tag], base+uint64(len(b))
		if f.children != nil {
			b, _ = f.children.appendTo(b, base, wordSize)
			f = integers(pointer, int(offset))
		}
		value := f.data
		if uint64(len(value)) > wordSize {
			b = append(append(b, value...), make([]byte, len(value)%2)...)
			value = appendWord(nil, wordSize, offset)
		}
		head := appendWord(appendWord(appendWord(nil, 2, uint64(tag)), 2, uint64(f.kind)), wordSize, uint64(len(f.data))/typeSizes[f.kind])
		copy(b[place:], append(head, value...))
		place += int(4 + 2*wordSize)
	}
	return b, link
}

// block lays the fields out as an EXIF block.
func (list fields) block() []byte {
	b, _ := list.appendTo([]byte("II*\x00\x08\x00\x00\x00"), 0, 4)
	return b
}
