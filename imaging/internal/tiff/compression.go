package tiff

import (
	"bufio"
	"bytes"
	oldlzw "compress/lzw"
	"errors"
	"image/color"
	"image/jpeg"
	"io"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff/lzw"

	"github.com/prslev/prslev/imaging/internal/sample"
)

const (
	compressionNone       = 1
	compressionFax4       = 4
	compressionLZW        = 5
	compressionJPEG       = 7
	compressionDeflate    = 8
	compressionPackBits   = 32773
	compressionOldDeflate = 32946
	compressionZstandard  = 50000
)

var compressions = []int{
	compressionNone, compressionFax4, compressionLZW, compressionJPEG,
	compressionDeflate, compressionPackBits, compressionOldDeflate, compressionZstandard,
}

// openChunk returns a chunk's bytes, decompressed, as a stream.
func (l *layout) openChunk(chunk int, reversed bool, jpegTables []byte) (io.ReadCloser, error) {
	var packed io.Reader = io.NewSectionReader(l.file, int64(l.offsets[chunk]), int64(l.lengths[chunk]))
	if reversed {
		packed = bitReverser{packed}
	}
	in := bufio.NewReaderSize(packed, int(min(l.lengths[chunk], 1<<16)))
	switch l.compression {
	case compressionLZW:
		if lead, _ := in.Peek(2); len(lead) == 2 && lead[0] == 0 && lead[1]&1 == 1 { // as written before TIFF 6
			return oldlzw.NewReader(in, oldlzw.LSB, 8), nil
		}
		return lzw.NewReader(in, lzw.MSB, 8), nil
	case compressionDeflate, compressionOldDeflate:
		return zlib.NewReader(in)
	case compressionZstandard:
		decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<27))
		if err != nil {
			return nil, err
		}
		return decoder.IOReadCloser(), nil
	case compressionPackBits:
		return io.NopCloser(&packBits{in: in}), nil
	case compressionFax4:
		return io.NopCloser(ccitt.NewReader(in, ccitt.MSB, ccitt.Group4, l.chunkWidth, l.rows(chunk), &ccitt.Options{Invert: true})), nil
	case compressionJPEG:
		return l.openJPEG(in, chunk, jpegTables)
	}
	return io.NopCloser(in), nil
}

type bitReverser struct{ io.Reader }

func (r bitReverser) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, b := range p[:n] {
		p[i] = bits.Reverse8(b)
	}
	return n, err
}

// packBits expands runs: a count n ≥ 0 is followed by n+1 bytes, and n < 0 by one byte to repeat 1−n times.
type packBits struct {
	in      *bufio.Reader
	run     [128]byte
	pending []byte
}

func (r *packBits) Read(p []byte) (int, error) {
	for len(r.pending) == 0 {
		code, err := r.in.ReadByte()
		if n := int(int8(code)); err == nil && n >= 0 {
			r.pending = r.run[:n+1]
			_, err = io.ReadFull(r.in, r.pending)
		} else if err == nil && n > -128 {
			r.pending = r.run[:1-n]
			code, err = r.in.ReadByte()
			for i := range r.pending {
				r.pending[i] = code
			}
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(p, r.pending)
	r.pending = r.pending[n:]
	return n, nil
}

func (l *layout) openJPEG(in io.Reader, chunk int, tables []byte) (io.ReadCloser, error) {
	stream, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	if len(tables) > 4 && len(stream) > 2 { // drop the end marker of one and the start marker of the other
		stream = slices.Concat(tables[:len(tables)-2], stream[2:])
	}
	config, err := jpeg.DecodeConfig(bytes.NewReader(stream))
	if err != nil {
		return nil, err
	}
	samples, rows := l.chunkSamples(), l.rows(chunk)
	if config.Width != l.chunkWidth || config.Height < rows || config.Height > l.chunkRows+16 || l.stored.Bits != 8 || samples != 1 && samples != 3 {
		return nil, errors.New("its JPEG data does not fit its tags")
	}
	picture, err := jpeg.Decode(bytes.NewReader(stream))
	if err != nil {
		return nil, err
	}
	raw := make([]byte, 0, rows*l.rowBytes())
	for i := range rows * l.chunkWidth {
		pixel := picture.At(i%l.chunkWidth, i/l.chunkWidth)
		r, g, b, _ := pixel.RGBA()
		values := [3]byte{byte(r >> 8), byte(g >> 8), byte(b >> 8)}
		if stored, ok := pixel.(color.YCbCr); ok && l.photometric == rgb {
			values = [3]byte{stored.Y, stored.Cb, stored.Cr}
		}
		raw = append(raw, values[:samples]...)
	}
	return io.NopCloser(bytes.NewReader(raw)), nil
}

// unpredict undoes a row's predictor, and returns the type of the samples that it leaves.
func (l *layout) unpredict(row, scratch []byte) sample.Type {
	t, step, size := l.stored, l.chunkSamples(), l.stored.Bits/8
	if l.predictor == 3 || l.predictor == 2 && size == 1 {
		for i := step; i < len(row); i++ {
			row[i] += row[i-step]
		}
	} else if l.predictor == 2 {
		for i := step; i < len(row)/size; i++ {
			t.PutWord(row, i, t.Word(row, i)+t.Word(row, i-step))
		}
	}
	if l.predictor == 3 { // the bytes were sorted by significance
		count := copy(scratch, row) / size
		for i := range row {
			row[i] = scratch[i%size*count+i/size]
		}
		t.BigEndian = true
	}
	return t
}
