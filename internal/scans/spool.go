package scans

import (
	"fmt"
	"os"
	"unsafe"

	"github.com/prslev/prslev/internal/batch"
	"github.com/prslev/prslev/internal/memory"
	"github.com/prslev/prslev/solver"
)

// A spool keeps rows of equal length in a temporary file, so that a stack need not fit in memory.
type spool[T solver.Float] struct {
	file   *os.File
	length int
}

func newSpool[T solver.Float](folder string, length int) (*spool[T], error) {
	file, err := batch.CreateTemp(folder)
	if err != nil {
		return nil, err
	}
	return &spool[T]{file, length}, nil
}

func (s *spool[T]) offset(row int) int64 {
	return int64(row) * int64(s.length) * int64(unsafe.Sizeof(T(0)))
}

// put stores one or more rows, from the given one on.
func (s *spool[T]) put(row int, values []T) error {
	if _, err := s.file.WriteAt(memory.Bytes(values), s.offset(row)); err != nil {
		return fmt.Errorf("a stack needs scratch space beside its output: %v", err)
	}
	return nil
}

func (s *spool[T]) get(row int, values []T) error {
	_, err := s.file.ReadAt(memory.Bytes(values), s.offset(row))
	return err
}

func (s *spool[T]) close() {
	if s != nil {
		batch.RemoveTemp(s.file)
	}
}
